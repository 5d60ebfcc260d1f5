/** Putting a claimed item on a pool's list, and the threads that take it off. */
import type { Callback } from '../../../machines/linux/tasklet.js';
import type { Home } from '../../../machines/linux/work.js';
import type { Job } from '../../../machines/linux/worker.js';
import { touch } from '../../engine/allocation.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Thread } from '../../engine/program.js';
import { choose, pause, spawn } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { runChecked } from '../cpu/handlers.js';
import { isNew, task, thisCpu, unclaim } from '../cpu/placement.js';
import { isWorker, toWorker } from '../sched/sleep.js';
import { raise, type Vector } from '../softirq/vectors.js';
import { dedicatedPool } from './dedicated.js';
import {
  attributesOf,
  bhPool,
  cpuOfPool,
  poolOf,
  toPool,
  touchQueue,
  toWork,
  toWorkqueue,
  workerId,
} from './pools.js';

type Taken = { work: string; queue: string };

function* finish(k: Context, pool: string, index: number, { work, queue }: Taken): Steps {
  const { ordered } = yield* attributesOf(k, queue);
  const { held } = ordered
    ? { held: 1 }
    : yield* toPool<{ held: number }>(pool, { type: 'COUNT?', queue });
  yield* toWork(work, { type: 'FINISH', thread: k.self.id });
  yield* toPool(pool, { type: 'FINISH', index, admit: yield* choose(range(Math.max(1, held))) });
}

/** The item is not touched once its handler has started, so the handler may free it. */
function* runItem(k: Context, work: string): Steps {
  yield* touch(k, work);
  const { handler, data } = yield* toWork<Callback>(work, { type: 'START', thread: k.self.id });
  yield* runChecked(handler, [data], { kind: 'work', object: work, cpu: k.self.cpu ?? null });
}

const workerThread = procedure('worker', function* (k, pool: string, index: number) {
  const managed = isNew(k) && k.self.cpu !== undefined;
  const taken = yield* toPool<Taken>(pool, { type: 'TAKE', index, managed });
  yield* toWorker(k.self.actor, { type: 'START', job: { pool, index, ...taken } });
  const { cpuIntensive } = yield* attributesOf(k, taken.queue);
  const mayHog = managed && k.config.thorough && !k.config.dedicated;
  if (cpuIntensive || (mayHog && (yield* choose([false, true]))))
    yield* toWorker(k.self.actor, { type: 'HOG' });
  yield* runItem(k, taken.work);
  yield* toWorker(k.self.actor, { type: 'FINISH' });
  yield* finish(k, pool, index, taken);
  yield* unclaim();
});

/** Runs `WQ_BH` items; the kernel may leave the rest for another pass after any of them. */
export const runBhWork = procedure('worker', function* (k, vector: Vector): Steps<boolean> {
  const cpu = k.self.cpu!;
  const pool = bhPool(cpu, vector === 'HI');
  const backlog = (): Steps<boolean> => toPool<boolean>(pool, { type: 'BACKLOG?' });
  if (!(yield* backlog())) return false;
  for (let items = 1; ; items++) {
    const taken = yield* toPool<Taken>(pool, { type: 'TAKE', index: 0, managed: false });
    yield* runItem(k, taken.work);
    yield* finish(k, pool, 0, taken);
    if (!(yield* backlog())) return true;
    yield* pause();
    if (!(yield* backlog())) return true;
    if (items < 10 && (yield* choose([true, false]))) continue;
    yield* raise(vector, cpu);
    return true;
  }
});

function* isChained(k: Context, queue: string): Steps<boolean> {
  return isWorker(k) && (yield* toWorker<Job>(k.self.actor, { type: 'JOB?' })).queue === queue;
}

/** In 6.12 an item follows its running instance, which is what keeps it from overlapping itself. */
function* poolRunning(k: Context, work: string, queue: string): Steps<string | undefined> {
  const home = isNew(k) ? yield* toWork<Home | null>(work, { type: 'HOME?' }) : null;
  return home && (yield* toPool<boolean>(home.pool, { type: 'RUNNING?', work, queue }))
    ? home.pool
    : undefined;
}

function* poolFor(k: Context, work: string, queue: string, cpu: number | null): Steps<string> {
  const attributes = yield* attributesOf(k, queue);
  if (k.config.dedicated) return yield* dedicatedPool(k, work, queue, attributes);
  return poolOf(
    k,
    queue,
    attributes,
    attributes.type === 'unbound' ? 0 : (cpu ?? (yield* thisCpu())),
  );
}

/** The thread of that index in the pool which `poolOn` gives for the CPU. */
function worker(
  k: Context,
  poolOn: (cpu: number) => string,
  cpu: number | undefined,
  index: number,
): Thread {
  const pool = poolOn(cpu ?? 0);
  const id = workerId(k, pool, index);
  const onCpu = (other: number): Thread => worker(k, poolOn, other, index);
  return task(id, 'service', workerThread, [pool, index], { actor: `worker:${id}`, cpu, onCpu });
}

/** A null CPU is the caller's. */
export const enqueue = procedure(
  'enqueue',
  function* (k, queue: string, work: string, cpu: number | null) {
    yield* touchQueue(k, queue);
    yield* touch(k, work);
    if (
      isNew(k) &&
      !(yield* toWorkqueue<boolean>(queue, { type: 'ADMIT', chained: yield* isChained(k, queue) }))
    )
      return;
    const attributes = yield* attributesOf(k, queue);
    const running = yield* poolRunning(k, work, queue);
    const pool = running ?? (yield* poolFor(k, work, queue, cpu));
    const { handler } = yield* toWork<Callback>(work, { type: 'CALLBACK?' });
    yield* toWork(work, { type: 'QUEUE', home: { queue, pool } });
    const entry = {
      work,
      handler,
      queue,
      limit: attributes.maxActive,
      flushers: [],
      handed: false,
    };
    const active = yield* toPool<number>(pool, { type: 'ENQUEUE', entry });
    const home = cpuOfPool(k, pool);
    if (
      isNew(k) &&
      attributes.type === 'percpu' &&
      !k.config.thorough &&
      active > (running ? 2 : 1)
    )
      k.program.caveats.skip(
        'work that computes for 10 ms, so that the next item on its CPU starts',
        '--thorough',
      );
    if (attributes.type === 'bh') return yield* raise(attributes.highpri ? 'HI' : 'TASKLET', home!);
    const poolOn = (other: number): string =>
      other === (home ?? 0) ? pool : poolOf(k, queue, attributes, other);
    for (const index of range(active)) yield* spawn(worker(k, poolOn, home, index));
  },
);
