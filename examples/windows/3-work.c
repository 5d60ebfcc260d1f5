/*
 * The timer has two jobs. The one that needs paged pool is left to a work item.
 *   bottomhalf run 3-work.c --user 'ioctl MY_IOCTL_TIMER_SET 1; sleep 2000; ioctl MY_IOCTL_TIMER_ALLOC 1'
 */
#include <ntddk.h>

#define MY_IOCTL_TIMER_SET CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, METHOD_BUFFERED, FILE_ANY_ACCESS)
#define MY_IOCTL_TIMER_CANCEL CTL_CODE(FILE_DEVICE_UNKNOWN, 0x801, METHOD_BUFFERED, FILE_ANY_ACCESS)
#define MY_IOCTL_TIMER_ALLOC CTL_CODE(FILE_DEVICE_UNKNOWN, 0x802, METHOD_BUFFERED, FILE_ANY_ACCESS)
#define POOL_TAG 'kroW'

enum { TIMER_TYPE_NONE, TIMER_TYPE_SET, TIMER_TYPE_ALLOC };

typedef struct {
    KTIMER Timer;
    KDPC Dpc;
    LONG Type;
} EXTENSION;

static VOID Report(PCSTR who)
{
    DbgPrint("%s: the process is %s\n", who, PsGetProcessImageFileName(PsGetCurrentProcess()));
}

static VOID Allocate(PDEVICE_OBJECT device, PVOID item)
{
    PVOID memory = ExAllocatePoolWithTag(PagedPool, 1024, POOL_TAG);

    Report("work item");
    if (memory)
        ExFreePoolWithTag(memory, POOL_TAG);
    IoFreeWorkItem(item);
}

static VOID OnTimer(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    PDEVICE_OBJECT device = context;
    EXTENSION *extension = device->DeviceExtension;
    LONG type = InterlockedExchange(&extension->Type, TIMER_TYPE_NONE);

    if (type == TIMER_TYPE_SET)
        Report("timer");
    if (type == TIMER_TYPE_ALLOC) {
        /* An item of its own for each job: one that is still queued must not be queued again. */
        PIO_WORKITEM item = IoAllocateWorkItem(device);

        if (item)
            IoQueueWorkItem(item, Allocate, DelayedWorkQueue, item);
    }
}

static NTSTATUS Complete(PIRP irp, NTSTATUS status)
{
    irp->IoStatus.Status = status;
    IoCompleteRequest(irp, IO_NO_INCREMENT);
    return status;
}

static NTSTATUS OpenOrClose(PDEVICE_OBJECT device, PIRP irp)
{
    return Complete(irp, STATUS_SUCCESS);
}

static NTSTATUS Arm(EXTENSION *extension, PIRP irp, LONG type)
{
    LARGE_INTEGER due;

    if (IoGetCurrentIrpStackLocation(irp)->Parameters.DeviceIoControl.InputBufferLength < sizeof(ULONG))
        return STATUS_BUFFER_TOO_SMALL;
    due.QuadPart = -10000000LL * *(ULONG *)irp->AssociatedIrp.SystemBuffer;
    InterlockedExchange(&extension->Type, type);
    KeSetTimer(&extension->Timer, due, &extension->Dpc);
    return STATUS_SUCCESS;
}

static NTSTATUS Control(PDEVICE_OBJECT device, PIRP irp)
{
    EXTENSION *extension = device->DeviceExtension;

    switch (IoGetCurrentIrpStackLocation(irp)->Parameters.DeviceIoControl.IoControlCode) {
    case MY_IOCTL_TIMER_SET:
        return Complete(irp, Arm(extension, irp, TIMER_TYPE_SET));
    case MY_IOCTL_TIMER_ALLOC:
        return Complete(irp, Arm(extension, irp, TIMER_TYPE_ALLOC));
    case MY_IOCTL_TIMER_CANCEL:
        KeCancelTimer(&extension->Timer);
        return Complete(irp, STATUS_SUCCESS);
    default:
        return Complete(irp, STATUS_INVALID_DEVICE_REQUEST);
    }
}

static VOID DriverUnload(PDRIVER_OBJECT driver)
{
    EXTENSION *extension = driver->DeviceObject->DeviceExtension;

    KeCancelTimer(&extension->Timer);
    KeFlushQueuedDpcs();
    /* A work item that is still to run keeps the device, and with it the driver's code. */
    IoDeleteDevice(driver->DeviceObject);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING registryPath)
{
    UNICODE_STRING name = RTL_CONSTANT_STRING(L"\\Device\\Deferred");
    PDEVICE_OBJECT device;
    EXTENSION *extension;
    NTSTATUS status;

    status = IoCreateDevice(driver, sizeof(EXTENSION), &name, FILE_DEVICE_UNKNOWN, 0, FALSE, &device);
    if (!NT_SUCCESS(status))
        return status;
    extension = device->DeviceExtension;
    KeInitializeTimer(&extension->Timer);
    KeInitializeDpc(&extension->Dpc, OnTimer, device);
    driver->MajorFunction[IRP_MJ_CREATE] = OpenOrClose;
    driver->MajorFunction[IRP_MJ_CLOSE] = OpenOrClose;
    driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
    driver->DriverUnload = DriverUnload;
    return STATUS_SUCCESS;
}
