/** Creating, flushing and destroying whole queues. */
import type { Attributes } from '../../../machines/linux/workqueue.js';
import type { Address } from '../../engine/address-space.js';
import { allocateAs, allocationFails, owe, release, repay } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, nameOf, pause } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { create, kernelCall } from '../../primitive/call.js';
import type { Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { isNew } from '../cpu/placement.js';
import { ENOMEM } from '../errno.js';
import { later } from '../later.js';
import { mightSleep, perhapsSleep, waitFor } from '../sched/sleep.js';
import { checkFlushDependency, flush_work, flushHint, flushPools } from './cancel.js';
import { hasPoolPerItem, visitPools } from './dedicated.js';
import {
  WQ_BH,
  WQ_CPU_INTENSIVE,
  WQ_HIGHPRI,
  WQ_MEM_RECLAIM,
  WQ_PERCPU,
  WQ_POWER_EFFICIENT,
  WQ_UNBOUND,
} from './flags.js';
import {
  attributesOf,
  isSystemQueue,
  PER_CPU,
  poolsOf,
  queueAt,
  systemQueue,
  toPool,
  toWorkqueue,
} from './pools.js';
import { INIT_WORK, schedule_work_on } from './work.js';

type Created = Call<KernelObject<'workqueue'> | null>;

const CREATES = { takes: ['string'], symmetric: true } as const;
const ON_QUEUE = { takes: ['workqueue'], symmetric: true, hint: flushHint } as const;

export const queueLeak = (queue: string): string =>
  `the workqueue ${nameOf(queue)} is never destroyed`;

/** Gives the queue, or 0 if there is no memory. */
function* createQueue(
  k: Context,
  call: string,
  name: string,
  attributes: Partial<Attributes>,
): Steps<Address> {
  yield* perhapsSleep(k, call);
  if (yield* allocationFails(k)) return 0;
  const layout = {
    name: `wq(${isSystemQueue(name) ? `own ${name}` : name})`,
    storage: 'kernel',
  } as const;
  const address = yield* allocateAs(k, layout, 8, true);
  const queue = yield* queueAt(k, address);
  yield* toWorkqueue(queue, { type: 'CREATE', attributes: { ...PER_CPU, ...attributes } });
  yield* owe(queueLeak(queue));
  return address;
}

const SERIAL: Partial<Attributes> = { type: 'unbound', maxActive: 1 };

const reclaimIn = (flags: number): Partial<Attributes> =>
  flags & WQ_MEM_RECLAIM ? { reclaim: 'WQ_MEM_RECLAIM' } : {};

/** One of the kernel's own queues, by its name. */
export const system_workqueue = kernelCall(
  'system_workqueue',
  { symmetric: true, entry: 'local', show: () => null },
  function* (k, name: string) {
    return systemQueue(k, name);
  },
);

/** Makes a queue that runs one item at a time on each CPU. */
export const create_workqueue = kernelCall(
  'create_workqueue',
  { ...CREATES, scenario: (name: string): Created => create(create_workqueue, name) },
  (k, name: string) =>
    createQueue(k, 'create_workqueue', name, { maxActive: 1, reclaim: 'legacy' }),
);

/** Makes a queue that runs one item at a time, in order. */
export const create_singlethread_workqueue = kernelCall(
  'create_singlethread_workqueue',
  { ...CREATES, scenario: (name: string): Created => create(create_singlethread_workqueue, name) },
  (k, name: string) =>
    createQueue(k, 'create_singlethread_workqueue', name, { ...SERIAL, reclaim: 'legacy' }),
);

/** The newer form of `create_singlethread_workqueue`. */
export const alloc_ordered_workqueue = kernelCall(
  'alloc_ordered_workqueue',
  {
    ...CREATES,
    scenario: (...args: [name: string, flags?: number]): Created =>
      create(alloc_ordered_workqueue, ...args),
    only: '6.12',
  },
  (k, name: string, flags: number = 0) =>
    createQueue(k, 'alloc_ordered_workqueue', name, { ...SERIAL, ...reclaimIn(flags) }),
);

/** Makes a queue with those `WQ_` flags. A `maxActive` of 0 means the default. */
export const alloc_workqueue = kernelCall(
  'alloc_workqueue',
  {
    ...CREATES,
    scenario: (...args: [name: string, flags?: number, maxActive?: number]): Created =>
      create(alloc_workqueue, ...args),
    only: '6.12',
  },
  function* (k, name: string, flags: number = 0, maxActive: number = 0) {
    if (flags & WQ_PERCPU) later(k, 'WQ_PERCPU');
    const type =
      flags & WQ_BH ? 'bh' : flags & (WQ_UNBOUND | WQ_POWER_EFFICIENT) ? 'unbound' : 'percpu';
    if (type === 'bh' && (maxActive !== 0 || flags & ~(WQ_BH | WQ_HIGHPRI | WQ_PERCPU)))
      yield* fail(
        'api-misuse',
        'gives a WQ_BH queue a max_active, or a flag other than WQ_HIGHPRI',
      );
    return yield* createQueue(k, 'alloc_workqueue', name, {
      type,
      maxActive: Math.min(maxActive > 0 ? maxActive : PER_CPU.maxActive, 512),
      ordered: type !== 'unbound',
      highpri: (flags & WQ_HIGHPRI) !== 0,
      cpuIntensive: (flags & WQ_CPU_INTENSIVE) !== 0,
      ...reclaimIn(flags),
    });
  },
);

function* open(
  k: Context,
  call: string,
  address: Address,
): Steps<[queue: string, pools: string[]]> {
  yield* mightSleep(k, call);
  const queue = yield* queueAt(k, address);
  yield* checkFlushDependency(k, queue);
  return [queue, poolsOf(k, queue, yield* attributesOf(k, queue))];
}

function* flush(k: Context, call: string, address: Address): Steps {
  const [queue, pools] = yield* open(k, call, address);
  if (hasPoolPerItem(k, yield* attributesOf(k, queue)))
    return yield* visitPools(k, queue, ['BARRIER', 'FLUSHED?']);
  if (isNew(k)) return void (yield* flushPools(pools, { queue }, false));
  for (const pool of pools) {
    if (pool !== pools[0]) yield* pause();
    yield* flushPools([pool], { queue }, false);
  }
}

/** Waits for the items that are on the queue now. A delayed one is not, until its timer fires. */
export const flush_workqueue = kernelCall('flush_workqueue', ON_QUEUE, (k, queue: Address) =>
  flush(k, 'flush_workqueue', queue),
);

/** `flush_workqueue` on `system_wq`. */
export const flush_scheduled_work = kernelCall(
  'flush_scheduled_work',
  { takes: [], symmetric: true, hint: flushHint },
  (k) => flush(k, 'flush_scheduled_work', systemQueue(k)),
);

function* drain(k: Context, queue: string, pools: string[]): Steps {
  function* attempt(): Steps<boolean> {
    for (const pool of pools)
      if ((yield* toPool<{ all: number }>(pool, { type: 'COUNT?', queue })).all > 0) return false;
    return true;
  }
  yield* toWorkqueue(queue, { type: 'DRAIN' });
  if (hasPoolPerItem(k, yield* attributesOf(k, queue)))
    yield* visitPools(k, queue, ['drained', 'still drained']);
  else yield* waitFor(k, { attempt });
}

/** Waits until the queue is empty. Meanwhile only its own handlers may queue on it. */
export const drain_workqueue = kernelCall(
  'drain_workqueue',
  { ...ON_QUEUE, only: '6.12' },
  function* (k, address: Address) {
    const [queue, pools] = yield* open(k, 'drain_workqueue', address);
    yield* drain(k, queue, pools);
    yield* toWorkqueue(queue, { type: 'DRAINED' });
  },
);

/** Drains the queue and frees it. It does not stop the timer of a delayed item. */
export const destroy_workqueue = kernelCall(
  'destroy_workqueue',
  ON_QUEUE,
  function* (k, address: Address) {
    const [queue, pools] = yield* open(k, 'destroy_workqueue', address);
    if (isSystemQueue(nameOf(queue)))
      yield* fail('api-misuse', `destroys the kernel's own queue ${nameOf(queue)}`);
    if (isNew(k)) yield* drain(k, queue, pools);
    for (const pool of isNew(k) ? [] : pools) {
      yield* flushPools([pool], { queue }, false);
      yield* waitFor(k, { attempt: () => toPool<boolean>(pool, { type: 'STOP' }) });
      yield* pause();
    }
    yield* release(k.space.blockAt(address)!);
    yield* toWorkqueue(queue, { type: 'DESTROY' });
    yield* repay(queueLeak(queue));
  },
);

/** Runs a handler as a work item on every CPU, and waits for them all. */
export const schedule_on_each_cpu = kernelCall(
  'schedule_on_each_cpu',
  { takes: ['handler'] },
  function* (k, handler: string) {
    yield* perhapsSleep(k, 'schedule_on_each_cpu');
    if (yield* allocationFails(k)) return -ENOMEM;
    const { cpus } = k.config;
    const layout = {
      name: `each_cpu(${handler})`,
      storage: 'kernel',
      path: (cpu: number) => `[${cpu}]`,
    } as const;
    const works = yield* allocateAs(k, layout, cpus, true);
    for (const cpu of range(cpus)) {
      yield* INIT_WORK(works + cpu, handler);
      yield* schedule_work_on(cpu, works + cpu);
      yield* pause();
    }
    for (const cpu of range(cpus)) yield* flush_work(works + cpu);
    yield* release(k.space.blockAt(works)!);
    return 0;
  },
);
