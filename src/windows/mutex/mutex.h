/* Fast mutexes and kernel mutexes. */

typedef struct _FAST_MUTEX { LONGLONG __opaque[7]; } FAST_MUTEX, *PFAST_MUTEX, *PRFAST_MUTEX;
void ExInitializeFastMutex(PFAST_MUTEX);
void ExAcquireFastMutex(PFAST_MUTEX);
void ExReleaseFastMutex(PFAST_MUTEX);
BOOLEAN ExTryToAcquireFastMutex(PFAST_MUTEX);

typedef struct _KMUTEX { LONGLONG __opaque[7]; } KMUTEX, *PKMUTEX, *PRKMUTEX;
void KeInitializeMutex(PKMUTEX mutex, ULONG level) { __k_KeInitializeMutex(mutex); }

LONG KeReleaseMutex(PKMUTEX mutex, BOOLEAN wait) {
  return wait ? __k_KeReleaseMutex(mutex, (_Bool)1) : __k_KeReleaseMutex(mutex);
}

LONG KeReadStateMutex(PKMUTEX);
