/* Clocks and delays. */

#define KeQueryInterruptTime() ((ULONGLONG)__interrupt_time)
#define KeQueryTimeIncrement() 156250ul
void KeQuerySystemTime(PLARGE_INTEGER time) { time->QuadPart = __k_KeQuerySystemTime(); }

void KeQueryTickCount(PLARGE_INTEGER ticks) {
  ticks->QuadPart = KeQueryInterruptTime() / KeQueryTimeIncrement();
}

LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER frequency) {
  LARGE_INTEGER count;
  if (frequency) frequency->QuadPart = 10000000;
  count.QuadPart = KeQueryInterruptTime();
  return count;
}

NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE mode, BOOLEAN alertable, PLARGE_INTEGER interval) {
  NTSTATUS early = __early_end(mode, alertable);
  return early ? early : __k_KeDelayExecutionThread(interval->QuadPart);
}

void KeStallExecutionProcessor(ULONG);
void YieldProcessor(void);
