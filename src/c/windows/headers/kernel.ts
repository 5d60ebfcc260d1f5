/** IRQL, interrupts, DPCs, timers, time, threads and pool. */
import { each } from '../../entries.js';

/** A kernel object that a driver only ever passes by its address. */
export const opaque = (name: string, bytes: number): string =>
  `typedef struct _${name} { LONGLONG __opaque[${bytes / 8}]; } ${name}, *P${name}, *PR${name};`;

/** A role type, and its pointer. */
export const role = (returns: string, name: string, parameters: string): string =>
  `typedef ${returns} ${name}(${parameters});\ntypedef ${name} *P${name};`;

const allocator = (name: string, tag: string): string =>
  `#define ${name}(type, size${tag && ', tag'}) ((PVOID)__k_${name}(__layout(), (SIZE_T)(size), (int)(type)${tag}))`;

export const KERNEL = String.raw`
KIRQL KeGetCurrentIrql(void);
void KeLowerIrql(KIRQL);
#define KeRaiseIrql(irql, old) ((void)(*(old) = __k_KeRaiseIrql((KIRQL)(irql))))
#define KeRaiseIrqlToDpcLevel() ((KIRQL)__k_KeRaiseIrql(DISPATCH_LEVEL))
#define PAGED_CODE() __k_PAGED_CODE();
${each('RtlRandom RtlRandomEx', '#define @(seed) __random(((void)sizeof(seed), 0x7fffffff))')}
ULONG KeGetCurrentProcessorNumber(void);
#define KeNumberProcessors ((CCHAR)__k_cpus())
#define KeQueryActiveProcessors() ((KAFFINITY)((1ull << __k_cpus()) - 1))
ULONG KeQueryActiveProcessorCount(PKAFFINITY set) { if (set) *set = KeQueryActiveProcessors(); return __k_cpus(); }

${opaque('KINTERRUPT', 8)}
${role('BOOLEAN', 'KSERVICE_ROUTINE', 'PKINTERRUPT, PVOID')}
${role('BOOLEAN', 'KSYNCHRONIZE_ROUTINE', 'PVOID')}
typedef enum _KINTERRUPT_MODE { LevelSensitive, Latched } KINTERRUPT_MODE;
NTSTATUS IoConnectInterrupt(PKINTERRUPT *object, PKSERVICE_ROUTINE routine, PVOID context, PKSPIN_LOCK lock, ULONG vector,
    KIRQL irql, KIRQL synchronizeIrql, KINTERRUPT_MODE mode, BOOLEAN shared, KAFFINITY mask, BOOLEAN floating) {
  return __status_of(__k_IoConnectInterrupt(routine, context, lock, irql, synchronizeIrql, mask, __required(object)));
}
NTSTATUS __status_of(LONGLONG made) { return made < 0 ? made : STATUS_SUCCESS; }
PVOID __required(PVOID result) { if (!result) *(char *)result = 0; return result; }
void IoDisconnectInterrupt(PKINTERRUPT);
BOOLEAN KeSynchronizeExecution(PKINTERRUPT, PKSYNCHRONIZE_ROUTINE, PVOID);
KIRQL KeAcquireInterruptSpinLock(PKINTERRUPT);
void KeReleaseInterruptSpinLock(PKINTERRUPT, KIRQL);

${opaque('KDPC', 64)}
${role('void', 'KDEFERRED_ROUTINE', 'PKDPC, PVOID, PVOID, PVOID')}
${each('KDPC_IMPORTANCE TIMER_TYPE POOL_TYPE', 'typedef int @;')}
void KeInitializeDpc(PKDPC, PKDEFERRED_ROUTINE, PVOID);
BOOLEAN KeInsertQueueDpc(PKDPC, PVOID, PVOID);
BOOLEAN KeRemoveQueueDpc(PKDPC);
void KeSetImportanceDpc(PKDPC, KDPC_IMPORTANCE);
void KeSetTargetProcessorDpc(PKDPC, CCHAR);
void KeFlushQueuedDpcs(void);

${opaque('KTIMER', 64)}
void KeInitializeTimer(PKTIMER);
void KeInitializeTimerEx(PKTIMER, TIMER_TYPE);
BOOLEAN KeSetTimer(PKTIMER timer, LARGE_INTEGER due, PKDPC dpc) { return __k_KeSetTimer(timer, due.QuadPart, dpc); }
BOOLEAN KeSetTimerEx(PKTIMER timer, LARGE_INTEGER due, LONG period, PKDPC dpc) {
  return __k_KeSetTimerEx(timer, due.QuadPart, period, dpc);
}
${each('KeCancelTimer KeReadStateTimer', 'BOOLEAN @(PKTIMER);')}

#define KeQueryInterruptTime() ((ULONGLONG)__interrupt_time)
#define KeQueryTimeIncrement() 156250ul
void KeQuerySystemTime(PLARGE_INTEGER time) { time->QuadPart = __k_KeQuerySystemTime(); }
void KeQueryTickCount(PLARGE_INTEGER ticks) { ticks->QuadPart = KeQueryInterruptTime() / KeQueryTimeIncrement(); }
LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER frequency) {
  LARGE_INTEGER count;
  if (frequency) frequency->QuadPart = 10000000;
  count.QuadPart = KeQueryInterruptTime();
  return count;
}
typedef CCHAR KPROCESSOR_MODE;
typedef enum _MODE { KernelMode, UserMode } MODE;
NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE mode, BOOLEAN alertable, PLARGE_INTEGER interval) {
  return __k_KeDelayExecutionThread(interval->QuadPart);
}
void KeStallExecutionProcessor(ULONG);
void YieldProcessor(void);

${each('KTHREAD ETHREAD', 'typedef void *P@, *PR@;')}
typedef void *PEPROCESS, *POBJECT_TYPE, *POBJECT_HANDLE_INFORMATION, *PCLIENT_ID;
POBJECT_TYPE __thread_type;
#define PsThreadType (&__thread_type)
${role('void', 'KSTART_ROUTINE', 'PVOID')}
typedef struct _OBJECT_ATTRIBUTES { ULONG Attributes; } OBJECT_ATTRIBUTES, *POBJECT_ATTRIBUTES;
#define InitializeObjectAttributes(object, name, attributes, root, security) ((void)((object)->Attributes = (attributes)))
#define OBJ_CASE_INSENSITIVE 0x40
#define OBJ_KERNEL_HANDLE 0x200
#define SYNCHRONIZE 0x100000
#define THREAD_ALL_ACCESS 0x1fffff
#define GENERIC_ALL 0x10000000
NTSTATUS PsCreateSystemThread(PHANDLE handle, ULONG access, POBJECT_ATTRIBUTES attributes, HANDLE process,
    PCLIENT_ID client, PKSTART_ROUTINE routine, PVOID context) {
  if (process || client) __k_unmodelled(__text("PsCreateSystemThread() with a process handle or a client id"));
  return __status_of(__k_PsCreateSystemThread(routine, context, __required(handle)));
}
NTSTATUS PsTerminateSystemThread(NTSTATUS);
NTSTATUS ObReferenceObjectByHandle(HANDLE handle, ACCESS_MASK access, POBJECT_TYPE type, KPROCESSOR_MODE mode,
    PVOID *object, POBJECT_HANDLE_INFORMATION information) {
  *object = (PVOID)__k_ObReferenceObjectByHandle(handle);
  return STATUS_SUCCESS;
}
${each('ObReferenceObject ObDereferenceObject', 'void @(PVOID);')}
NTSTATUS ZwClose(HANDLE);
PKTHREAD KeGetCurrentThread(void);
#define PsGetCurrentThread KeGetCurrentThread
// Any thread may be pre-empted by any other, so a priority changes nothing.
enum { LOW_PRIORITY, LOW_REALTIME_PRIORITY = 16, HIGH_PRIORITY = 31 };
KPRIORITY KeSetPriorityThread(PKTHREAD thread, KPRIORITY priority) { return 8; }
${each('PsGetCurrentProcessId PsGetCurrentThreadId', 'HANDLE @(void);')}
// A process object is its id in disguise.
#define __FIRST_PROCESS 0x10000
#define PsGetCurrentProcess() ((PEPROCESS)(__FIRST_PROCESS + __k_PsGetCurrentProcessId()))
#define IoGetCurrentProcess PsGetCurrentProcess
HANDLE PsGetProcessId(PEPROCESS process) { return (HANDLE)((ULONG_PTR)process - __FIRST_PROCESS); }
PCHAR PsGetProcessImageFileName(PEPROCESS process) { return (PCHAR)__k_string_of(__ask("process_name", PsGetProcessId(process))); }

enum { NonPagedPoolExecute, NonPagedPoolCacheAligned = 4, PagedPoolCacheAligned };
#define ExInitializeDriverRuntime(flags) ((void)0)
typedef ULONGLONG POOL_FLAGS;
#define POOL_FLAG_NON_PAGED 0x40ull
#define POOL_FLAG_PAGED 0x100ull
${allocator('ExAllocatePool', '')}
${allocator('ExAllocatePoolWithTag', ', (ULONG)(tag)')}
${allocator('ExAllocatePoolZero', ', (ULONG)(tag)')}
#define ExAllocatePool2(flags, size, tag)
  ((PVOID)__k_ExAllocatePool2(__layout(), (SIZE_T)(size), (flags) & POOL_FLAG_PAGED ? PagedPool : NonPagedPool, (ULONG)(tag)))
void ExFreePool(PVOID);
void ExFreePoolWithTag(PVOID, ULONG);
`;
