#include <ntddk.h>

static NTSTATUS Finish(PIRP Irp, NTSTATUS Status, ULONG_PTR Bytes)
{
    Irp->IoStatus.Status = Status;
    Irp->IoStatus.Information = Bytes;
    IoCompleteRequest(Irp, IO_NO_INCREMENT);
    return Status;
}

static NTSTATUS OpenClose(PDEVICE_OBJECT Device, PIRP Irp) { return Finish(Irp, STATUS_SUCCESS, 0); }

static NTSTATUS Dispatch(PDEVICE_OBJECT Device, PIRP Irp)
{
    UCHAR line[64];
    ULONG length = IoGetCurrentIrpStackLocation(Irp)->Parameters.Write.Length;

    RtlCopyMemory(line, Irp->AssociatedIrp.SystemBuffer, length);
    return Finish(Irp, STATUS_SUCCESS, length);
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
    IoDeleteDevice(Driver->DeviceObject);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
    UNICODE_STRING name = RTL_CONSTANT_STRING(L"\\Device\\Demo");
    PDEVICE_OBJECT device;
    NTSTATUS status = IoCreateDevice(Driver, 0, &name, FILE_DEVICE_UNKNOWN, 0, FALSE, &device);
    if (!NT_SUCCESS(status)) return status;
    device->Flags |= DO_BUFFERED_IO;
    Driver->MajorFunction[IRP_MJ_CREATE] = OpenClose;
    Driver->MajorFunction[IRP_MJ_CLOSE] = OpenClose;
    Driver->MajorFunction[IRP_MJ_WRITE] = Dispatch;
    Driver->DriverUnload = Unload;
    return STATUS_SUCCESS;
}
