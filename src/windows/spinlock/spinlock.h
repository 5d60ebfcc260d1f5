/* Spin locks, plain and queued. */

typedef ULONG_PTR KSPIN_LOCK, *PKSPIN_LOCK;
void KeInitializeSpinLock(PKSPIN_LOCK);

#define __HAS_QUEUED_LOCKS \
  (__mentioned("KeAcquireInStackQueuedSpinLock") || \
   __mentioned("KeAcquireInStackQueuedSpinLockAtDpcLevel"))
#define __plain(lock) (__HAS_QUEUED_LOCKS ? (PKSPIN_LOCK)__k_use_lock_as(lock, 0) : (lock))
#define __queued(lock) ((PKSPIN_LOCK)__k_use_lock_as(lock, 1))

KIRQL KeAcquireSpinLockRaiseToDpc(PKSPIN_LOCK lock) { return __k_KeAcquireSpinLock(__plain(lock)); }
#define KeAcquireSpinLock(lock, old) \
  ((void)(*(old) = KeAcquireSpinLockRaiseToDpc((PKSPIN_LOCK)(lock))))
void KeReleaseSpinLock(PKSPIN_LOCK lock, KIRQL irql) { __k_KeReleaseSpinLock(__plain(lock), irql); }
void KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK lock) { __k_KeAcquireSpinLockAtDpcLevel(__plain(lock)); }

void KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK lock) {
  __k_KeReleaseSpinLockFromDpcLevel(__plain(lock));
}

BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK lock) {
  return __k_KeTryToAcquireSpinLockAtDpcLevel(__plain(lock));
}

typedef struct _KLOCK_QUEUE_HANDLE {
  PKSPIN_LOCK Lock;
  KIRQL OldIrql;
} KLOCK_QUEUE_HANDLE, *PKLOCK_QUEUE_HANDLE;

void KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle) {
  handle->Lock = lock;
  handle->OldIrql = __k_KeAcquireInStackQueuedSpinLock(__queued(lock));
}

void KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE handle) {
  __k_KeReleaseInStackQueuedSpinLock(handle->Lock, handle->OldIrql);
}

void KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle) {
  __k_KeAcquireSpinLockAtDpcLevel(handle->Lock = __queued(lock));
}

void KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE handle) {
  __k_KeReleaseSpinLockFromDpcLevel(handle->Lock);
}
