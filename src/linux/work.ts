/** Initialising and queueing work items. */
import type { Destination } from '../../machines/linux/delayed-work.js';
import type { Callback } from '../../machines/linux/tasklet.js';
import { DELAYED_WORK_TIMER } from '../../machines/linux/timer.js';
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../engine/allocation.js';
import { deadlineIn } from '../engine/clock.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { nameOf, pause, share } from '../engine/steps.js';
import type { Integer, Value } from '../engine/values.js';
import { toDelayedWork, toTimer, toWork } from './actors.js';
import { TIMER_IRQSAFE } from './constants.js';
import { local_irq_restore, local_irq_save } from './masks.js';
import { checkedCpu, isNew } from './placement.js';
import { queueAt, systemQueue } from './pools.js';
import { callersBase, createTimer } from './timer.js';
import { boundChain } from './vectors.js';
import { enqueue } from './worker.js';

/** A delayed item, its work item and its timer are three actors at one address. */
export const delayOf = (work: string): string => `delayed_work:${nameOf(work)}`;

/** The handler gets `data`, which is the item's address unless given. */
export const INIT_WORK = procedure(
  'INIT_WORK',
  function* (k, work: Address, handler: string, data?: Value) {
    const callback: Callback = { handler, data: data ?? work };
    yield* toWork(yield* createAt(k, 'work', work), { type: 'INIT', callback });
  },
);

export const INIT_DELAYED_WORK = procedure(
  'INIT_DELAYED_WORK',
  function* (k, work: Address, handler: string, data?: Value) {
    yield* INIT_WORK(work, handler, data);
    yield* createTimer(k, work, DELAYED_WORK_TIMER, work, isNew(k) ? TIMER_IRQSAFE : 0);
  },
);

/** Finds an item that the caller is about to look at, which makes the gaps in others' calls show. */
export function* inspect(k: Context, address: Address): Steps<string> {
  const work = yield* initialisedAt(k, 'work', address);
  yield* share(work, k.self.id);
  return work;
}

/** Runs the second half of a call that has just set PENDING. 6.12 keeps interrupts off for it. */
export function* whileOwning<Result>(
  k: Context,
  work: string,
  rest: () => Steps<Result>,
): Steps<Result> {
  const flags = isNew(k) ? yield* local_irq_save() : undefined;
  yield* pause('soft', work);
  const result = yield* rest();
  if (flags !== undefined) yield* local_irq_restore(flags);
  return result;
}

export function* queueOrDelay(
  k: Context,
  work: string,
  destination: Destination,
  delay: Integer,
): Steps {
  const { queue, cpu } = destination;
  if (Number(delay) === 0) return yield* enqueue(queue, work, cpu);
  const timer = yield* initialisedAt(k, 'timer', k.space.addressOf(work));
  const expires = yield* deadlineIn(k, Number(delay));
  yield* toDelayedWork(delayOf(work), { type: 'DELAY', work, destination });
  yield* toTimer(timer, { type: 'UNPIN' });
  if (cpu !== null) return yield* toTimer(timer, { type: 'ADD_ON', expires, base: cpu });
  yield* toTimer(timer, { type: 'ADD', expires, base: yield* callersBase(false) });
}

export const queueAfterDelay = procedure('delayed work', function* (k, address: Address) {
  yield* pause('soft', k.space.actorAt('work', address));
  const work = yield* objectAt(k, 'work', address);
  yield* share(work, k.self.id);
  const { queue, cpu } = yield* toDelayedWork<Destination>(delayOf(work), { type: 'EXPIRE' });
  yield* enqueue(queue, work, cpu);
});

export function* destinationOf(k: Context, cpu: number | null, queue: Address): Steps<Destination> {
  return { queue: yield* queueAt(k, queue), cpu: cpu === null ? null : checkedCpu(k, cpu) };
}

const request = procedure(
  'queue',
  function* (k, cpu: number | null, queue: Address, address: Address, delay: Integer) {
    const work = yield* inspect(k, address);
    if (!(yield* toWork<boolean>(work, { type: 'CLAIM' }))) return false;
    if (Number(delay) === 0) yield* boundChain(k, nameOf(work));
    const destination = yield* destinationOf(k, cpu, queue);
    yield* whileOwning(k, work, () => queueOrDelay(k, work, destination, delay));
    return true;
  },
);

export const queue_work = procedure('queue_work', (_, queue: Address, work: Address) =>
  request(null, queue, work, 0),
);

export const queue_work_on = procedure(
  'queue_work_on',
  (_, cpu: number, queue: Address, work: Address) => request(cpu, queue, work, 0),
);

export const queue_delayed_work = procedure(
  'queue_delayed_work',
  (_, queue: Address, work: Address, delay: Integer) => request(null, queue, work, delay),
);

export const queue_delayed_work_on = procedure(
  'queue_delayed_work_on',
  (_, cpu: number, queue: Address, work: Address, delay: Integer) =>
    request(cpu, queue, work, delay),
);

export const schedule_work = procedure('schedule_work', (k, work: Address) =>
  request(null, systemQueue(k), work, 0),
);

export const schedule_work_on = procedure('schedule_work_on', (k, cpu: number, work: Address) =>
  request(cpu, systemQueue(k), work, 0),
);

export const schedule_delayed_work = procedure(
  'schedule_delayed_work',
  (k, work: Address, delay: Integer) => request(null, systemQueue(k), work, delay),
);

export const schedule_delayed_work_on = procedure(
  'schedule_delayed_work_on',
  (k, cpu: number, work: Address, delay: Integer) => request(cpu, systemQueue(k), work, delay),
);

function* isPending(k: Context, address: Address): Steps<boolean> {
  const work = yield* objectAt(k, 'work', address);
  yield* share(work, k.self.id);
  return yield* toWork<boolean>(work, { type: 'PENDING?' });
}

export const work_pending = procedure('work_pending', isPending);
export const delayed_work_pending = procedure('delayed_work_pending', isPending);
