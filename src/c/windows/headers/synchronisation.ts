/** Locks, dispatcher objects, waits, interlocked operations and lists. */
import { each } from '../../entries.js';
import { opaque } from './kernel.js';

const update = (how: string, operand: string, other = ''): string =>
  `__k_modify(target, 8, __text("${how}"), (ULONGLONG)(${operand})${other && `, (ULONGLONG)${other}`})`;

/** These lock out ISRs as well, so they can be called at any IRQL. */
const interlockedList = (name: string, parameter: string, body: string): string => `
PLIST_ENTRY ExInterlocked${name}List(PLIST_ENTRY head, ${parameter}PKSPIN_LOCK lock) {
  KIRQL irql = __k_KeRaiseIrql(HIGH_LEVEL);
  KeAcquireSpinLockAtDpcLevel(lock);
  PLIST_ENTRY found = head->${name === 'InsertTail' ? 'Blink' : 'Flink'};
  ${body};
  KeReleaseSpinLockFromDpcLevel(lock);
  KeLowerIrql(irql);
  return found == head ? NULL : found;
}`;

export const SYNCHRONISATION = String.raw`
typedef ULONG_PTR KSPIN_LOCK, *PKSPIN_LOCK;
${each('KeInitializeSpinLock KeAcquireSpinLockAtDpcLevel KeReleaseSpinLockFromDpcLevel', 'void @(PKSPIN_LOCK);')}
BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK);
#define KeAcquireSpinLockRaiseToDpc(lock) ((KIRQL)__k_KeAcquireSpinLock((PKSPIN_LOCK)(lock)))
#define KeAcquireSpinLock(lock, old) ((void)(*(old) = KeAcquireSpinLockRaiseToDpc(lock)))
void KeReleaseSpinLock(PKSPIN_LOCK, KIRQL);
typedef struct _KLOCK_QUEUE_HANDLE { PKSPIN_LOCK Lock; KIRQL OldIrql; } KLOCK_QUEUE_HANDLE, *PKLOCK_QUEUE_HANDLE;
void KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle) {
  handle->Lock = lock;
  handle->OldIrql = __k_KeAcquireInStackQueuedSpinLock(lock);
}
void KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE handle) { __k_KeReleaseInStackQueuedSpinLock(handle->Lock, handle->OldIrql); }
void KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle) { KeAcquireSpinLockAtDpcLevel(handle->Lock = lock); }
void KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE handle) { KeReleaseSpinLockFromDpcLevel(handle->Lock); }

${opaque('FAST_MUTEX', 56)}
${each('ExInitializeFastMutex ExAcquireFastMutex ExReleaseFastMutex', 'void @(PFAST_MUTEX);')}
BOOLEAN ExTryToAcquireFastMutex(PFAST_MUTEX);

${opaque('KEVENT', 24)}
${each('EVENT_TYPE WAIT_TYPE', 'typedef int @;')}
enum { IO_NO_INCREMENT, EVENT_INCREMENT, SEMAPHORE_INCREMENT = 1, IO_DISK_INCREMENT = 1, IO_SERIAL_INCREMENT };
void KeInitializeEvent(PKEVENT, EVENT_TYPE, BOOLEAN);
${each('KeSetEvent KePulseEvent', 'LONG @(PKEVENT event, KPRIORITY boost, BOOLEAN wait) { return wait ? __k_@(event, (_Bool)1) : __k_@(event); }')}
${each('KeResetEvent KeReadStateEvent', 'LONG @(PKEVENT);')}
void KeClearEvent(PKEVENT);

${opaque('KSEMAPHORE', 32)}
void KeInitializeSemaphore(PKSEMAPHORE, LONG, LONG);
LONG KeReleaseSemaphore(PKSEMAPHORE semaphore, KPRIORITY boost, LONG adjustment, BOOLEAN wait) {
  return wait ? __k_KeReleaseSemaphore(semaphore, adjustment, (_Bool)1) : __k_KeReleaseSemaphore(semaphore, adjustment);
}
LONG KeReadStateSemaphore(PKSEMAPHORE);

${opaque('KMUTEX', 56)}
void KeInitializeMutex(PKMUTEX mutex, ULONG level) { __k_KeInitializeMutex(mutex); }
LONG KeReleaseMutex(PKMUTEX mutex, BOOLEAN wait) { return wait ? __k_KeReleaseMutex(mutex, (_Bool)1) : __k_KeReleaseMutex(mutex); }
LONG KeReadStateMutex(PKMUTEX);

${opaque('KWAIT_BLOCK', 48)}
typedef enum _KWAIT_REASON { Executive, DelayExecution = 4, Suspended, UserRequest } KWAIT_REASON;
NTSTATUS KeWaitForSingleObject(PVOID object, KWAIT_REASON reason, KPROCESSOR_MODE mode, BOOLEAN alertable, PLARGE_INTEGER timeout) {
  return timeout ? __k_KeWaitForSingleObject(object, timeout->QuadPart) : __k_KeWaitForSingleObject(object);
}
#define KeWaitForMutexObject KeWaitForSingleObject
NTSTATUS ZwWaitForSingleObject(HANDLE handle, BOOLEAN alertable, PLARGE_INTEGER timeout) {
  return timeout ? __k_ZwWaitForSingleObject(handle, timeout->QuadPart) : __k_ZwWaitForSingleObject(handle);
}
NTSTATUS KeWaitForMultipleObjects(ULONG count, PVOID *objects, WAIT_TYPE type, KWAIT_REASON reason, KPROCESSOR_MODE mode,
    BOOLEAN alertable, PLARGE_INTEGER timeout, PKWAIT_BLOCK blocks) {
  __value all = __ask("pointers_at", objects, min(count, MAXIMUM_WAIT_OBJECTS + 1));
  int limit = blocks ? MAXIMUM_WAIT_OBJECTS : THREAD_WAIT_OBJECTS;
  if (timeout) return __k_KeWaitForMultipleObjects(all, type, timeout->QuadPart, limit);
  return __k_KeWaitForMultipleObjects(all, type, __ask("for_ever"), limit);
}

${each('Increment Decrement', 'LONG Interlocked@(volatile LONG *);')}
${each('Add Exchange ExchangeAdd And Or Xor', 'LONG Interlocked@(volatile LONG *, LONG);')}
LONG InterlockedCompareExchange(volatile LONG *, LONG, LONG);
${each(
  'Increment Decrement Exchange ExchangeAdd CompareExchange And Or Xor',
  '#define _Interlocked@ Interlocked@',
)}
BOOLEAN InterlockedBitTestAndSet(volatile LONG *target, LONG bit) { return InterlockedOr(target, 1 << bit) >> bit & 1; }
BOOLEAN InterlockedBitTestAndReset(volatile LONG *target, LONG bit) { return InterlockedAnd(target, ~(1 << bit)) >> bit & 1; }
LONG64 InterlockedExchangeAdd64(volatile LONG64 *target, LONG64 amount) { return ${update('add', 'amount')}; }
LONG64 InterlockedAdd64(volatile LONG64 *target, LONG64 amount) { return InterlockedExchangeAdd64(target, amount) + amount; }
#define InterlockedIncrement64(target) InterlockedAdd64(target, 1)
#define InterlockedDecrement64(target) InterlockedAdd64(target, -1)
LONG64 InterlockedExchange64(volatile LONG64 *target, LONG64 value) { return ${update('xchg', 'value')}; }
LONG64 InterlockedCompareExchange64(volatile LONG64 *target, LONG64 value, LONG64 comparand) {
  return ${update('cmpxchg', 'value', 'comparand')};
}
#define InterlockedExchangePointer(target, value) ((PVOID)InterlockedExchange64((LONG64 *)(target), (LONG64)(value)))
#define InterlockedCompareExchangePointer(target, value, comparand)
  ((PVOID)InterlockedCompareExchange64((LONG64 *)(target), (LONG64)(value), (LONG64)(comparand)))
${each('ReadAcquire ReadNoFence ReadPointerAcquire ReadBooleanAcquire', '#define @(source) __once(*(source))')}
${each('WriteRelease WriteNoFence WritePointerRelease WriteBooleanRelease', '#define @(target, value) ((void)(__once(*(target)) = (value)))')}
// Memory is sequentially consistent, so there is nothing for a barrier to do.
${each('KeMemoryBarrier MemoryBarrier KeMemoryBarrierWithoutFence _ReadWriteBarrier', '#define @() ((void)0)')}

typedef struct _LIST_ENTRY { struct _LIST_ENTRY *Flink, *Blink; } LIST_ENTRY, *PLIST_ENTRY;
void InitializeListHead(PLIST_ENTRY);
${each('IsListEmpty RemoveEntryList', 'BOOLEAN @(PLIST_ENTRY);')}
${each('Head Tail', 'void Insert@List(PLIST_ENTRY, PLIST_ENTRY);\nPLIST_ENTRY Remove@List(PLIST_ENTRY);')}
${interlockedList('InsertHead', 'PLIST_ENTRY entry, ', 'InsertHeadList(head, entry)')}
${interlockedList('InsertTail', 'PLIST_ENTRY entry, ', 'InsertTailList(head, entry)')}
${interlockedList('RemoveHead', '', 'if (found != head) RemoveEntryList(found)')}

// The count includes the lock's own reference, which only the removal gives up.
typedef struct _IO_REMOVE_LOCK { LONG IoCount; volatile BOOLEAN Removed; KEVENT RemoveEvent; } IO_REMOVE_LOCK, *PIO_REMOVE_LOCK;
void IoInitializeRemoveLock(PIO_REMOVE_LOCK lock, ULONG tag, ULONG minutes, ULONG watermark) {
  lock->IoCount = 1;
  lock->Removed = FALSE;
  KeInitializeEvent(&lock->RemoveEvent, SynchronizationEvent, FALSE);
}
void IoReleaseRemoveLock(PIO_REMOVE_LOCK lock, PVOID tag) {
  if (InterlockedDecrement(&lock->IoCount) == 0) KeSetEvent(&lock->RemoveEvent, 0, FALSE);
}
NTSTATUS IoAcquireRemoveLock(PIO_REMOVE_LOCK lock, PVOID tag) {
  InterlockedIncrement(&lock->IoCount);
  if (!lock->Removed) return STATUS_SUCCESS;
  IoReleaseRemoveLock(lock, tag);
  return STATUS_DELETE_PENDING;
}
void IoReleaseRemoveLockAndWait(PIO_REMOVE_LOCK lock, PVOID tag) {
  lock->Removed = TRUE;
  InterlockedDecrement(&lock->IoCount);
  if (InterlockedDecrement(&lock->IoCount) > 0) KeWaitForSingleObject(&lock->RemoveEvent, Executive, KernelMode, FALSE, NULL);
}
`;
