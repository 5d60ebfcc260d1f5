/**
 * Queues on dedicated CPUs; see `engine/dedicated.ts`. Each item has a pool of its own, unless its
 * queue limits how many run at once: there one item can hold up another.
 */
import type { Attributes } from '../../../machines/linux/workqueue.js';
import { cpusOf, needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, send } from '../../engine/steps.js';
import { softirqCpuOf } from '../cpu/dedicated.js';
import { waitFor } from '../sched/sleep.js';
import { attributesOf, bhPool, cpuPool, PER_CPU, poolsOf, toPool, toWork } from './pools.js';

const ITEMS = 'set:work items';

export const hasPoolPerItem = (k: Context, { maxActive }: Attributes): boolean =>
  k.config.dedicated === true && maxActive >= PER_CPU.maxActive;

/** Makes an item known to those who flush a whole queue. */
export function* enrol(k: Context, work: string): Steps {
  yield* send(ITEMS, { type: 'ADD', item: work });
  if ((yield* send<string[]>(ITEMS, { type: 'LIST' })).length >= PER_CPU.maxActive)
    needsRealCpus(k, 'there are enough work items to fill a queue');
}

const poolOfItem = (k: Context, work: string, { type, highpri }: Attributes): string =>
  (type === 'bh' ? bhPool : cpuPool)(cpusOf(k, work)[0], highpri);

/** The pool for an item that is not running on this queue. */
export function* dedicatedPool(
  k: Context,
  work: string,
  queue: string,
  attributes: Attributes,
): Steps<string> {
  if (yield* toWork<boolean>(work, { type: 'RUNNING?' }))
    needsRealCpus(k, 'a work item may overlap itself');
  if (!hasPoolPerItem(k, attributes)) return yield* choose(poolsOf(k, queue, attributes));
  if (attributes.type === 'bh') yield* softirqCpuOf(k, work);
  return poolOfItem(k, work, attributes);
}

type Wait = 'BARRIER' | 'FLUSHED?' | 'drained' | 'still drained';

const visit = procedure('flush', function* (k, pool: string, queue: string, wait: Wait) {
  const flusher = k.self.id;
  function* isEmpty(): Steps<boolean> {
    return (yield* toPool<{ all: number }>(pool, { type: 'COUNT?', queue })).all === 0;
  }
  if (wait === 'drained') return void (yield* waitFor(k, { attempt: isEmpty }));
  if (wait === 'FLUSHED?')
    return void (yield* waitFor(k, {
      attempt: () => toPool<boolean>(pool, { type: wait, flusher }),
    }));
  yield* pause();
  if (wait === 'BARRIER') yield* toPool(pool, { type: wait, flush: { queue }, flusher });
  else if (!(yield* isEmpty())) needsRealCpus(k, 'items queue each other while their queue drains');
});

/** A flush or a drain, with a step for each pool, so that no one step joins unrelated items. */
export function* visitPools(k: Context, queue: string, waits: readonly Wait[]): Steps {
  const attributes = yield* attributesOf(k, queue);
  for (const wait of waits)
    for (const work of yield* send<string[]>(ITEMS, { type: 'LIST' }))
      yield* visit(poolOfItem(k, work, attributes), queue, wait);
}
