/* Spin locks, plain and queued. */

typedef ULONG_PTR KSPIN_LOCK, *PKSPIN_LOCK;
void KeInitializeSpinLock(PKSPIN_LOCK);
void KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK);
void KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK);
BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK);
#define KeAcquireSpinLockRaiseToDpc(lock) ((KIRQL)__k_KeAcquireSpinLock((PKSPIN_LOCK)(lock)))
#define KeAcquireSpinLock(lock, old) ((void)(*(old) = KeAcquireSpinLockRaiseToDpc(lock)))
void KeReleaseSpinLock(PKSPIN_LOCK, KIRQL);

typedef struct _KLOCK_QUEUE_HANDLE {
  PKSPIN_LOCK Lock;
  KIRQL OldIrql;
} KLOCK_QUEUE_HANDLE, *PKLOCK_QUEUE_HANDLE;

void KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle) {
  handle->Lock = lock;
  handle->OldIrql = __k_KeAcquireInStackQueuedSpinLock(lock);
}

void KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE handle) {
  __k_KeReleaseInStackQueuedSpinLock(handle->Lock, handle->OldIrql);
}

void KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK lock, PKLOCK_QUEUE_HANDLE handle) {
  KeAcquireSpinLockAtDpcLevel(handle->Lock = lock);
}

void KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE handle) {
  KeReleaseSpinLockFromDpcLevel(handle->Lock);
}
