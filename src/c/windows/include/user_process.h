/* What a user process does with a device. */

#define __READ_SIZE 16
#define __routine_for(major) __get(DriverObject.MajorFunction[major])

// One buffer serves for input and output, by whichever method the driver looks for it.
NTSTATUS __request(PFILE_OBJECT file, UCHAR major, ULONG code, PVOID buffer, ULONG input,
                   ULONG output) {
  PDRIVER_DISPATCH routine = __routine_for(major);
  if (!routine) return STATUS_INVALID_DEVICE_REQUEST;
  PDEVICE_OBJECT device = __get(file->DeviceObject);
  PIRP irp = (PIRP)__k_allocate_irp(__layout("kernel"), sizeof(IRP));
  PIO_STACK_LOCATION stack = &irp->Stack;
  __set(irp->RequestorMode, UserMode);
  __set(irp->AssociatedIrp.SystemBuffer, buffer);
  __set(irp->MdlAddress, buffer);
  __set(irp->UserBuffer, buffer);
  __set(stack->MajorFunction, major);
  __set(stack->DeviceObject, device);
  __set(stack->FileObject, file);
  __set(stack->Parameters.DeviceIoControl.IoControlCode, code);
  __set(stack->Parameters.DeviceIoControl.Type3InputBuffer, buffer);
  __set(stack->Parameters.DeviceIoControl.InputBufferLength, input);
  __set(stack->Parameters.DeviceIoControl.OutputBufferLength, output);
  
  __set(stack->Parameters.Read.Length, output);
  __set(stack->Parameters.Write.Length, output);
  return __k_dispatch(routine, irp, __list(device, irp));
}

PDEVICE_OBJECT __named_device(int index) {
  PDEVICE_OBJECT device = __get(DriverObject.DeviceObject);
  for (; device; device = __get(device->NextDevice))
    if (__get(device->Flags) & DO_DEVICE_HAS_NAME && index-- == 0) break;
  return device;
}

#define __is_exclusive(device) (__get((device)->Flags) & DO_EXCLUSIVE)

void __let_go(PDEVICE_OBJECT device) {
  if (__is_exclusive(device)) InterlockedExchange(&device->ReferenceCount, 0);
  __k_dereference_device(device);
}

BOOLEAN __open(PFILE_OBJECT file) {
  int count = 0;
  while (__named_device(count)) count++;
  if (count == 0 || !__routine_for(IRP_MJ_CREATE)) {
    __k_assume(__text(
        "no process can open the driver without a named device and an IRP_MJ_CREATE routine"));
    return FALSE;
  }
  PDEVICE_OBJECT device = __named_device(__k_choose(count));
  if (__is_exclusive(device) && InterlockedExchange(&device->ReferenceCount, 1)) return FALSE;
  __k_reference_device(device);
  memset(file, 0, sizeof *file);
  __set(file->DeviceObject, device);
  if (NT_SUCCESS(__request(file, IRP_MJ_CREATE, 0, NULL, 0, 0))) return TRUE;
  __let_go(device);
  return FALSE;
}

void __close(PFILE_OBJECT file) {
  __request(file, IRP_MJ_CLEANUP, 0, NULL, 0, 0);
  __request(file, IRP_MJ_CLOSE, 0, NULL, 0, 0);
  __let_go(__get(file->DeviceObject));
}

void __ioctl(PFILE_OBJECT file, ULONG code, ULONGLONG argument) {
  PVOID routine = __routine_for(IRP_MJ_DEVICE_CONTROL);
  ULONG input = __k_choose_length(routine, __text("InputBufferLength"));
  ULONG output = __k_choose_length(routine, __text("OutputBufferLength"));
  UCHAR *buffer = (UCHAR *)__k_allocate_buffer(max(max(input, output), sizeof argument));
  __set(*(ULONGLONG *)buffer, argument);
  __request(file, IRP_MJ_DEVICE_CONTROL, code, buffer, input, output);
  __k_free_buffer(buffer);
}

void __transfer(PFILE_OBJECT file, UCHAR major, const char *text, ULONG size) {
  UCHAR *buffer = (UCHAR *)__k_allocate_buffer(size);
  if (text) memcpy(buffer, text, size);
  __request(file, major, 0, buffer, 0, size);
  __k_free_buffer(buffer);
}

#define __read(file, size) __transfer(file, IRP_MJ_READ, NULL, size)
#define __write(file, text, size) __transfer(file, IRP_MJ_WRITE, text, size)
#define __sleep(milliseconds) __k_KeDelayExecutionThread(-10000ll * (milliseconds))

// Makes any call that the driver has a routine for, or none. Gives whether it made one.
BOOLEAN __any_call(PFILE_OBJECT file) {
  PVOID control = __routine_for(IRP_MJ_DEVICE_CONTROL);
  int controls = !!control, writes = !!__routine_for(IRP_MJ_WRITE),
      reads = !!__routine_for(IRP_MJ_READ);
  int choice = __k_choose(controls + writes + reads + 1);
  if (controls && choice-- == 0)
    __ioctl(file, __k_choose_case(control, __text("IoControlCode")), 1);
  else if (writes && choice-- == 0)
    __write(file, "1\n", 2);
  else if (reads && choice-- == 0)
    __read(file, __READ_SIZE);
  else
    return FALSE;
  return TRUE;
}
