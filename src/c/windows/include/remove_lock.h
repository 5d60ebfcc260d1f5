/* Remove locks, built from a count and an event. */

// The count includes the lock's own reference, which only the removal gives up.
typedef struct _IO_REMOVE_LOCK {
  LONG IoCount;
  volatile BOOLEAN Removed;
  KEVENT RemoveEvent;
} IO_REMOVE_LOCK, *PIO_REMOVE_LOCK;

#define __misuse(what) ((void)__k_fail(__text("api-misuse"), __text(what)))
#define __is_removed(lock) (__k_peek(&(lock)->Removed, 1) == TRUE)

void IoInitializeRemoveLock(PIO_REMOVE_LOCK lock, ULONG tag, ULONG minutes, ULONG watermark) {
  __up_to(PASSIVE_LEVEL, IoInitializeRemoveLock);
  if (__is_removed(lock))
    __misuse("initialises a remove lock again after its removal (Verifier 0xC4/0xD7)");
  lock->IoCount = 1;
  lock->Removed = FALSE;
  KeInitializeEvent(&lock->RemoveEvent, SynchronizationEvent, FALSE);
}

void IoReleaseRemoveLock(PIO_REMOVE_LOCK lock, PVOID tag) {
  __up_to(DISPATCH_LEVEL, IoReleaseRemoveLock);
  LONG left = InterlockedDecrement(&lock->IoCount);
  if (left < 0 || (left == 0 && !__is_removed(lock)))
    __misuse("releases a remove lock that it has not acquired (rule RemoveLock)");
  if (left == 0) KeSetEvent(&lock->RemoveEvent, 0, FALSE);
}

NTSTATUS IoAcquireRemoveLock(PIO_REMOVE_LOCK lock, PVOID tag) {
  __up_to(DISPATCH_LEVEL, IoAcquireRemoveLock);
  InterlockedIncrement(&lock->IoCount);
  __k_check_initialised(&lock->RemoveEvent);
  if (!lock->Removed) return STATUS_SUCCESS;
  IoReleaseRemoveLock(lock, tag);
  return STATUS_DELETE_PENDING;
}

void IoReleaseRemoveLockAndWait(PIO_REMOVE_LOCK lock, PVOID tag) {
  __up_to(PASSIVE_LEVEL, IoReleaseRemoveLockAndWait);
  lock->Removed = TRUE;
  if (InterlockedDecrement(&lock->IoCount) <= 0)
    __misuse("calls IoReleaseRemoveLockAndWait() without having acquired the lock (rule RemoveLock)");
  if (InterlockedDecrement(&lock->IoCount) > 0)
    KeWaitForSingleObject(&lock->RemoveEvent, Executive, KernelMode, FALSE, NULL);
}
