/* What user processes do with a device. */

PDEVICE_OBJECT __named_device(int index) {
  PDEVICE_OBJECT device = __fetch(DriverObject.DeviceObject);
  for (; device; device = __fetch(device->NextDevice))
    if (__fetch(device->Flags) & DO_DEVICE_HAS_NAME && index-- == 0) break;
  return device;
}

int __devices_to_open(void) {
  int count = 0;
  while (__named_device(count)) count++;
  if (count > 0 && __routine_for(IRP_MJ_CREATE)) return count;
  __k_assume(__text(
      "no process can open the driver without a named device and an IRP_MJ_CREATE routine"));
  return 0;
}

#define __is_exclusive(device) (__fetch((device)->Flags) & DO_EXCLUSIVE)

void __let_go(PDEVICE_OBJECT device) {
  if (__is_exclusive(device)) InterlockedExchange(&device->ReferenceCount, 0);
  __k_dereference_device(device);
}

BOOLEAN __open(PFILE_OBJECT file, BOOLEAN overlapped) {
  int count = __devices_to_open();
  if (count == 0) return FALSE;
  PDEVICE_OBJECT device = __named_device(__k_choose(count));
  __k_reference_device(device);
  if (__is_exclusive(device) && InterlockedExchange(&device->ReferenceCount, 1)) {
    __k_dereference_device(device);
    return FALSE;
  }
  memset(file, 0, sizeof *file);
  __put(file->DeviceObject, device);
  if (!overlapped) __put(file->Flags, FO_SYNCHRONOUS_IO);
  if (NT_SUCCESS(__request(file, IRP_MJ_CREATE, FALSE))) return TRUE;
  __let_go(device);
  return FALSE;
}

// The cleanup comes with the last handle, and the close only after the last request.
void __close_after(PFILE_OBJECT file, BOOLEAN shared) {
  __request(file, IRP_MJ_CLEANUP, FALSE);
  __k_await_requests();
  if (shared) __k_join_thread();
  __request(file, IRP_MJ_CLOSE, FALSE);
  __let_go(__fetch(file->DeviceObject));
}

#define __close(file) __close_after(file, FALSE)

const UCHAR __CALLS[] = {IRP_MJ_DEVICE_CONTROL, IRP_MJ_WRITE, IRP_MJ_READ, IRP_MJ_FLUSH_BUFFERS,
                         IRP_MJ_INTERNAL_DEVICE_CONTROL};

// The last two are left out where they only reach the routine for all that is not supported.
BOOLEAN __serves(UCHAR major) {
  PVOID routine = __routine_for(major);
  if (!routine) return FALSE;
  if (major != IRP_MJ_FLUSH_BUFFERS && major != IRP_MJ_INTERNAL_DEVICE_CONTROL) return TRUE;
  return routine != __routine_for(IRP_MJ_SET_QUOTA) || __k_has_case(routine, major);
}

// Gives the major function of any call that the driver serves, or 0 for no call.
UCHAR __choose_call(void) {
  int count = 0;
  for (int at = 0; at < ARRAYSIZE(__CALLS); at++) count += __serves(__CALLS[at]);
  int choice = __k_choose(count + 1);
  for (int at = 0; at < ARRAYSIZE(__CALLS); at++)
    if (__serves(__CALLS[at]) && choice-- == 0) return __CALLS[at];
  return 0;
}

BOOLEAN __choose_empty(void) {
  if (__k_thorough()) return __k_choose(2);
  __k_not_tried(__text("requests with empty buffers"), __text("--thorough"));
  return FALSE;
}

#define __READS_BUFFERS \
  (__mentioned(".SystemBuffer") || __mentioned(".MdlAddress") || __USES_USER_BUFFERS)
#define __input(empty, usual) (!(empty) && __READS_BUFFERS ? __k_choose_input(usual) : 0)

// Gives whether it made a call.
BOOLEAN __any_call(PFILE_OBJECT file) {
  UCHAR major = __k_may_call() ? __choose_call() : 0;
  if (!major) return FALSE;
  __k_count_call();
  BOOLEAN empty = major != IRP_MJ_FLUSH_BUFFERS && __choose_empty();
  if (major == IRP_MJ_FLUSH_BUFFERS)
    __request(file, major, TRUE);
  else if (major == IRP_MJ_READ)
    __read(file, empty ? 0 : __length(major, Length, __READ_SIZE, "read"));
  else if (major == IRP_MJ_WRITE)
    __transfer(file, major, empty ? 0 : __length(major, Length, 2, "write"), NULL,
               __input(empty, '1' | '\n' << 8));
  else {
    ULONG code = __k_choose_case((PVOID)__routine_for(major), __text("IoControlCode"));
    __control(file, major, code, __input(empty, 1), empty);
  }
  return TRUE;
}

void __second_thread(PFILE_OBJECT file) {
  __any_call(file);
  __k_end_calls();
  __k_await_requests();
  __k_end_thread();
}

void __session(PFILE_OBJECT file, BOOLEAN shared) {
  BOOLEAN opened = __open(file, TRUE);
  if (opened && shared) __k_start_thread(__second_thread, file);
  if (opened && __any_call(file)) __any_call(file);
  __k_end_calls();
  if (opened) __close_after(file, shared);
}

void __second_process(void) {
  if (!__k_open_device()) return (void)__k_end_calls();
  FILE_OBJECT file;
  __session(&file, FALSE);
  __k_close_device();
}

enum { __ALONE, __WITH_PROCESS, __WITH_THREAD };

void __first_process(PFILE_OBJECT file) {
  if (!__devices_to_open()) return;
  __k_assume(__text("one or two processes open a device, and make up to two calls in all"));
  if (!__k_thorough()) __k_not_tried(__text("two threads on one open file"), __text("--thorough"));
  __k_begin_calls();
  int company = __k_choose(__k_thorough() ? 3 : 2);
  if (company == __WITH_PROCESS) __k_start_process(__second_process);
  __session(file, company == __WITH_THREAD);
}
