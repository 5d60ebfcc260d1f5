/* Remove locks, built from a count and an event. */

// The count includes the lock's own reference, which only the removal gives up.
typedef struct _IO_REMOVE_LOCK {
  LONG IoCount;
  volatile BOOLEAN Removed;
  KEVENT RemoveEvent;
} IO_REMOVE_LOCK, *PIO_REMOVE_LOCK;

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
  if (InterlockedDecrement(&lock->IoCount) > 0)
    KeWaitForSingleObject(&lock->RemoveEvent, Executive, KernelMode, FALSE, NULL);
}
