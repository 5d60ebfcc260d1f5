/** Initialising and queueing work items. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Destination } from '../../../machines/linux/delayed-work.js';
import type { Callback } from '../../../machines/linux/tasklet.js';
import { DELAYED_WORK_TIMER } from '../../../machines/linux/timer.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../../engine/allocation.js';
import { deadlineIn } from '../../engine/clock.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { nameOf, pause, share } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { local_irq_restore, local_irq_save } from '../cpu/calls.js';
import { checkedCpu, isNew } from '../cpu/placement.js';
import { boundChain } from '../softirq/vectors.js';
import { callersBase, createTimer, TIMER_IRQSAFE, toTimer } from '../timer/calls.js';
import { enrol } from './dedicated.js';
import { WORK_CPU_UNBOUND } from './flags.js';
import { queueAt, systemQueue, toDelayedWork, toWork } from './pools.js';
import { enqueue } from './worker.js';

/** A delayed item begins with a work item, so it can stand for one. */
export const WORK = 'work|delayed_work';

/** A delayed item, its work item and its timer are three actors at one address. */
export const delayOf = (work: string): string => `delayed_work:${nameOf(work)}`;

/** Sets an item up. Its handler gets `data`, which is the item's address unless given. */
export const INIT_WORK = kernelCall(
  'INIT_WORK',
  {
    takes: [WORK],
    symmetric: true,
    scenario: (work: KernelObject<'work'>): Call => perform(INIT_WORK, work, work.setup.handler),
  },
  function* (k, work: Address, handler: string, data?: Value) {
    const callback: Callback = { handler, data: data ?? work };
    const actor = yield* createAt(k, 'work', work);
    yield* toWork(actor, { type: 'INIT', callback });
    if (k.config.dedicated) yield* enrol(k, actor);
  },
);

/** Sets a delayed item up, with its timer. */
export const INIT_DELAYED_WORK = kernelCall(
  'INIT_DELAYED_WORK',
  {
    takes: ['delayed_work'],
    symmetric: true,
    scenario: (work: KernelObject<'delayed_work'>): Call =>
      perform(INIT_DELAYED_WORK, work, work.setup.handler),
  },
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
  if (cpu !== null) needsRealCpus(k, 'a timer is given a CPU');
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
  return {
    queue: yield* queueAt(k, queue),
    cpu: cpu === null || cpu === WORK_CPU_UNBOUND ? null : checkedCpu(k, cpu),
  };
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

/** Has the handler run once in a worker thread. Gives false if the item was pending already. */
export const queue_work = kernelCall(
  'queue_work',
  { takes: ['workqueue', WORK], symmetric: true },
  (_, queue: Address, work: Address) => request(null, queue, work, 0),
);

/** Like `queue_work`, on that CPU. */
export const queue_work_on = kernelCall(
  'queue_work_on',
  { takes: ['number', 'workqueue', WORK] },
  (_, cpu: number, queue: Address, work: Address) => request(cpu, queue, work, 0),
);

/** Like `queue_work`, after that many jiffies. */
export const queue_delayed_work = kernelCall(
  'queue_delayed_work',
  { takes: ['workqueue', 'delayed_work', 'number'], symmetric: true },
  (_, queue: Address, work: Address, delay: Integer) => request(null, queue, work, delay),
);

/** Like `queue_delayed_work`, on that CPU. */
export const queue_delayed_work_on = kernelCall(
  'queue_delayed_work_on',
  { takes: ['number', 'workqueue', 'delayed_work', 'number'] },
  (_, cpu: number, queue: Address, work: Address, delay: Integer) =>
    request(cpu, queue, work, delay),
);

/** `queue_work` on `system_wq`. */
export const schedule_work = kernelCall(
  'schedule_work',
  { takes: [WORK], symmetric: true },
  (k, work: Address) => request(null, systemQueue(k), work, 0),
);

/** `queue_work_on` on `system_wq`. */
export const schedule_work_on = kernelCall(
  'schedule_work_on',
  { takes: ['number', WORK] },
  (k, cpu: number, work: Address) => request(cpu, systemQueue(k), work, 0),
);

/** `queue_delayed_work` on `system_wq`. */
export const schedule_delayed_work = kernelCall(
  'schedule_delayed_work',
  { takes: ['delayed_work', 'number'], symmetric: true },
  (k, work: Address, delay: Integer) => request(null, systemQueue(k), work, delay),
);

/** `queue_delayed_work_on` on `system_wq`. */
export const schedule_delayed_work_on = kernelCall(
  'schedule_delayed_work_on',
  { takes: ['number', 'delayed_work', 'number'] },
  (k, cpu: number, work: Address, delay: Integer) => request(cpu, systemQueue(k), work, delay),
);

function* isPending(k: Context, address: Address): Steps<boolean> {
  const work = yield* objectAt(k, 'work', address);
  yield* share(work, k.self.id);
  return yield* toWork<boolean>(work, { type: 'PENDING?' });
}

/** Gives whether the item is queued. It is not while its handler runs. */
export const work_pending = kernelCall(
  'work_pending',
  { takes: [WORK], symmetric: true },
  isPending,
);

/** Gives whether the item is queued, or waits for its timer. */
export const delayed_work_pending = kernelCall(
  'delayed_work_pending',
  { takes: ['delayed_work'], symmetric: true },
  isPending,
);
