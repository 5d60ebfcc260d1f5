/* Interlocked operations, marked accesses and barriers. */

LONG InterlockedIncrement(volatile LONG *);
LONG InterlockedDecrement(volatile LONG *);
LONG InterlockedAdd(volatile LONG *, LONG);
LONG InterlockedExchange(volatile LONG *, LONG);
LONG InterlockedExchangeAdd(volatile LONG *, LONG);
LONG InterlockedAnd(volatile LONG *, LONG);
LONG InterlockedOr(volatile LONG *, LONG);
LONG InterlockedXor(volatile LONG *, LONG);
LONG InterlockedCompareExchange(volatile LONG *, LONG, LONG);

#define _InterlockedIncrement InterlockedIncrement
#define _InterlockedDecrement InterlockedDecrement
#define _InterlockedExchange InterlockedExchange
#define _InterlockedExchangeAdd InterlockedExchangeAdd
#define _InterlockedCompareExchange InterlockedCompareExchange
#define _InterlockedAnd InterlockedAnd
#define _InterlockedOr InterlockedOr
#define _InterlockedXor InterlockedXor

BOOLEAN InterlockedBitTestAndSet(volatile LONG *target, LONG bit) {
  return InterlockedOr(target, 1 << bit) >> bit & 1;
}

BOOLEAN InterlockedBitTestAndReset(volatile LONG *target, LONG bit) {
  return InterlockedAnd(target, ~(1 << bit)) >> bit & 1;
}

LONG64 InterlockedExchangeAdd64(volatile LONG64 *target, LONG64 amount) {
  return __k_modify(target, 8, __text("add"), (ULONGLONG)(amount));
}

LONG64 InterlockedAdd64(volatile LONG64 *target, LONG64 amount) {
  return InterlockedExchangeAdd64(target, amount) + amount;
}

#define InterlockedIncrement64(target) InterlockedAdd64(target, 1)
#define InterlockedDecrement64(target) InterlockedAdd64(target, -1)

LONG64 InterlockedExchange64(volatile LONG64 *target, LONG64 value) {
  return __k_modify(target, 8, __text("xchg"), (ULONGLONG)(value));
}

LONG64 InterlockedCompareExchange64(volatile LONG64 *target, LONG64 value, LONG64 comparand) {
  return __k_modify(target, 8, __text("cmpxchg"), (ULONGLONG)(value), (ULONGLONG)comparand);
}

#define InterlockedExchangePointer(target, value) \
  ((PVOID)InterlockedExchange64((LONG64 *)(target), (LONG64)(value)))
#define InterlockedCompareExchangePointer(target, value, comparand) \
  ((PVOID)InterlockedCompareExchange64((LONG64 *)(target), (LONG64)(value), (LONG64)(comparand)))

#define ReadAcquire(source) __once(*(source))
#define ReadNoFence(source) __once(*(source))
#define ReadPointerAcquire(source) __once(*(source))
#define ReadBooleanAcquire(source) __once(*(source))
#define WriteRelease(target, value) ((void)(__once(*(target)) = (value)))
#define WriteNoFence(target, value) ((void)(__once(*(target)) = (value)))
#define WritePointerRelease(target, value) ((void)(__once(*(target)) = (value)))
#define WriteBooleanRelease(target, value) ((void)(__once(*(target)) = (value)))

// Memory is sequentially consistent, so there is nothing for a barrier to do.
#define KeMemoryBarrier() ((void)0)
#define MemoryBarrier() ((void)0)
#define KeMemoryBarrierWithoutFence() ((void)0)
#define _ReadWriteBarrier() ((void)0)
