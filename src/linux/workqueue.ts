/** Creating, flushing and destroying whole queues. */
import type { Attributes } from '../../machines/linux/workqueue.js';
import type { Address } from '../engine/address-space.js';
import { allocateAs, allocationFails, owe, release, repay } from '../engine/allocation.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { fail, nameOf, pause } from '../engine/steps.js';
import { range } from '../engine/values.js';
import { toPool, toWorkqueue } from './actors.js';
import { flush_work, flushPools } from './cancel.js';
import { ENOMEM, WQ_BH, WQ_CPU_INTENSIVE, WQ_HIGHPRI, WQ_UNBOUND } from './constants.js';
import { isNew } from './placement.js';
import { attributesOf, isSystemQueue, PER_CPU, poolsOf, queueAt, systemQueue } from './pools.js';
import { mightSleep, perhapsSleep, waitFor } from './sleep.js';
import { INIT_WORK, schedule_work_on } from './work.js';

export const debtOf = (queue: string): string =>
  `the workqueue ${nameOf(queue)} is never destroyed`;

/** Gives the queue, or 0 if there is no memory. */
function* create(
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
  yield* owe(debtOf(queue));
  return address;
}

const SERIAL: Partial<Attributes> = { type: 'unbound', maxActive: 1 };

export const create_workqueue = procedure('create_workqueue', (k, name: string) =>
  create(k, 'create_workqueue', name, { maxActive: 1 }),
);

export const create_singlethread_workqueue = procedure(
  'create_singlethread_workqueue',
  (k, name: string) => create(k, 'create_singlethread_workqueue', name, SERIAL),
);

export const alloc_ordered_workqueue = procedure(
  'alloc_ordered_workqueue',
  (k, name: string, _flags?: number) => create(k, 'alloc_ordered_workqueue', name, SERIAL),
  { only: '6.12' },
);

export const alloc_workqueue = procedure(
  'alloc_workqueue',
  function* (k, name: string, flags: number = 0, maxActive: number = 0) {
    const type = flags & WQ_BH ? 'bh' : flags & WQ_UNBOUND ? 'unbound' : 'percpu';
    if (type === 'bh' && (maxActive !== 0 || flags & ~(WQ_BH | WQ_HIGHPRI)))
      yield* fail(
        'api-misuse',
        'gives a WQ_BH queue a max_active, or a flag other than WQ_HIGHPRI',
      );
    return yield* create(k, 'alloc_workqueue', name, {
      type,
      maxActive: Math.min(maxActive > 0 ? maxActive : PER_CPU.maxActive, 512),
      ordered: type !== 'unbound',
      highpri: (flags & WQ_HIGHPRI) !== 0,
      cpuIntensive: (flags & WQ_CPU_INTENSIVE) !== 0,
    });
  },
  { only: '6.12' },
);

function* open(
  k: Context,
  call: string,
  address: Address,
): Steps<[queue: string, pools: string[]]> {
  yield* mightSleep(k, call);
  const queue = yield* queueAt(k, address);
  return [queue, poolsOf(k, queue, yield* attributesOf(k, queue))];
}

function* flush(k: Context, call: string, address: Address): Steps {
  const [queue, pools] = yield* open(k, call, address);
  if (isNew(k)) return void (yield* flushPools(pools, { queue }, false));
  for (const pool of pools) {
    if (pool !== pools[0]) yield* pause();
    yield* flushPools([pool], { queue }, false);
  }
}

export const flush_workqueue = procedure('flush_workqueue', (k, queue: Address) =>
  flush(k, 'flush_workqueue', queue),
);

export const flush_scheduled_work = procedure('flush_scheduled_work', (k) =>
  flush(k, 'flush_scheduled_work', systemQueue(k)),
);

function* drain(k: Context, queue: string, pools: string[]): Steps {
  function* attempt(): Steps<boolean> {
    for (const pool of pools)
      if ((yield* toPool<{ all: number }>(pool, { type: 'COUNT?', queue })).all > 0) return false;
    return true;
  }
  yield* toWorkqueue(queue, { type: 'DRAIN' });
  yield* waitFor(k, { attempt });
}

export const drain_workqueue = procedure(
  'drain_workqueue',
  function* (k, address: Address) {
    const [queue, pools] = yield* open(k, 'drain_workqueue', address);
    yield* drain(k, queue, pools);
    yield* toWorkqueue(queue, { type: 'DRAINED' });
  },
  { only: '6.12' },
);

export const destroy_workqueue = procedure('destroy_workqueue', function* (k, address: Address) {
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
  yield* repay(debtOf(queue));
});

export const schedule_on_each_cpu = procedure(
  'schedule_on_each_cpu',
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
