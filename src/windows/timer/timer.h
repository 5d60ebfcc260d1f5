/* Kernel timers. */

typedef int TIMER_TYPE;

typedef struct _KTIMER { LONGLONG __opaque[8]; } KTIMER, *PKTIMER, *PRKTIMER;
void KeInitializeTimer(PKTIMER);
void KeInitializeTimerEx(PKTIMER, TIMER_TYPE);

BOOLEAN KeSetTimer(PKTIMER timer, LARGE_INTEGER due, PKDPC dpc) {
  return __k_KeSetTimer(timer, due.QuadPart, dpc);
}

BOOLEAN KeSetTimerEx(PKTIMER timer, LARGE_INTEGER due, LONG period, PKDPC dpc) {
  return __k_KeSetTimerEx(timer, due.QuadPart, period, dpc);
}

BOOLEAN KeCancelTimer(PKTIMER);
BOOLEAN KeReadStateTimer(PKTIMER);
