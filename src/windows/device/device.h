/* Driver objects and device objects. */

#define DO_BUFFERED_IO 0x4
#define DO_EXCLUSIVE 0x8
#define DO_DIRECT_IO 0x10
#define DO_DEVICE_HAS_NAME 0x40
#define DO_DEVICE_INITIALIZING 0x80
#define DO_POWER_PAGABLE 0x2000
typedef ULONG DEVICE_TYPE;

typedef NTSTATUS DRIVER_INITIALIZE(struct _DRIVER_OBJECT *, PUNICODE_STRING);
typedef DRIVER_INITIALIZE *PDRIVER_INITIALIZE;
typedef void DRIVER_UNLOAD(struct _DRIVER_OBJECT *);
typedef DRIVER_UNLOAD *PDRIVER_UNLOAD;
typedef NTSTATUS DRIVER_DISPATCH(struct _DEVICE_OBJECT *, struct _IRP *);
typedef DRIVER_DISPATCH *PDRIVER_DISPATCH;
typedef void IO_DPC_ROUTINE(PKDPC, struct _DEVICE_OBJECT *, struct _IRP *, PVOID);
typedef IO_DPC_ROUTINE *PIO_DPC_ROUTINE;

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

// The I/O manager frees these two when DriverEntry returns.
WCHAR RegistryPathText[] = L"\\Registry\\Machine\\System\\CurrentControlSet\\Services\\driver";
UNICODE_STRING RegistryPath = RTL_CONSTANT_STRING(RegistryPathText);

void __unload(void) {
  if (!DriverObject.DriverUnload)
    __k_unmodelled(
        __text("a DriverEntry that sets DriverUnload on only some of its ways to success"));
  DriverObject.DriverUnload(&DriverObject);
}

#define IoCreateDevice(driver, size, ...) \
  __create_device(__layout_of("extension", size), driver, size, __VA_ARGS__)

NTSTATUS __create_device(__value layout, PDRIVER_OBJECT driver, ULONG size, PUNICODE_STRING name,
                         DEVICE_TYPE type, ULONG characteristics, BOOLEAN exclusive,
                         PDEVICE_OBJECT *result) {
  __value text;
  if (name) {
    text = __ask("read_name", name);
    if (__k_is_name_taken(text)) return STATUS_OBJECT_NAME_COLLISION;
  }
  PDEVICE_OBJECT device = (PDEVICE_OBJECT)__k_IoCreateDevice(__layout(), sizeof(DEVICE_OBJECT));
  if (!device) return STATUS_INSUFFICIENT_RESOURCES;
  if (name) __k_name_device(device, text);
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

NTSTATUS IoCreateSymbolicLink(PUNICODE_STRING link, PUNICODE_STRING device) {
  __k_read_name(device);
  return __k_IoCreateSymbolicLink(__format("%wZ", link));
}

NTSTATUS IoDeleteSymbolicLink(PUNICODE_STRING link) {
  return __k_IoDeleteSymbolicLink(__format("%wZ", link));
}

void IoInitializeDpcRequest(PDEVICE_OBJECT device, PIO_DPC_ROUTINE routine) {
  KeInitializeDpc(&device->Dpc, (PKDEFERRED_ROUTINE)routine, device);
}

void IoRequestDpc(PDEVICE_OBJECT device, PIRP irp, PVOID context) {
  __k_check_at_dirql(__text("IoRequestDpc"));
  KeInsertQueueDpc(&device->Dpc, irp, context);
}
