/** Cancelling, disabling and flushing one work item. */
import type { Destination } from '../../../machines/linux/delayed-work.js';
import type { Home } from '../../../machines/linux/work.js';
import type { Job } from '../../../machines/linux/worker.js';
import type { Flush } from '../../../machines/linux/worklist.js';
import type { Address } from '../../engine/address-space.js';
import { initialisedAt, objectAt } from '../../engine/allocation.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { nameOf, pause, share, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { isNew } from '../cpu/placement.js';
import { isWorker, mightSleep, sleep, spinFor, toWorker } from '../sched/sleep.js';
import { boundChain } from '../softirq/vectors.js';
import { del_timer, del_timer_sync } from '../timer/calls.js';
import { attributesOf, poolsOf, toDelayedWork, toPool, touchQueue, toWork } from './pools.js';
import { delayOf, destinationOf, inspect, queueOrDelay, whileOwning } from './work.js';
import { enqueue } from './worker.js';

const NEW = { only: '6.12' } as const;
const ON_WORK = { takes: ['work|delayed_work'], symmetric: true } as const;
const ON_DELAYED = { takes: ['delayed_work'], symmetric: true } as const;

type Target = typeof ON_WORK | typeof ON_DELAYED;
type OnItem<On extends Target> = DirectCall<[work: Address], boolean, On['takes']>;

export const flushHint = onHang(
  'A flush or cancel waits for handlers: none may wait for the caller, or requeue itself for ever.',
);

const homeOf = (work: string): Steps<Home | null> => toWork<Home | null>(work, { type: 'HOME?' });

/** Takes PENDING from whoever has it, and gives whether anyone did. It spins while it cannot. */
const grab = procedure('grab', function* (k, work: string, delayed: boolean) {
  if (delayed && (yield* del_timer(k.space.addressOf(work)))) {
    yield* toDelayedWork(delayOf(work), { type: 'CANCEL' });
    return true;
  }
  if ((yield* toWork<string>(work, { type: 'GRAB' })) === 'idle') return false;
  yield* toPool((yield* homeOf(work))!.pool, { type: 'CANCEL', work });
  return true;
});

/** Waits for the runs that a barrier would now be put behind, and gives whether there were any. */
export const flushPools = procedure(
  'flush',
  function* (k, pools: string[], flush: Flush, spins: boolean) {
    const flusher = k.self.id;
    const marked: string[] = [];
    for (const pool of pools)
      if (yield* toPool<boolean>(pool, { type: 'BARRIER', flush, flusher })) marked.push(pool);
    if (marked.length === 0) return false;
    function* attempt(): Steps<boolean> {
      for (const pool of marked)
        if (!(yield* toPool<boolean>(pool, { type: 'FLUSHED?', flusher }))) return false;
      return true;
    }
    const wait = { attempt, on: 'work' in flush ? flush.work : undefined };
    yield* spins ? spinFor(wait) : sleep(k, wait);
    return true;
  },
);

/** Memory may be freed only by an item that runs, so such an item must not wait for one that needs memory to start. */
export function* checkFlushDependency(k: Context, queue: string): Steps {
  if (!isNew(k) || !isWorker(k)) return;
  const own = (yield* toWorker<Job>(k.self.actor, { type: 'JOB?' })).queue;
  if ((yield* attributesOf(k, own)).reclaim !== 'WQ_MEM_RECLAIM') return;
  if (!(yield* attributesOf(k, queue)).reclaim)
    yield* warn(
      'api-misuse',
      `runs on ${nameOf(own)}, which is WQ_MEM_RECLAIM, and flushes ${nameOf(queue)}, which is not`,
    );
}

/** A flush, as against the wait in a cancel. */
function* flushOnRequest(k: Context, work: string): Steps<boolean> {
  const home = isWorker(k) ? yield* homeOf(work) : null;
  const waited = yield* flushItem(k, work);
  if (home && waited) yield* checkFlushDependency(k, home.queue);
  return waited;
}

function* flushItem(k: Context, work: string, spins = false): Steps<boolean> {
  const home = yield* homeOf(work);
  if (!home) return false;
  if (!isNew(k)) yield* touchQueue(k, home.queue);
  return yield* flushPools([home.pool], { work, runningOnly: false }, spins);
}

/** Grabs PENDING, changes the count of disables, and lets go. */
const recount = procedure(
  'cancel',
  function* (k, address: Address, delayed: boolean, change: 'DISABLE' | 'ENABLE' | null) {
    const work = yield* objectAt(k, 'work', address);
    yield* share(work, k.self.id);
    const wasPending = yield* grab(work, delayed);
    return yield* whileOwning(k, work, function* () {
      if (change) yield* toWork(work, { type: change });
      yield* toWork(work, { type: 'RELEASE' });
      return change === 'ENABLE'
        ? !(yield* toWork<boolean>(work, { type: 'DISABLED?' }))
        : wasPending;
    });
  },
);

const recounting = <On extends Target>(
  name: string,
  on: On,
  change: 'DISABLE' | 'ENABLE' | null,
): OnItem<On> =>
  kernelCall<[work: Address], boolean, On['takes']>(name, { ...on, ...NEW }, (_, work) =>
    recount(work, on === ON_DELAYED, change),
  );

/** Takes the item off its queue, without waiting for a running handler. Gives whether it was pending. */
export const cancel_work = recounting('cancel_work', ON_WORK, null);
/** Like `cancel_work`, and the item cannot be queued until `enable_work`. It nests. */
export const disable_work = recounting('disable_work', ON_WORK, 'DISABLE');
/** Like `disable_work`, and it stops the timer. */
export const disable_delayed_work = recounting('disable_delayed_work', ON_DELAYED, 'DISABLE');
/** Undoes one `disable_work`. Gives whether that was the last. */
export const enable_work = recounting('enable_work', ON_WORK, 'ENABLE');
/** Undoes one `disable_delayed_work`. Gives whether that was the last. */
export const enable_delayed_work = recounting('enable_delayed_work', ON_DELAYED, 'ENABLE');

/** In 2.6.31 this stops only the timer: an item that is already on a list still runs. */
function* stopDelay(k: Context, address: Address, deletion: typeof del_timer): Steps<boolean> {
  const work = yield* objectAt(k, 'work', address);
  yield* share(work, k.self.id);
  if (!(yield* deletion(address))) return false;
  yield* toDelayedWork(delayOf(work), { type: 'CANCEL' });
  yield* whileOwning(k, work, () => toWork(work, { type: 'RELEASE' }));
  return true;
}

/** Like `cancel_work`, and it stops the timer. In 2.6.31 it stops only the timer. */
export const cancel_delayed_work = kernelCall(
  'cancel_delayed_work',
  ON_DELAYED,
  (k, work: Address) => (isNew(k) ? recount(work, true, null) : stopDelay(k, work, del_timer_sync)),
);

/** Like `cancel_delayed_work`, without waiting for the timer's handler. */
export const __cancel_delayed_work = kernelCall(
  '__cancel_delayed_work',
  { ...ON_DELAYED, only: '2.6.31' },
  (k, work: Address) => stopDelay(k, work, del_timer),
);

function* disableAndWait(
  k: Context,
  name: string,
  address: Address,
  delayed: boolean,
): Steps<boolean> {
  const work = yield* inspect(k, address);
  const home = yield* homeOf(work);
  const isBh = home !== null && nameOf(home.pool).startsWith('bh/');
  if (!isBh) yield* mightSleep(k, name);
  else if (k.self.level === 'hardirq') yield* warn('api-misuse', `calls ${name}() in a hard IRQ`);
  const wasPending = yield* recount(address, delayed, 'DISABLE');
  yield* pause('soft', work);
  yield* flushItem(k, work, isBh);
  return wasPending;
}

function* cancelAndWait(
  k: Context,
  name: string,
  address: Address,
  delayed: boolean,
): Steps<boolean> {
  if (isNew(k)) {
    const wasPending = yield* disableAndWait(k, name, address, delayed);
    yield* pause();
    yield* recount(address, false, 'ENABLE');
    return wasPending;
  }
  yield* mightSleep(k, name);
  const work = yield* inspect(k, address);
  const wasPending = yield* grab(work, delayed);
  const home = yield* homeOf(work);
  if (home) yield* touchQueue(k, home.queue);
  for (const pool of home ? poolsOf(k, home.queue, yield* attributesOf(k, home.queue)) : []) {
    yield* pause('soft');
    yield* flushPools([pool], { work, runningOnly: true }, false);
  }
  yield* pause();
  yield* toWork(work, { type: 'RELEASE' });
  return wasPending;
}

const waiting = <On extends Target>(
  name: string,
  on: On,
  how: typeof cancelAndWait,
  only?: '6.12',
): OnItem<On> =>
  kernelCall<[work: Address], boolean, On['takes']>(
    name,
    { ...on, only, hint: flushHint },
    (k, work) => how(k, name, work, on === ON_DELAYED),
  );

/** Takes the item off its queue and waits for its handler, even one that requeues itself. */
export const cancel_work_sync = waiting('cancel_work_sync', ON_WORK, cancelAndWait);
/** Like `cancel_work_sync`, and it stops the timer. */
export const cancel_delayed_work_sync = waiting(
  'cancel_delayed_work_sync',
  ON_DELAYED,
  cancelAndWait,
);
/** Like `cancel_work_sync`, and the item cannot be queued until `enable_work`. */
export const disable_work_sync = waiting('disable_work_sync', ON_WORK, disableAndWait, '6.12');
/** Like `disable_work_sync`, and it stops the timer. */
export const disable_delayed_work_sync = waiting(
  'disable_delayed_work_sync',
  ON_DELAYED,
  disableAndWait,
  '6.12',
);

/** Waits for the run that is queued or in progress, and no later one. Gives whether there was one. */
export const flush_work = kernelCall(
  'flush_work',
  { ...ON_WORK, hint: flushHint },
  function* (k, work: Address) {
    yield* mightSleep(k, 'flush_work');
    return yield* flushOnRequest(k, yield* inspect(k, work));
  },
);

/** Queues the item now if it waits for its timer, and then flushes it. */
export const flush_delayed_work = kernelCall(
  'flush_delayed_work',
  { ...ON_DELAYED, hint: flushHint, ...NEW },
  function* (k, address: Address) {
    const work = yield* inspect(k, address);
    if (yield* del_timer_sync(address)) {
      const { queue, cpu } = yield* toDelayedWork<Destination>(delayOf(work), { type: 'CANCEL' });
      yield* whileOwning(k, work, () => enqueue(queue, work, cpu));
    }
    yield* pause();
    yield* mightSleep(k, 'flush_delayed_work');
    return yield* flushOnRequest(k, work);
  },
);

function* modify(
  k: Context,
  cpu: number | null,
  queue: Address,
  address: Address,
  delay: Integer,
): Steps<boolean> {
  const work = yield* inspect(k, address);
  yield* initialisedAt(k, 'timer', address);
  const destination = yield* destinationOf(k, cpu, queue);
  if (Number(delay) === 0) yield* boundChain(k, nameOf(work));
  const wasPending = yield* grab(work, true);
  yield* whileOwning(k, work, function* () {
    if (yield* toWork<boolean>(work, { type: 'DISABLED?' }))
      yield* toWork(work, { type: 'RELEASE' });
    else yield* queueOrDelay(k, work, destination, delay);
  });
  return wasPending;
}

/** Like `queue_delayed_work`, and a pending item gets the new delay. Gives whether it was pending. */
export const mod_delayed_work = kernelCall(
  'mod_delayed_work',
  { takes: ['workqueue', 'delayed_work', 'number'], symmetric: true, ...NEW },
  (k, queue: Address, work: Address, delay: Integer) => modify(k, null, queue, work, delay),
);

/** Like `mod_delayed_work`, on that CPU. */
export const mod_delayed_work_on = kernelCall(
  'mod_delayed_work_on',
  { takes: ['number', 'workqueue', 'delayed_work', 'number'], ...NEW },
  (k, cpu: number, queue: Address, work: Address, delay: Integer) =>
    modify(k, cpu, queue, work, delay),
);
