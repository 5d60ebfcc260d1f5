/** The I/O manager: drivers, devices, IRPs and work items. */
import { each, numbered } from '../../entries.js';
import { opaque, role } from './kernel.js';

const MAJOR_FUNCTIONS = `CREATE CREATE_NAMED_PIPE CLOSE READ WRITE QUERY_INFORMATION SET_INFORMATION QUERY_EA
  SET_EA FLUSH_BUFFERS QUERY_VOLUME_INFORMATION SET_VOLUME_INFORMATION DIRECTORY_CONTROL FILE_SYSTEM_CONTROL
  DEVICE_CONTROL INTERNAL_DEVICE_CONTROL SHUTDOWN LOCK_CONTROL CLEANUP CREATE_MAILSLOT QUERY_SECURITY
  SET_SECURITY POWER SYSTEM_CONTROL DEVICE_CHANGE QUERY_QUOTA SET_QUOTA PNP`;

export const IO = String.raw`
${numbered(0, each(MAJOR_FUNCTIONS, 'IRP_MJ_@'))}
#define IRP_MJ_MAXIMUM_FUNCTION IRP_MJ_PNP
#define CTL_CODE(type, function, method, access) ((ULONG)(type) << 16 | (access) << 14 | (function) << 2 | (method))
${numbered(0, 'METHOD_BUFFERED METHOD_IN_DIRECT METHOD_OUT_DIRECT METHOD_NEITHER')}
${numbered(0, 'FILE_ANY_ACCESS FILE_READ_ACCESS FILE_WRITE_ACCESS')}
${numbered(0, 'FILE_SPECIAL_ACCESS FILE_READ_DATA FILE_WRITE_DATA')}
#define FILE_DEVICE_NULL 0x15
#define FILE_DEVICE_UNKNOWN 0x22
#define FILE_DEVICE_SECURE_OPEN 0x100
#define DO_BUFFERED_IO 0x4
#define DO_EXCLUSIVE 0x8
#define DO_DIRECT_IO 0x10
#define DO_DEVICE_HAS_NAME 0x40
#define DO_DEVICE_INITIALIZING 0x80
#define DO_POWER_PAGABLE 0x2000
typedef ULONG DEVICE_TYPE;

${role('NTSTATUS', 'DRIVER_INITIALIZE', 'struct _DRIVER_OBJECT *, PUNICODE_STRING')}
${role('void', 'DRIVER_UNLOAD', 'struct _DRIVER_OBJECT *')}
${role('NTSTATUS', 'DRIVER_DISPATCH', 'struct _DEVICE_OBJECT *, struct _IRP *')}
${role('void', 'IO_DPC_ROUTINE', 'PKDPC, struct _DEVICE_OBJECT *, struct _IRP *, PVOID')}
typedef struct _DRIVER_OBJECT {
  struct _DEVICE_OBJECT *DeviceObject;
  void (*DriverUnload)(struct _DRIVER_OBJECT *);
  NTSTATUS (*MajorFunction[IRP_MJ_MAXIMUM_FUNCTION + 1])(struct _DEVICE_OBJECT *, struct _IRP *);
} DRIVER_OBJECT, *PDRIVER_OBJECT;
typedef struct _DEVICE_OBJECT {
  struct _DRIVER_OBJECT *DriverObject;
  struct _DEVICE_OBJECT *NextDevice;
  struct _IRP *CurrentIrp;
  PVOID DeviceExtension;
  ULONG Flags, Characteristics, DeviceType;
  LONG ReferenceCount;
  KDPC Dpc;
} DEVICE_OBJECT, *PDEVICE_OBJECT;

void __construct_driver(PDRIVER_OBJECT driver) { __k_make_referable(driver); }
DRIVER_OBJECT DriverObject = __constructed(__construct_driver);
UNICODE_STRING RegistryPath = RTL_CONSTANT_STRING(L"\\Registry\\Machine\\System\\CurrentControlSet\\Services\\driver");
void __unload(void) {
  if (!DriverObject.DriverUnload) __k_unmodelled(__text("a DriverEntry that sets DriverUnload on only some of its ways to success"));
  DriverObject.DriverUnload(&DriverObject);
}

#define IoCreateDevice(driver, size, ...) __create_device(__layout_of("extension", size), driver, size, __VA_ARGS__)
NTSTATUS __create_device(__value layout, PDRIVER_OBJECT driver, ULONG size, PUNICODE_STRING name, DEVICE_TYPE type,
    ULONG characteristics, BOOLEAN exclusive, PDEVICE_OBJECT *result) {
  PDEVICE_OBJECT device = (PDEVICE_OBJECT)__k_IoCreateDevice(__layout(), sizeof(DEVICE_OBJECT));
  if (!device) return STATUS_INSUFFICIENT_RESOURCES;
  if (size) __set(device->DeviceExtension, __k_extend_device(device, layout, size));
  __set(device->DriverObject, driver);
  __set(device->DeviceType, type);
  __set(device->Characteristics, characteristics);
  __set(device->Flags, (name ? DO_DEVICE_HAS_NAME : 0) | (exclusive ? DO_EXCLUSIVE : 0));
  __set(device->NextDevice, __get(driver->DeviceObject));
  __set(driver->DeviceObject, device);
  *result = device;
  return STATUS_SUCCESS;
}
void IoDeleteDevice(PDEVICE_OBJECT device) {
  PDEVICE_OBJECT *link = &DriverObject.DeviceObject;
  while (__get(*link) && __get(*link) != device) link = &__get(*link)->NextDevice;
  if (__get(*link)) __set(*link, __get(device->NextDevice));
  __k_IoDeleteDevice(device);
}
NTSTATUS IoCreateSymbolicLink(PUNICODE_STRING link, PUNICODE_STRING device) { return __k_IoCreateSymbolicLink(__format("%wZ", link)); }
NTSTATUS IoDeleteSymbolicLink(PUNICODE_STRING link) { return __k_IoDeleteSymbolicLink(__format("%wZ", link)); }
void IoInitializeDpcRequest(PDEVICE_OBJECT device, PIO_DPC_ROUTINE routine) { KeInitializeDpc(&device->Dpc, (PKDEFERRED_ROUTINE)routine, device); }
void IoRequestDpc(PDEVICE_OBJECT device, PIRP irp, PVOID context) { KeInsertQueueDpc(&device->Dpc, irp, context); }

typedef struct _FILE_OBJECT { struct _DEVICE_OBJECT *DeviceObject; PVOID FsContext, FsContext2; UNICODE_STRING FileName; } FILE_OBJECT, *PFILE_OBJECT;
typedef struct _IO_STATUS_BLOCK { NTSTATUS Status; ULONG_PTR Information; } IO_STATUS_BLOCK, *PIO_STATUS_BLOCK;
typedef struct _IO_STACK_LOCATION {
  UCHAR MajorFunction, MinorFunction;
  struct {
    struct { ULONG OutputBufferLength, InputBufferLength, IoControlCode; PVOID Type3InputBuffer; } DeviceIoControl;
    struct { ULONG Length; LARGE_INTEGER ByteOffset; } Read, Write;
  } Parameters;
  struct _DEVICE_OBJECT *DeviceObject;
  PFILE_OBJECT FileObject;
} IO_STACK_LOCATION, *PIO_STACK_LOCATION;
// An MDL is the buffer that it describes.
typedef void *PMDL;
enum { LowPagePriority, NormalPagePriority = 16, HighPagePriority = 32, MdlMappingNoExecute = 0x40000000 };
#define MmGetSystemAddressForMdlSafe(mdl, priority) ((PVOID)(mdl))
typedef struct _IRP {
  IO_STATUS_BLOCK IoStatus;
  struct { PVOID SystemBuffer; } AssociatedIrp;
  PMDL MdlAddress;
  PVOID UserBuffer;
  KPROCESSOR_MODE RequestorMode;
  BOOLEAN Cancel;
  struct { struct { PVOID DriverContext[4]; LIST_ENTRY ListEntry; } Overlay; } Tail;
  IO_STACK_LOCATION Stack;
} IRP, *PIRP;
PIO_STACK_LOCATION IoGetCurrentIrpStackLocation(PIRP irp) { return &irp->Stack; }
void IoMarkIrpPending(PIRP);
void IoCompleteRequest(PIRP irp, CCHAR boost) { __k_IoCompleteRequest(irp, (NTSTATUS)__k_status_of_irp(irp)); }

${opaque('IO_WORKITEM', 8)}
${opaque('WORK_QUEUE_ITEM', 32)}
typedef int WORK_QUEUE_TYPE;
${role('void', 'IO_WORKITEM_ROUTINE', 'struct _DEVICE_OBJECT *, PVOID')}
${role('void', 'IO_WORKITEM_ROUTINE_EX', 'PVOID, PVOID, PIO_WORKITEM')}
${role('void', 'WORKER_THREAD_ROUTINE', 'PVOID')}
#define IoAllocateWorkItem(device) ((PIO_WORKITEM)__k_IoAllocateWorkItem((PDEVICE_OBJECT)(device), __layout()))
#define IoSizeofWorkItem() ((ULONG)sizeof(IO_WORKITEM))
void IoInitializeWorkItem(PVOID, PIO_WORKITEM);
${each('IoFreeWorkItem IoUninitializeWorkItem', 'void @(PIO_WORKITEM);')}
void IoQueueWorkItem(PIO_WORKITEM, PIO_WORKITEM_ROUTINE, WORK_QUEUE_TYPE, PVOID);
void IoQueueWorkItemEx(PIO_WORKITEM, PIO_WORKITEM_ROUTINE_EX, WORK_QUEUE_TYPE, PVOID);
void ExInitializeWorkItem(PWORK_QUEUE_ITEM, PWORKER_THREAD_ROUTINE, PVOID);
void ExQueueWorkItem(PWORK_QUEUE_ITEM, WORK_QUEUE_TYPE);
`;
