/* Benchmark: one thread per CPU queues either of two DPCs, twice. Twin: dpcs.pml. */
#include <ntddk.h>

#ifndef N
#define N 2
#endif

static KDPC Dpcs[2];
static KSPIN_LOCK Locks[2];
static volatile LONG Inside[2], Runs[2];
static PVOID Threads[N];

static VOID Handler(PKDPC dpc, PVOID context, PVOID arg1, PVOID arg2)
{
    int i = dpc - Dpcs;

    KeAcquireSpinLockAtDpcLevel(&Locks[i]);
    ASSERT(InterlockedIncrement(&Inside[i]) == 1);
    InterlockedIncrement(&Runs[i]);
    InterlockedDecrement(&Inside[i]);
    KeReleaseSpinLockFromDpcLevel(&Locks[i]);
}

static VOID Worker(PVOID context)
{
    for (int k = 0; k < 2; k++) {
        ULONG seed = 0;

        KeInsertQueueDpc(&Dpcs[RtlRandomEx(&seed) % 2], NULL, NULL);
    }
}

static VOID Unload(PDRIVER_OBJECT driver)
{
    for (int cpu = 0; cpu < N; cpu++) {
        KeWaitForSingleObject(Threads[cpu], Executive, KernelMode, FALSE, NULL);
        ObDereferenceObject(Threads[cpu]);
    }
    KeFlushQueuedDpcs();
    ASSERT(Runs[0] + Runs[1] > 0);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path)
{
    HANDLE handle;

    for (int i = 0; i < 2; i++) {
        KeInitializeSpinLock(&Locks[i]);
        KeInitializeDpc(&Dpcs[i], Handler, NULL);
    }
    for (int cpu = 0; cpu < N; cpu++) {
        PsCreateSystemThread(&handle, THREAD_ALL_ACCESS, NULL, NULL, NULL, Worker, NULL);
        ObReferenceObjectByHandle(handle, THREAD_ALL_ACCESS, NULL, KernelMode, &Threads[cpu], NULL);
        ZwClose(handle);
    }
    driver->DriverUnload = Unload;
    return STATUS_SUCCESS;
}
