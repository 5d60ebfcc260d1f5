/* Waiting for dispatcher objects. */

typedef int WAIT_TYPE;

typedef struct _KWAIT_BLOCK { LONGLONG __opaque[6]; } KWAIT_BLOCK, *PKWAIT_BLOCK, *PRKWAIT_BLOCK;
typedef enum _KWAIT_REASON { Executive, DelayExecution = 4, Suspended, UserRequest } KWAIT_REASON;

// A thread that is being terminated leaves a wait in UserMode, alertable or not.
NTSTATUS __early_end(KPROCESSOR_MODE mode, BOOLEAN alertable) {
  if ((mode == KernelMode && !alertable) || !__k_is_interrupted()) return 0;
  return mode == KernelMode ? STATUS_ALERTED : STATUS_USER_APC;
}

NTSTATUS KeWaitForSingleObject(PVOID object, KWAIT_REASON reason, KPROCESSOR_MODE mode,
                               BOOLEAN alertable, PLARGE_INTEGER timeout) {
  if (mode != KernelMode) __k_check_user_wait(__list(object));
  NTSTATUS early = __early_end(mode, alertable);
  if (early) return early;
  return timeout ? __k_KeWaitForSingleObject(object, timeout->QuadPart)
                 : __k_KeWaitForSingleObject(object);
}

#define KeWaitForMutexObject KeWaitForSingleObject

NTSTATUS ZwWaitForSingleObject(HANDLE handle, BOOLEAN alertable, PLARGE_INTEGER timeout) {
  if (__early_end(KernelMode, alertable)) return STATUS_ALERTED;
  return timeout ? __k_ZwWaitForSingleObject(handle, timeout->QuadPart)
                 : __k_ZwWaitForSingleObject(handle);
}

NTSTATUS KeWaitForMultipleObjects(ULONG count, PVOID *objects, WAIT_TYPE type, KWAIT_REASON reason,
                                  KPROCESSOR_MODE mode, BOOLEAN alertable, PLARGE_INTEGER timeout,
                                  PKWAIT_BLOCK blocks) {
  __value all = __ask("pointers_at", objects, min(count, MAXIMUM_WAIT_OBJECTS + 1));
  int limit = blocks ? MAXIMUM_WAIT_OBJECTS : THREAD_WAIT_OBJECTS;
  if (mode != KernelMode) __k_check_user_wait(all);
  if (blocks) __k_check_resident(blocks, count * sizeof *blocks);
  NTSTATUS early = __early_end(mode, alertable);
  if (early) return early;
  if (timeout) return __k_KeWaitForMultipleObjects(all, type, timeout->QuadPart, limit);
  return __k_KeWaitForMultipleObjects(all, type, __ask("for_ever"), limit);
}
