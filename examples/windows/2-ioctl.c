/*
 * A process sets and cancels a timer, whose routine logs the process that it happens to run in.
 *   bottomhalf run 2-ioctl.c --user 'ioctl MY_IOCTL_TIMER_SET 1'
 */
#include <ntddk.h>

#define MY_IOCTL_TIMER_SET CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, METHOD_BUFFERED, FILE_ANY_ACCESS)
#define MY_IOCTL_TIMER_CANCEL CTL_CODE(FILE_DEVICE_UNKNOWN, 0x801, METHOD_BUFFERED, FILE_ANY_ACCESS)

typedef struct {
    KTIMER Timer;
    KDPC Dpc;
} EXTENSION;

static VOID OnTimer(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    DbgPrint("timer: the process is %s\n", PsGetProcessImageFileName(PsGetCurrentProcess()));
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

static NTSTATUS Control(PDEVICE_OBJECT device, PIRP irp)
{
    EXTENSION *extension = device->DeviceExtension;
    PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
    LARGE_INTEGER due;

    switch (stack->Parameters.DeviceIoControl.IoControlCode) {
    case MY_IOCTL_TIMER_SET:
        if (stack->Parameters.DeviceIoControl.InputBufferLength < sizeof(ULONG))
            return Complete(irp, STATUS_BUFFER_TOO_SMALL);
        due.QuadPart = -10000000LL * *(ULONG *)irp->AssociatedIrp.SystemBuffer;
        KeSetTimer(&extension->Timer, due, &extension->Dpc);
        return Complete(irp, STATUS_SUCCESS);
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
    KeInitializeDpc(&extension->Dpc, OnTimer, NULL);
    driver->MajorFunction[IRP_MJ_CREATE] = OpenOrClose;
    driver->MajorFunction[IRP_MJ_CLOSE] = OpenOrClose;
    driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
    driver->DriverUnload = DriverUnload;
    return STATUS_SUCCESS;
}
