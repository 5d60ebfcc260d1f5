/* A timer logs the seconds since the load and its IRQL, and sets itself again. */
#include <ntddk.h>

static KTIMER Timer;
static KDPC Dpc;
static KSPIN_LOCK Lock;
static BOOLEAN Stopping;
static ULONG Seconds;

static VOID Arm(VOID)
{
    LARGE_INTEGER due;

    due.QuadPart = -10000000; /* one second from now */
    KeSetTimer(&Timer, due, &Dpc);
}

static VOID OnTick(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    DbgPrint("%lu s since the load, at %s\n", ++Seconds,
             KeGetCurrentIrql() == DISPATCH_LEVEL ? "DISPATCH_LEVEL" : "another IRQL");

    /* The test and the set are under one lock, so no set can follow the cancel. */
    KeAcquireSpinLockAtDpcLevel(&Lock);
    if (!Stopping)
        Arm();
    KeReleaseSpinLockFromDpcLevel(&Lock);
}

static VOID DriverUnload(PDRIVER_OBJECT driver)
{
    KIRQL irql;

    KeAcquireSpinLock(&Lock, &irql);
    Stopping = TRUE;
    KeReleaseSpinLock(&Lock, irql);
    KeCancelTimer(&Timer);
    KeFlushQueuedDpcs();
}

NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING registryPath)
{
    KeInitializeSpinLock(&Lock);
    KeInitializeTimer(&Timer);
    KeInitializeDpc(&Dpc, OnTick, NULL);
    driver->DriverUnload = DriverUnload;
    Arm();
    return STATUS_SUCCESS;
}
