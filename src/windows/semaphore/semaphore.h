/* Semaphores. */

typedef struct _KSEMAPHORE { LONGLONG __opaque[4]; } KSEMAPHORE, *PKSEMAPHORE, *PRKSEMAPHORE;
void KeInitializeSemaphore(PKSEMAPHORE, LONG, LONG);

LONG KeReleaseSemaphore(PKSEMAPHORE semaphore, KPRIORITY boost, LONG adjustment, BOOLEAN wait) {
  return wait ? __k_KeReleaseSemaphore(semaphore, adjustment, (_Bool)1)
              : __k_KeReleaseSemaphore(semaphore, adjustment);
}

LONG KeReadStateSemaphore(PKSEMAPHORE);
