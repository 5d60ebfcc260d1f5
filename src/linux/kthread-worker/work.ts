/** Queueing, flushing and cancelling a `kthread_work`. Each step is one hold of the worker's lock. */
import { flushBy } from '../../../machines/linux/kthread-worker.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt, touch } from '../../engine/allocation.js';
import { deadlineIn, reach } from '../../engine/clock.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import {
  kernelCall,
  type DirectCall,
  type InScenario,
  type KernelCall,
} from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { mightSleep } from '../sched/sleep.js';
import { boundRequeue, enterInterrupt, leaveInterrupt, serveFrom } from '../softirq/sources.js';
import { awaitFlush, flushHint, toWork, toWorker, workerAt } from './worker.js';

type Kind = 'kthread_work' | 'kthread_delayed_work';

const WITH_DELAY = {
  takes: ['kthread_worker', 'kthread_delayed_work', 'number'],
  only: '6.12',
} as const;

const workAt = (k: Context, at: Address): Steps<string> => initialisedAt(k, 'kthread_work', at);

type Initialising<Of extends Kind> = KernelCall<[work: Address, handler: string], void> &
  InScenario<(work: KernelObject<Of>) => Call>;

function initialising<Of extends Kind>(name: string, kind: Of): Initialising<Of> {
  const init: Initialising<Of> = kernelCall(
    name,
    {
      takes: [kind],
      scenario: (work: KernelObject<Of>): Call => perform(init, work, work.setup.handler),
      only: '6.12',
    },
    function* (k, work: Address, handler: string) {
      yield* toWork(yield* createAt(k, 'kthread_work', work), { type: 'INIT', handler });
    },
  );
  return init;
}

/** Sets an item up, with a handler that is given the item. */
export const kthread_init_work = initialising('kthread_init_work', 'kthread_work');
/** Like `kthread_init_work`, for an item with a timer. */
export const kthread_init_delayed_work = initialising(
  'kthread_init_delayed_work',
  'kthread_delayed_work',
);

/** The item remembers its worker, and the kernel follows that pointer even after a destroy. */
function* workerOf(k: Context, work: string): Steps<string | null> {
  const worker = yield* toWork<string | null>(work, { type: 'WORKER?' });
  if (worker !== null) yield* touch(k, worker);
  return worker;
}

/** The timer's function. It drops an item that is being cancelled. */
const expire = procedure('kthread work timer', function* (k, work: string) {
  const expires = yield* toWork<number>(work, { type: 'EXPIRES?' });
  yield* enterInterrupt(k);
  yield* reach(k, expires);
  yield* touch(k, work);
  const worker = (yield* workerOf(k, work))!;
  yield* toWorker(worker, { type: 'REMOVE', entry: work });
  if (yield* toWork<boolean>(work, { type: 'EXPIRE' }))
    yield* toWorker(worker, { type: 'INSERT', entry: work });
  yield* leaveInterrupt(k);
});

function* queue(k: Context, workerAddress: Address, at: Address, delay: Integer): Steps<boolean> {
  const [worker, work] = [yield* workerAt(k, workerAddress), yield* workAt(k, at)];
  const request =
    delay === 0
      ? ({ type: 'QUEUE', worker } as const)
      : ({ type: 'DELAY', worker, expires: yield* deadlineIn(k, Number(delay)) } as const);
  if (!(yield* toWork<boolean>(work, request))) return false;
  yield* boundRequeue(k, work);
  yield* toWorker(worker, { type: delay === 0 ? 'INSERT' : 'DELAY', entry: work });
  if (delay !== 0) yield* serveFrom(k, 'softirq', expire, work);
  return true;
}

/** Puts the item last on the worker's list. Gives false if it is pending, or being cancelled. */
export const kthread_queue_work = kernelCall(
  'kthread_queue_work',
  { takes: ['kthread_worker', 'kthread_work'], only: '6.12' },
  (k, worker: Address, work: Address) => queue(k, worker, work, 0),
);

/** Like `kthread_queue_work`, after that many jiffies. */
export const kthread_queue_delayed_work = kernelCall(
  'kthread_queue_delayed_work',
  WITH_DELAY,
  (k, worker: Address, work: Address, delay: Integer) => queue(k, worker, work, delay),
);

/** The kernel drops the worker's lock for this, and the timer may fire meanwhile. */
function* deleteTimer(k: Context, work: string): Steps {
  yield* toWork(work, { type: 'BEGIN_CANCEL' });
  yield* pause();
  yield* touch(k, work);
  yield* workerOf(k, work);
  yield* toWork(work, { type: 'DELETE_TIMER' });
  yield* toWork(work, { type: 'END_CANCEL' });
}

function* unlink(work: string, worker: string): Steps<boolean> {
  yield* toWorker(worker, { type: 'REMOVE', entry: work });
  return yield* toWork<boolean>(work, { type: 'UNLINK' });
}

/** Queues the item after that many jiffies, in place of a pending run. Gives whether it found one. */
export const kthread_mod_delayed_work = kernelCall(
  'kthread_mod_delayed_work',
  WITH_DELAY,
  function* (k, workerAddress: Address, at: Address, delay: Integer) {
    const work = yield* workAt(k, at);
    const worker = yield* workerOf(k, work);
    if (worker !== null) yield* deleteTimer(k, work);
    if (yield* toWork<boolean>(work, { type: 'CANCELING?' })) return true;
    const wasPending = worker !== null && (yield* unlink(work, worker));
    yield* queue(k, workerAddress, at, delay);
    return wasPending;
  },
);

function* flush(k: Context, work: string, worker: string): Steps {
  const entry = flushBy(k.self.id);
  if (yield* toWorker<boolean>(worker, { type: 'FLUSH_WORK', work, entry }))
    yield* awaitFlush(k, worker);
}

/** Waits for the queued or running instance. It never returns while the item's timer is armed. */
export const kthread_flush_work = kernelCall(
  'kthread_flush_work',
  { takes: ['kthread_work|kthread_delayed_work'], only: '6.12', hint: flushHint },
  function* (k, at: Address) {
    yield* mightSleep(k, 'kthread_flush_work');
    const work = yield* objectAt(k, 'kthread_work', at);
    const worker = yield* workerOf(k, work);
    if (worker !== null) yield* flush(k, work, worker);
  },
);

const cancelling = <Of extends Kind>(
  name: string,
  kind: Of,
): DirectCall<[work: Address], boolean, [Of]> =>
  kernelCall(name, { takes: [kind], only: '6.12', hint: flushHint }, function* (k, at: Address) {
    yield* mightSleep(k, name);
    const work = yield* objectAt(k, 'kthread_work', at);
    const worker = yield* workerOf(k, work);
    if (worker === null) return false;
    if (kind === 'kthread_delayed_work') yield* deleteTimer(k, work);
    const wasPending = yield* unlink(work, worker);
    if ((yield* toWorker<string | null>(worker, { type: 'CURRENT?' })) !== work) return wasPending;
    yield* toWork(work, { type: 'BEGIN_CANCEL' });
    yield* flush(k, work, worker);
    yield* touch(k, work);
    yield* workerOf(k, work);
    yield* toWork(work, { type: 'END_CANCEL' });
    return wasPending;
  });

/** Takes the item off its list, and waits for a running handler. Gives whether it was pending. */
export const kthread_cancel_work_sync = cancelling('kthread_cancel_work_sync', 'kthread_work');
/** Like `kthread_cancel_work_sync`, and it deletes the timer too. */
export const kthread_cancel_delayed_work_sync = cancelling(
  'kthread_cancel_delayed_work_sync',
  'kthread_delayed_work',
);
