/* How the I/O manager makes an IRP of each call of a process. */

// Like __get and __set, as part of the step that they are in.
#define __fetch(field) ((typeof(field))__k_peek(&(field), sizeof(field)))
#define __put(field, value) ((void)__k_poke(&(field), sizeof(field), (ULONGLONG)(value)))

#define __READ_SIZE 16
#define __CONTROL_SIZE 256
#define __routine_for(major) __fetch(DriverObject.MajorFunction[major])

#define __length(major, member, usual, request) \
  __k_choose_length((PVOID)__routine_for(major), __text(#member), usual, __text(request))

PIRP __new_irp(PFILE_OBJECT file, UCHAR major) {
  PIRP irp = (PIRP)__k_allocate_irp(__layout("kernel"), sizeof(IRP));
  if (major != IRP_MJ_INTERNAL_DEVICE_CONTROL) __put(irp->RequestorMode, UserMode);
  __put(irp->Stack.MajorFunction, major);
  __put(irp->Stack.DeviceObject, __fetch(file->DeviceObject));
  __put(irp->Stack.FileObject, file);
  return irp;
}

NTSTATUS __send(PIRP irp, BOOLEAN overlapped) {
  PDRIVER_DISPATCH routine = __routine_for(__fetch(irp->Stack.MajorFunction));
  return __k_dispatch(routine, irp, __list(__fetch(irp->Stack.DeviceObject), irp), overlapped);
}

NTSTATUS __request(PFILE_OBJECT file, UCHAR major, BOOLEAN overlapped) {
  if (!__routine_for(major)) return STATUS_INVALID_DEVICE_REQUEST;
  return __send(__new_irp(file, major), overlapped);
}

#define __is_overlapped(file) (!(__fetch((file)->Flags) & FO_SYNCHRONOUS_IO))
#define __USES_USER_BUFFERS (__mentioned(".UserBuffer") || __mentioned(".Type3InputBuffer"))

// The real parameters are a union, so a driver may find a length under another call's name.
void __set_lengths(PIRP irp, ULONG input, ULONG output) {
  __put(irp->Stack.Parameters.DeviceIoControl.InputBufferLength, input);
  __put(irp->Stack.Parameters.DeviceIoControl.OutputBufferLength, output);
  __put(irp->Stack.Parameters.Read.Length, output);
  __put(irp->Stack.Parameters.Write.Length, output);
}

PVOID __buffer(PIRP irp, ULONG size, BOOLEAN user, ULONGLONG argument) {
  PVOID buffer = (PVOID)__k_attach_buffer(irp, size, user);
  if (buffer && argument) __k_put_integer(buffer, min(size, sizeof argument), argument);
  return buffer;
}

void __control(PFILE_OBJECT file, UCHAR major, ULONG code, ULONGLONG argument, BOOLEAN empty) {
  if (!__routine_for(major)) return;
  ULONG input = empty ? 0 : __length(major, InputBufferLength, __CONTROL_SIZE, "device control");
  ULONG output = empty ? 0 : __length(major, OutputBufferLength, __CONTROL_SIZE, "device control");
  PIRP irp = __new_irp(file, major);
  __put(irp->Stack.Parameters.DeviceIoControl.IoControlCode, code);
  __set_lengths(irp, input, output);
  if (METHOD_FROM_CTL_CODE(code) == METHOD_BUFFERED) {
    __put(irp->AssociatedIrp.SystemBuffer, __buffer(irp, max(input, output), FALSE, argument));
    __k_expect_output(irp, output);
  } else if (METHOD_FROM_CTL_CODE(code) != METHOD_NEITHER) {
    __put(irp->AssociatedIrp.SystemBuffer, __buffer(irp, input, FALSE, argument));
    __put(irp->MdlAddress, __buffer(irp, output, FALSE, argument));
  }
  if (__USES_USER_BUFFERS) {
    BOOLEAN user = major == IRP_MJ_DEVICE_CONTROL;
    PVOID from = __buffer(irp, input, user, argument);
    __put(irp->Stack.Parameters.DeviceIoControl.Type3InputBuffer, from);
    __put(irp->UserBuffer, __buffer(irp, output, user, argument));
  }
  __send(irp, __is_overlapped(file));
}

PVOID __filled(PIRP irp, ULONG size, BOOLEAN user, PCSTR text, ULONGLONG value) {
  PVOID buffer = __buffer(irp, size, user, value);
  if (text) memcpy(buffer, text, size);
  return buffer;
}

// The buffer holds the text, or else begins with the value.
void __transfer(PFILE_OBJECT file, UCHAR major, ULONG size, PCSTR text, ULONGLONG value) {
  if (!__routine_for(major)) return;
  ULONG flags = __fetch(__fetch(file->DeviceObject)->Flags);
  PIRP irp = __new_irp(file, major);
  __set_lengths(irp, 0, size);
  if (flags & DO_BUFFERED_IO) {
    __put(irp->AssociatedIrp.SystemBuffer, __filled(irp, size, FALSE, text, value));
    if (major == IRP_MJ_READ) __k_expect_output(irp, size);
  } else if (flags & DO_DIRECT_IO)
    __put(irp->MdlAddress, __filled(irp, size, FALSE, text, value));
  if (__USES_USER_BUFFERS) __put(irp->UserBuffer, __filled(irp, size, TRUE, text, value));
  __send(irp, __is_overlapped(file));
}

// What --user can ask for.
#define __ioctl(file, code, argument) __control(file, IRP_MJ_DEVICE_CONTROL, code, argument, FALSE)
#define __read(file, size) __transfer(file, IRP_MJ_READ, size, NULL, 0)
#define __write(file, text, size) __transfer(file, IRP_MJ_WRITE, size, text, 0)
#define __sleep(milliseconds) __k_KeDelayExecutionThread(-10000ll * (milliseconds))
