/** The statements of a random Windows driver, and where each is legal. */
import { APC_LEVEL, DISPATCH_LEVEL, PASSIVE_LEVEL } from '../../machines/windows/irql.js';
import type { Callback } from '../../src/primitive/parameters.js';
import type { KernelObject } from '../../src/scenario/handles.js';
import type { Dpc } from '../../src/windows/dpc/calls.js';
import type { WindowsApi } from '../../src/windows/scenario.js';
import type { WorkItem } from '../../src/windows/work-item/calls.js';
import type { Operations } from './grammar.js';
import {
  ARMS,
  memoryOperations,
  RARELY_ARMS,
  vocabulary,
  type Declared,
  type Run as RunOf,
} from './vocabulary.js';

export interface Where {
  readonly racy: boolean;
  readonly irql: number;
  /** In one of the program's tasks, which nothing waits for. */
  readonly inTask?: boolean;
  readonly spinning?: boolean;
  /** A mutex is held. */
  readonly holding?: boolean;
}

export type Driver = Declared<WindowsApi>;
type Rule = (where: Where) => boolean;
type Run = RunOf<WindowsApi, Driver>;

export const DIRQL = 5;
const SOON = -10_000;

const { all, around, family, bracket, plain, pair } = vocabulary<WindowsApi, Where, Driver>();

const anywhere: Rule = () => true;
const racy: Rule = (where) => where.racy;
const upToDispatch: Rule = ({ irql }) => irql <= DISPATCH_LEVEL;
const mayBlock: Rule = ({ irql }) => irql <= APC_LEVEL;
const mayLock: Rule = (where) => mayBlock(where) && (where.racy || !where.holding);
const mayWait: Rule = (where) => mayLock(where) && where.irql === PASSIVE_LEVEL && !!where.inTask;
const maySpin: Rule = (where) => upToDispatch(where) && (where.racy || !where.spinning);

const dpc = family('dpc', 'dpc');
const timer = family('timer', 'timer');
const interrupt = family('interrupt', 'interrupt');
const thread = family('thread', 'thread');
const event = family('event', 'event');
const semaphore = family('semaphore', 'semaphore');
const interlocked = family('interlocked', 'long');

const inserting =
  (argument: number): Run =>
  (k, object) =>
    k.KeInsertQueueDpc(object, argument);

const setting =
  (due: number): Run =>
  (k, object, { on }, driver) =>
    k.KeSetTimer(object, due, driver.object<Dpc>(`${on} dpc`));

const waiting =
  (timeout?: number): Run =>
  (k, object) =>
    k.KeWaitForSingleObject(object, timeout);

const waitingForBoth =
  (type: 'WaitAny' | 'WaitAll'): Run =>
  (k, _, __, driver) =>
    k.KeWaitForMultipleObjects([driver.object('event0'), driver.object('event1')], k[type], SOON);

const queueing: Run = (k, item: WorkItem, { on }, driver) =>
  k.IoQueueWorkItem(item, driver.object<Callback>(`${on} routine`), k.DelayedWorkQueue);

/** An item may not be queued twice, so a flag stands for it until its routine starts. */
const unlessQueued = (queue: Run): Run =>
  function* (k, item, operands, driver) {
    const queued = yield* k.InterlockedExchange(
      driver.object<KernelObject<'long'>>(`${operands.on} queued`),
      1,
    );
    if (!queued) yield* queue(k, item, operands, driver);
    return queued;
  };

export const WINDOWS_OPERATIONS: Operations<Where, Driver> = {
  KeInsertQueueDpc: dpc(anywhere, inserting(1), ARMS),
  KeInsertQueueDpc_2: dpc(anywhere, inserting(2), RARELY_ARMS),
  KeRemoveQueueDpc: dpc(anywhere, plain('KeRemoveQueueDpc')),
  KeSetTargetProcessorDpc: dpc(anywhere, (k, it) => k.KeSetTargetProcessorDpc(it, k.cpus - 1)),
  HighImportance: dpc(anywhere, (k, it) => k.KeSetImportanceDpc(it, k.HighImportance)),
  LowImportance: dpc(anywhere, (k, it) => k.KeSetImportanceDpc(it, k.LowImportance)),
  KeFlushQueuedDpcs: family('dpc')(mayWait, (k) => k.KeFlushQueuedDpcs()),

  KeSetTimer: timer(upToDispatch, setting(SOON), ARMS),
  KeSetTimer_past: timer(upToDispatch, setting(0), RARELY_ARMS),
  KeSetTimerEx: timer(
    mayWait,
    function* (k, object, { on, body }, driver) {
      yield* k.KeSetTimerEx(object, SOON, 1, driver.object<Dpc>(`${on} dpc`));
      yield* body();
      return yield* k.KeCancelTimer(object);
    },
    { ...RARELY_ARMS, ...around({}) },
  ),
  KeCancelTimer: timer(upToDispatch, plain('KeCancelTimer'), { weight: 2 }),
  KeReadStateTimer: timer(upToDispatch, plain('KeReadStateTimer')),
  wait_for_timer: timer(mayBlock, waiting(SOON)),

  IoConnectInterrupt: interrupt(
    mayWait,
    function* (k, isr, { on, body }, driver) {
      const busy = driver.object<KernelObject<'long'>>(`${on} connected`);
      // The declared object stands for the first connection only.
      if (yield* k.InterlockedExchange(busy, 1)) return;
      yield* k.IoConnectInterrupt(isr);
      yield* body();
      yield* k.IoDisconnectInterrupt(isr);
    },
    { ...ARMS, ...around({}) },
  ),
  KeSynchronizeExecution: interrupt(
    upToDispatch,
    (k, object, { on }, driver) =>
      k.KeSynchronizeExecution(object, driver.object<Callback>(`${on} synchronized`)),
    { enclosed: true, weight: 2 },
  ),
  KeAcquireInterruptSpinLock: interrupt(
    upToDispatch,
    bracket(plain('KeAcquireInterruptSpinLock'), (k, object, irql) =>
      k.KeReleaseInterruptSpinLock(object, irql),
    ),
    { enclosed: true, weight: 2, ...around({ irql: DIRQL }) },
  ),

  IoQueueWorkItem: family('work', 'work')(upToDispatch, unlessQueued(queueing), ARMS),
  IoQueueWorkItem_unguarded: family('work', 'work')(all(racy, upToDispatch), queueing, RARELY_ARMS),
  ExQueueWorkItem: family('work', 'ex_work')(
    upToDispatch,
    unlessQueued(plain('ExQueueWorkItem')),
    RARELY_ARMS,
  ),
  IoDeleteDevice: family('work')(all(racy, mayWait), (k, _, __, { device }) =>
    k.IoDeleteDevice(device),
  ),

  PsCreateSystemThread: thread(
    mayWait,
    function* (k, routine, { body }) {
      const handle = yield* k.PsCreateSystemThread(routine);
      if (!handle) return;
      yield* body();
      yield* k.ZwWaitForSingleObject(handle);
      yield* k.ZwClose(handle);
    },
    { ...ARMS, ...around({}) },
  ),
  KeDelayExecutionThread: family('thread')(mayBlock, (k) => k.KeDelayExecutionThread(SOON)),

  KeRaiseIrql: family('irql')(
    upToDispatch,
    bracket(
      (k) => k.KeRaiseIrql(k.DISPATCH_LEVEL),
      (k, _, irql) => k.KeLowerIrql(irql),
    ),
    { weight: 3, ...around({ irql: DISPATCH_LEVEL }) },
  ),
  KeGetCurrentProcessorNumber: family('irql')(anywhere, (k) => k.KeGetCurrentProcessorNumber()),
  KeAcquireSpinLock: family('spinlock', 'lock')(
    maySpin,
    bracket(plain('KeAcquireSpinLock'), (k, lock, irql) => k.KeReleaseSpinLock(lock, irql)),
    { weight: 2, ...around({ irql: DISPATCH_LEVEL, spinning: true }) },
  ),
  KeAcquireSpinLockAtDpcLevel: family('spinlock', 'lock')(
    (where) => where.irql === DISPATCH_LEVEL && maySpin(where),
    pair('KeAcquireSpinLockAtDpcLevel', 'KeReleaseSpinLockFromDpcLevel'),
    around({ spinning: true }),
  ),
  // It is taken twice, and released once, before the body.
  acquire_mutex: family('mutex', 'mutex')(
    mayLock,
    function* (k, mutex, { body }) {
      yield* k.KeWaitForSingleObject(mutex);
      yield* k.KeWaitForSingleObject(mutex);
      yield* k.KeReleaseMutex(mutex);
      yield* body();
      yield* k.KeReleaseMutex(mutex);
    },
    around({ holding: true }),
  ),
  ExAcquireFastMutex: family('mutex', 'fast_mutex')(
    mayLock,
    pair('ExAcquireFastMutex', 'ExReleaseFastMutex'),
    around({ irql: APC_LEVEL, holding: true }),
  ),

  KeSetEvent: event(upToDispatch, plain('KeSetEvent'), { weight: 3 }),
  KeResetEvent: event(upToDispatch, plain('KeResetEvent')),
  KePulseEvent: event(upToDispatch, plain('KePulseEvent')),
  poll_event: event(upToDispatch, waiting(0)),
  wait_for_event: event(mayBlock, waiting(SOON)),
  wait_for_event_for_ever: event(all(racy, mayBlock), waiting()),
  WaitAny: event(mayBlock, waitingForBoth('WaitAny')),
  WaitAll: event(mayBlock, waitingForBoth('WaitAll')),
  KeReleaseSemaphore: semaphore(upToDispatch, plain('KeReleaseSemaphore')),
  wait_for_semaphore: semaphore(mayBlock, waiting(SOON)),

  InterlockedXor: interlocked(anywhere, (k, target) => k.InterlockedXor(target, 1)),
  InterlockedExchange: interlocked(anywhere, (k, target) => k.InterlockedExchange(target, 2)),
  InterlockedCompareExchange: interlocked(anywhere, (k, target) =>
    k.InterlockedCompareExchange(target, 1, 0),
  ),
  ...memoryOperations<WindowsApi, Where, Driver>(),
};
