/* I/O request packets. */

#define IRP_MJ_CREATE 0
#define IRP_MJ_CREATE_NAMED_PIPE 1
#define IRP_MJ_CLOSE 2
#define IRP_MJ_READ 3
#define IRP_MJ_WRITE 4
#define IRP_MJ_QUERY_INFORMATION 5
#define IRP_MJ_SET_INFORMATION 6
#define IRP_MJ_QUERY_EA 7
#define IRP_MJ_SET_EA 8
#define IRP_MJ_FLUSH_BUFFERS 9
#define IRP_MJ_QUERY_VOLUME_INFORMATION 10
#define IRP_MJ_SET_VOLUME_INFORMATION 11
#define IRP_MJ_DIRECTORY_CONTROL 12
#define IRP_MJ_FILE_SYSTEM_CONTROL 13
#define IRP_MJ_DEVICE_CONTROL 14
#define IRP_MJ_INTERNAL_DEVICE_CONTROL 15
#define IRP_MJ_SHUTDOWN 16
#define IRP_MJ_LOCK_CONTROL 17
#define IRP_MJ_CLEANUP 18
#define IRP_MJ_CREATE_MAILSLOT 19
#define IRP_MJ_QUERY_SECURITY 20
#define IRP_MJ_SET_SECURITY 21
#define IRP_MJ_POWER 22
#define IRP_MJ_SYSTEM_CONTROL 23
#define IRP_MJ_DEVICE_CHANGE 24
#define IRP_MJ_QUERY_QUOTA 25
#define IRP_MJ_SET_QUOTA 26
#define IRP_MJ_PNP 27
#define IRP_MJ_MAXIMUM_FUNCTION IRP_MJ_PNP

#define FO_SYNCHRONOUS_IO 0x2

typedef struct _FILE_OBJECT {
  struct _DEVICE_OBJECT *DeviceObject;
  PVOID FsContext, FsContext2;
  UNICODE_STRING FileName;
  ULONG Flags;
} FILE_OBJECT, *PFILE_OBJECT;

typedef struct _IO_STATUS_BLOCK {
  NTSTATUS Status;
  ULONG_PTR Information;
} IO_STATUS_BLOCK, *PIO_STATUS_BLOCK;

typedef struct _IO_STACK_LOCATION {
  UCHAR MajorFunction, MinorFunction;
  struct {
    struct {
      ULONG OutputBufferLength, InputBufferLength, IoControlCode;
      PVOID Type3InputBuffer;
    } DeviceIoControl;
    struct {
      ULONG Length;
      LARGE_INTEGER ByteOffset;
    } Read, Write;
  } Parameters;
  struct _DEVICE_OBJECT *DeviceObject;
  struct _FILE_OBJECT *FileObject;
} IO_STACK_LOCATION, *PIO_STACK_LOCATION;

// An MDL is the buffer that it describes.
typedef void *PMDL;

enum {
  LowPagePriority,
  NormalPagePriority = 16,
  HighPagePriority = 32,
  MdlMappingNoExecute = 0x40000000
};

PVOID MmGetSystemAddressForMdlSafe(PMDL mdl, ULONG priority) {
  __up_to(DISPATCH_LEVEL, MmGetSystemAddressForMdlSafe);
  __k_peek(mdl, 1);
  return __k_allocation_fails() ? NULL : mdl;
}

void ProbeForRead(const volatile void *address, SIZE_T size, ULONG alignment) {
  __k_ProbeForRead(address, size);
}

void ProbeForWrite(volatile void *address, SIZE_T size, ULONG alignment) {
  __k_ProbeForWrite(address, size);
}

typedef struct _IRP {
  IO_STATUS_BLOCK IoStatus;
  struct {
    PVOID SystemBuffer;
  } AssociatedIrp;
  PMDL MdlAddress;
  PVOID UserBuffer;
  KPROCESSOR_MODE RequestorMode;
  BOOLEAN Cancel;
  struct {
    struct {
      PVOID DriverContext[4];
      LIST_ENTRY ListEntry;
    } Overlay;
  } Tail;
  IO_STACK_LOCATION Stack;
} IRP, *PIRP;

PIO_STACK_LOCATION IoGetCurrentIrpStackLocation(PIRP irp) {
  __k_peek(irp, 1);
  return &irp->Stack;
}

void IoMarkIrpPending(PIRP);

void IoCompleteRequest(PIRP irp, CCHAR boost) {
  __k_IoCompleteRequest(irp, (NTSTATUS)__k_status_of_irp(irp));
}
