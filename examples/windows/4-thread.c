/* A system thread logs its process, and sleeps until the unload wakes it and waits for its end. */
#include <ntddk.h>

static KEVENT Stop;
static PVOID Thread;

static VOID Sleeper(PVOID context)
{
    DbgPrint("thread: the process is %s\n", PsGetProcessImageFileName(PsGetCurrentProcess()));
    KeWaitForSingleObject(&Stop, Executive, KernelMode, FALSE, NULL);
    PsTerminateSystemThread(STATUS_SUCCESS);
}

static VOID DriverUnload(PDRIVER_OBJECT driver)
{
    KeSetEvent(&Stop, IO_NO_INCREMENT, FALSE);
    KeWaitForSingleObject(Thread, Executive, KernelMode, FALSE, NULL);
    ObDereferenceObject(Thread);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING registryPath)
{
    HANDLE handle;
    NTSTATUS status;

    KeInitializeEvent(&Stop, NotificationEvent, FALSE);
    status = PsCreateSystemThread(&handle, THREAD_ALL_ACCESS, NULL, NULL, NULL, Sleeper, NULL);
    if (!NT_SUCCESS(status))
        return status;
    /* A wait takes the thread object, not its handle. */
    ObReferenceObjectByHandle(handle, THREAD_ALL_ACCESS, *PsThreadType, KernelMode, &Thread, NULL);
    ZwClose(handle);
    driver->DriverUnload = DriverUnload;
    return STATUS_SUCCESS;
}
