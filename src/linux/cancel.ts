/** Cancelling, disabling and flushing one work item. */
import type { Destination } from '../../machines/linux/delayed-work.js';
import type { Home } from '../../machines/linux/work.js';
import type { Flush } from '../../machines/linux/worklist.js';
import type { Address } from '../engine/address-space.js';
import { initialisedAt, objectAt } from '../engine/allocation.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { nameOf, pause, share, warn } from '../engine/steps.js';
import type { Integer } from '../engine/values.js';
import { toDelayedWork, toPool, toWork } from './actors.js';
import { isNew } from './placement.js';
import { attributesOf, poolsOf, touchQueue } from './pools.js';
import { mightSleep, sleep, spinFor } from './sleep.js';
import { del_timer, del_timer_sync } from './timer.js';
import { boundChain } from './vectors.js';
import { delayOf, destinationOf, inspect, queueOrDelay, whileOwning } from './work.js';
import { enqueue } from './worker.js';

const NEW: ProcedureOptions = { only: '6.12' };

type OnWork<Result = boolean> = Procedure<[work: Address], Result>;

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

const recounting = (name: string, delayed: boolean, change: 'DISABLE' | 'ENABLE' | null): OnWork =>
  procedure(name, (_, work: Address) => recount(work, delayed, change), NEW);

export const cancel_work = recounting('cancel_work', false, null);
export const disable_work = recounting('disable_work', false, 'DISABLE');
export const disable_delayed_work = recounting('disable_delayed_work', true, 'DISABLE');
export const enable_work = recounting('enable_work', false, 'ENABLE');
export const enable_delayed_work = recounting('enable_delayed_work', true, 'ENABLE');

/** In 2.6.31 this stops only the timer: an item that is already on a list still runs. */
function* stopDelay(k: Context, address: Address, deletion: OnWork<number>): Steps<boolean> {
  const work = yield* objectAt(k, 'work', address);
  yield* share(work, k.self.id);
  if (!(yield* deletion(address))) return false;
  yield* toDelayedWork(delayOf(work), { type: 'CANCEL' });
  yield* whileOwning(k, work, () => toWork(work, { type: 'RELEASE' }));
  return true;
}

export const cancel_delayed_work = procedure('cancel_delayed_work', (k, work: Address) =>
  isNew(k) ? recount(work, true, null) : stopDelay(k, work, del_timer_sync),
);

export const __cancel_delayed_work = procedure(
  '__cancel_delayed_work',
  (k, work: Address) => stopDelay(k, work, del_timer),
  {
    only: '2.6.31',
  },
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

const waiting = (
  name: string,
  how: typeof cancelAndWait,
  delayed: boolean,
  options?: ProcedureOptions,
): OnWork => procedure(name, (k, work: Address) => how(k, name, work, delayed), options);

export const cancel_work_sync = waiting('cancel_work_sync', cancelAndWait, false);
export const cancel_delayed_work_sync = waiting('cancel_delayed_work_sync', cancelAndWait, true);
export const disable_work_sync = waiting('disable_work_sync', disableAndWait, false, NEW);
export const disable_delayed_work_sync = waiting(
  'disable_delayed_work_sync',
  disableAndWait,
  true,
  NEW,
);

export const flush_work = procedure('flush_work', function* (k, work: Address) {
  yield* mightSleep(k, 'flush_work');
  return yield* flushItem(k, yield* inspect(k, work));
});

export const flush_delayed_work = procedure(
  'flush_delayed_work',
  function* (k, address: Address) {
    const work = yield* inspect(k, address);
    if (yield* del_timer_sync(address)) {
      const { queue, cpu } = yield* toDelayedWork<Destination>(delayOf(work), { type: 'CANCEL' });
      yield* whileOwning(k, work, () => enqueue(queue, work, cpu));
    }
    yield* pause();
    yield* mightSleep(k, 'flush_delayed_work');
    return yield* flushItem(k, work);
  },
  NEW,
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

export const mod_delayed_work = procedure(
  'mod_delayed_work',
  (k, queue: Address, work: Address, delay: Integer) => modify(k, null, queue, work, delay),
  NEW,
);

export const mod_delayed_work_on = procedure(
  'mod_delayed_work_on',
  (k, cpu: number, queue: Address, work: Address, delay: Integer) =>
    modify(k, cpu, queue, work, delay),
  NEW,
);
