/* Interrupt objects and their service routines. */

typedef struct _KINTERRUPT { LONGLONG __opaque[1]; } KINTERRUPT, *PKINTERRUPT, *PRKINTERRUPT;
typedef BOOLEAN KSERVICE_ROUTINE(PKINTERRUPT, PVOID);
typedef KSERVICE_ROUTINE *PKSERVICE_ROUTINE;
typedef BOOLEAN KSYNCHRONIZE_ROUTINE(PVOID);
typedef KSYNCHRONIZE_ROUTINE *PKSYNCHRONIZE_ROUTINE;
typedef enum _KINTERRUPT_MODE { LevelSensitive, Latched } KINTERRUPT_MODE;

NTSTATUS IoConnectInterrupt(PKINTERRUPT *object, PKSERVICE_ROUTINE routine, PVOID context,
                            PKSPIN_LOCK lock, ULONG vector, KIRQL irql, KIRQL synchronizeIrql,
                            KINTERRUPT_MODE mode, BOOLEAN shared, KAFFINITY mask,
                            BOOLEAN floating) {
  return __status_of(__k_IoConnectInterrupt(routine, context, lock, irql, synchronizeIrql, mask,
                                            __required(object)));
}

void IoDisconnectInterrupt(PKINTERRUPT);
BOOLEAN KeSynchronizeExecution(PKINTERRUPT, PKSYNCHRONIZE_ROUTINE, PVOID);
KIRQL KeAcquireInterruptSpinLock(PKINTERRUPT);
void KeReleaseInterruptSpinLock(PKINTERRUPT, KIRQL);
