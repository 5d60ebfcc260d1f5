/* N pollers that share nothing. Each has a timer whose DPC counts, and sets it again until told to stop. */
#include <ntddk.h>

#ifndef N
#define N 2
#endif

typedef struct {
    KSPIN_LOCK Lock;
    BOOLEAN Stopping;
    ULONG Polls;
    KTIMER Timer;
    KDPC Dpc;
} POLLER;

static POLLER *Pollers;

static VOID Arm(POLLER *poller)
{
    LARGE_INTEGER due;

    due.QuadPart = -10000;
    KeSetTimer(&poller->Timer, due, &poller->Dpc);
}

static VOID Poll(PKDPC dpc, PVOID context, PVOID arg1, PVOID arg2)
{
    POLLER *poller = context;

    KeAcquireSpinLockAtDpcLevel(&poller->Lock);
    poller->Polls++;
    if (!poller->Stopping)
        Arm(poller);
    KeReleaseSpinLockFromDpcLevel(&poller->Lock);
}

static VOID Unload(PDRIVER_OBJECT driver)
{
    KIRQL irql;

    for (int i = 0; i < N; i++) {
        KeAcquireSpinLock(&Pollers[i].Lock, &irql);
        Pollers[i].Stopping = TRUE;
        KeReleaseSpinLock(&Pollers[i].Lock, irql);
        KeCancelTimer(&Pollers[i].Timer);
    }
    KeFlushQueuedDpcs();
    ExFreePool(Pollers);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path)
{
    Pollers = ExAllocatePool2(POOL_FLAG_NON_PAGED, N * sizeof(POLLER), 'lloP');
    if (!Pollers)
        return STATUS_INSUFFICIENT_RESOURCES;
    for (int i = 0; i < N; i++) {
        KeInitializeSpinLock(&Pollers[i].Lock);
        KeInitializeTimer(&Pollers[i].Timer);
        KeInitializeDpc(&Pollers[i].Dpc, Poll, &Pollers[i]);
        Arm(&Pollers[i]);
    }
    driver->DriverUnload = Unload;
    return STATUS_SUCCESS;
}
