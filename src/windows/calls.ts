/** The calls of a TypeScript handler. Out-parameters are results, and what changes nothing is left out. */
import { format } from '../scenario/format.js';
import type { Routine } from '../engine/program.js';
import { compound, lift, perform, type Call } from '../scenario/calls.js';
import { allocateStruct, type Pointer, type Struct, type StructType } from '../scenario/handles.js';
import type { Integer } from '../engine/values.js';
import * as api from './api.js';
import type {
  Callback,
  Dpc,
  Event,
  ExWorkItem,
  FastMutex,
  Handle,
  Interrupt,
  Irp,
  List,
  Long,
  Mutex,
  Semaphore,
  SpinLock,
  SystemThread,
  Timer,
  Waitable,
  WorkItem,
} from './declarations.js';
import { allocateIrp, dispatch } from './irp.js';
import type { Timeout } from './wait.js';

/** A routine may leave out the arguments that it does not need. */
type Taking<Args extends unknown[]> =
  Callback<Args> | (Args extends [...infer Fewer, unknown] ? Taking<Fewer> : never);

type Allocation = <T>(pool: number, type: StructType<T>, tag?: number) => Call<Struct<T> | null>;

const allocating = (routine: Routine): Allocation =>
  compound(routine.name, (pool: number, type: StructType<unknown>, tag?: number) =>
    allocateStruct(type, (layout, size) => perform(routine, layout, size, pool, tag)),
  ) as Allocation;

/** Gives null where C gives NULL or an error status. */
const creating = <Args extends unknown[], Made>(
  routine: Routine,
  args: (...given: Args) => unknown[],
): ((...given: Args) => Call<Made | null>) =>
  compound(routine.name, function* (...given: Args) {
    const made = yield* perform<Made | number>(routine, ...args(...given));
    return typeof made === 'number' ? null : made;
  });

/** Gives null for an empty list, where C gives the head. */
const removing = (routine: Routine): (<T>(head: List<T>) => Call<Struct<T> | null>) =>
  compound(routine.name, function* (head: List) {
    const entry = yield* perform<Pointer>(routine, head);
    return entry.address === head.address ? null : entry;
  }) as <T>(head: List<T>) => Call<Struct<T> | null>;

export const calls = {
  /** Formats as `console.log` does, with `%d` and `%s`. */
  DbgPrint: compound('DbgPrint', (text: string, ...values: unknown[]) =>
    perform<void>(api.DbgPrint, format(text, ...values)),
  ),

  KeGetCurrentIrql: lift<[], number>(api.KeGetCurrentIrql),
  /** Gives the IRQL as it was. */
  KeRaiseIrql: lift<[irql: number], number>(api.KeRaiseIrql),
  KeLowerIrql: lift<[irql: number]>(api.KeLowerIrql),
  PAGED_CODE: lift<[]>(api.PAGED_CODE),
  KeGetCurrentProcessorNumber: lift<[], number>(api.KeGetCurrentProcessorNumber),
  PsGetCurrentProcessId: lift<[], number>(api.PsGetCurrentProcessId),

  /** From now until `IoDisconnectInterrupt`, the ISR may run. */
  IoConnectInterrupt: creating<[interrupt: Interrupt, context?: unknown], Interrupt>(
    api.IoConnectInterrupt,
    ({ setup }, context) => [
      setup.handler,
      context,
      setup.lock ?? 0,
      setup.irql,
      setup.synchronizeIrql,
      setup.mask,
      0,
    ],
  ),
  IoDisconnectInterrupt: lift<[interrupt: Interrupt]>(api.IoDisconnectInterrupt),
  KeSynchronizeExecution: lift(api.KeSynchronizeExecution) as <Context = undefined>(
    interrupt: Interrupt,
    routine: Taking<[Context]>,
    context?: Context,
  ) => Call<boolean>,
  KeAcquireInterruptSpinLock: lift<[interrupt: Interrupt], number>(api.KeAcquireInterruptSpinLock),
  KeReleaseInterruptSpinLock: lift<[interrupt: Interrupt, irql: number]>(
    api.KeReleaseInterruptSpinLock,
  ),

  KeInitializeDpc: compound('KeInitializeDpc', (dpc: Dpc) =>
    perform<void>(api.KeInitializeDpc, dpc, dpc.setup.handler),
  ),
  KeInsertQueueDpc: lift<[dpc: Dpc, first?: unknown, second?: unknown], boolean>(
    api.KeInsertQueueDpc,
  ),
  KeRemoveQueueDpc: lift<[dpc: Dpc], boolean>(api.KeRemoveQueueDpc),
  KeSetImportanceDpc: lift<[dpc: Dpc, importance: number]>(api.KeSetImportanceDpc),
  KeSetTargetProcessorDpc: lift<[dpc: Dpc, cpu: number]>(api.KeSetTargetProcessorDpc),
  KeFlushQueuedDpcs: lift<[]>(api.KeFlushQueuedDpcs),

  KeInitializeTimer: lift<[timer: Timer]>(api.KeInitializeTimer),
  KeInitializeTimerEx: lift<[timer: Timer, type: number]>(api.KeInitializeTimerEx),
  /** `due` is in units of 100 ns: negative from now, or else a system time. */
  KeSetTimer: lift<[timer: Timer, due: Integer, dpc?: Dpc | null], boolean>(api.KeSetTimer),
  KeSetTimerEx: lift<[timer: Timer, due: Integer, milliseconds: number, dpc?: Dpc | null], boolean>(
    api.KeSetTimerEx,
  ),
  KeCancelTimer: lift<[timer: Timer], boolean>(api.KeCancelTimer),
  KeReadStateTimer: lift<[timer: Timer], boolean>(api.KeReadStateTimer),
  KeQueryInterruptTime: lift<[], number>(api.KeQueryInterruptTime),
  KeQuerySystemTime: lift<[], bigint>(api.KeQuerySystemTime),
  KeDelayExecutionThread: lift<[interval: Integer], number>(api.KeDelayExecutionThread),
  KeStallExecutionProcessor: lift<[microseconds: number]>(api.KeStallExecutionProcessor),
  YieldProcessor: lift<[]>(api.YieldProcessor),

  KeInitializeSpinLock: lift<[lock: SpinLock]>(api.KeInitializeSpinLock),
  /** Gives the IRQL for `KeReleaseSpinLock`. */
  KeAcquireSpinLock: lift<[lock: SpinLock], number>(api.KeAcquireSpinLock),
  KeReleaseSpinLock: lift<[lock: SpinLock, irql: number]>(api.KeReleaseSpinLock),
  KeAcquireSpinLockAtDpcLevel: lift<[lock: SpinLock]>(api.KeAcquireSpinLockAtDpcLevel),
  KeReleaseSpinLockFromDpcLevel: lift<[lock: SpinLock]>(api.KeReleaseSpinLockFromDpcLevel),
  KeTryToAcquireSpinLockAtDpcLevel: lift<[lock: SpinLock], boolean>(
    api.KeTryToAcquireSpinLockAtDpcLevel,
  ),
  ExInitializeFastMutex: lift<[mutex: FastMutex]>(api.ExInitializeFastMutex),
  ExAcquireFastMutex: lift<[mutex: FastMutex]>(api.ExAcquireFastMutex),
  ExTryToAcquireFastMutex: lift<[mutex: FastMutex], boolean>(api.ExTryToAcquireFastMutex),
  ExReleaseFastMutex: lift<[mutex: FastMutex]>(api.ExReleaseFastMutex),

  KeInitializeEvent: lift<[event: Event, type: number, signalled: boolean]>(api.KeInitializeEvent),
  KeSetEvent: lift<[event: Event, wait?: boolean], number>(api.KeSetEvent),
  KePulseEvent: lift<[event: Event, wait?: boolean], number>(api.KePulseEvent),
  KeResetEvent: lift<[event: Event], number>(api.KeResetEvent),
  KeClearEvent: lift<[event: Event]>(api.KeClearEvent),
  KeReadStateEvent: lift<[event: Event], number>(api.KeReadStateEvent),
  KeInitializeSemaphore: lift<[semaphore: Semaphore, count: number, limit: number]>(
    api.KeInitializeSemaphore,
  ),
  KeReleaseSemaphore: lift<[semaphore: Semaphore, adjustment?: number, wait?: boolean], number>(
    api.KeReleaseSemaphore,
  ),
  KeReadStateSemaphore: lift<[semaphore: Semaphore], number>(api.KeReadStateSemaphore),
  KeInitializeMutex: lift<[mutex: Mutex]>(api.KeInitializeMutex),
  KeReleaseMutex: lift<[mutex: Mutex, wait?: boolean], number>(api.KeReleaseMutex),
  KeReadStateMutex: lift<[mutex: Mutex], number>(api.KeReadStateMutex),
  /** With no timeout it waits for ever, and with 0 it polls. */
  KeWaitForSingleObject: lift<[object: Waitable, timeout?: Timeout], number>(
    api.KeWaitForSingleObject,
  ),
  KeWaitForMultipleObjects: lift<
    [objects: readonly Waitable[], type: number, timeout?: Timeout],
    number
  >(api.KeWaitForMultipleObjects),

  InterlockedIncrement: lift<[target: Long], number>(api.InterlockedIncrement),
  InterlockedDecrement: lift<[target: Long], number>(api.InterlockedDecrement),
  InterlockedAdd: lift<[target: Long, amount: number], number>(api.InterlockedAdd),
  InterlockedExchange: lift<[target: Long, value: number], number>(api.InterlockedExchange),
  InterlockedExchangeAdd: lift<[target: Long, amount: number], number>(api.InterlockedExchangeAdd),
  InterlockedCompareExchange: lift<[target: Long, value: number, comparand: number], number>(
    api.InterlockedCompareExchange,
  ),
  InterlockedAnd: lift<[target: Long, bits: number], number>(api.InterlockedAnd),
  InterlockedOr: lift<[target: Long, bits: number], number>(api.InterlockedOr),
  InterlockedXor: lift<[target: Long, bits: number], number>(api.InterlockedXor),
  ReadAcquire: lift<[source: Long], number>(api.ReadAcquire),
  WriteRelease: lift<[target: Long, value: number]>(api.WriteRelease),

  InitializeListHead: lift<[head: List]>(api.InitializeListHead),
  IsListEmpty: lift<[head: List], boolean>(api.IsListEmpty),
  InsertHeadList: lift<[head: List, entry: Pointer]>(api.InsertHeadList),
  InsertTailList: lift<[head: List, entry: Pointer]>(api.InsertTailList),
  RemoveEntryList: lift<[entry: Pointer], boolean>(api.RemoveEntryList),
  RemoveHeadList: removing(api.RemoveHeadList),
  RemoveTailList: removing(api.RemoveTailList),

  ExAllocatePoolWithTag: allocating(api.ExAllocatePoolWithTag),
  ExFreePool: lift<[block: Pointer]>(api.ExFreePool),
  ExFreePoolWithTag: lift<[block: Pointer, tag?: number]>(api.ExFreePoolWithTag),

  IoCreateDevice: compound('IoCreateDevice', (type: StructType<unknown>) =>
    allocateStruct(type, (layout, size) => perform(api.IoCreateDevice, layout, size)),
  ) as <T>(extension: StructType<T>) => Call<Struct<T> | null>,
  IoDeleteDevice: lift<[device: Pointer]>(api.IoDeleteDevice),
  /** Sends the routine an IRP and any arguments, and gives the status that it is completed with. */
  DeviceIoControl: compound('DeviceIoControl', function* (routine: string, ...args: unknown[]) {
    const irp = yield* perform<Irp>(allocateIrp);
    return yield* perform<number>(dispatch, routine, irp, [irp, ...args]);
  }) as <Args extends unknown[]>(
    routine: Callback<[irp: Irp, ...Args]>,
    ...args: Args
  ) => Call<number>,
  IoMarkIrpPending: lift<[irp: Irp]>(api.IoMarkIrpPending),
  IoCompleteRequest: lift<[irp: Irp, status?: number]>(api.IoCompleteRequest),

  IoAllocateWorkItem: creating<[device: Pointer], WorkItem>(api.IoAllocateWorkItem, (device) => [
    device,
  ]),
  IoInitializeWorkItem: lift<[device: Pointer, item: WorkItem]>(api.IoInitializeWorkItem),
  IoFreeWorkItem: lift<[item: WorkItem]>(api.IoFreeWorkItem),
  /** The routine gets the device and the context. */
  IoQueueWorkItem: lift(api.IoQueueWorkItem) as <Device, Context = undefined>(
    item: WorkItem,
    routine: Taking<[Device, Context]>,
    queue?: number,
    context?: Context,
  ) => Call,
  ExInitializeWorkItem: compound('ExInitializeWorkItem', (item: ExWorkItem) =>
    perform<void>(api.ExInitializeWorkItem, item, item.setup.handler, item),
  ),
  ExQueueWorkItem: lift<[item: ExWorkItem, queue?: number]>(api.ExQueueWorkItem),

  PsCreateSystemThread: creating<[thread: SystemThread, context?: unknown], Handle>(
    api.PsCreateSystemThread,
    ({ setup }, context) => [setup.handler, context, 0],
  ),
  PsTerminateSystemThread: lift<[status?: number], never>(api.PsTerminateSystemThread),
  ObReferenceObjectByHandle: lift<[handle: Handle], SystemThread>(api.ObReferenceObjectByHandle),
  ObReferenceObject: lift<[thread: SystemThread]>(api.ObReferenceObject),
  ObDereferenceObject: lift<[thread: SystemThread]>(api.ObDereferenceObject),
  ZwWaitForSingleObject: lift<[handle: Handle, timeout?: Timeout], number>(
    api.ZwWaitForSingleObject,
  ),
  ZwClose: lift<[handle: Handle], number>(api.ZwClose),
};
