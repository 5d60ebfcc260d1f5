/** Creating, flushing and destroying a `kthread_worker`, and what its thread does. */
import type { kthreadWorkMachine } from '../../../machines/linux/kthread-work.js';
import { flushBy, type kthreadWorkerMachine } from '../../../machines/linux/kthread-worker.js';
import type { Address, Layout } from '../../engine/address-space.js';
import {
  allocateAs,
  allocationFails,
  createAt,
  free,
  initialisedAt,
  owe,
  release,
  repay,
  touch,
} from '../../engine/allocation.js';
import { toBlock } from '../../engine/memory.js';
import { procedure, type Procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { jump, nameOf, pause, sender, spawn, unwrapped, warn } from '../../engine/steps.js';
import { create, kernelCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import type { Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { runChecked } from '../cpu/handlers.js';
import { checkedCpu, knownCpu, task, toTask, unclaim } from '../cpu/placement.js';
import { ENOMEM } from '../errno.js';
import { kthread_stop, kthreadId, toKthread } from '../kthread/calls.js';
import { addressOfTask, TASK_SIZE, taskLayout } from '../sched/current.js';
import { mightSleep, perhapsSleep, reschedule, sleep, waitFor } from '../sched/sleep.js';

type Worker = KernelObject<'kthread_worker'>;

export const toWorker = sender<typeof kthreadWorkerMachine>();
export const toWork = sender<typeof kthreadWorkMachine>();

const ON_WORKER = { takes: ['kthread_worker'], only: '6.12' } as const;
/** As `kthread_worker.h` lays it out. */
const [WORKER_SIZE, TASK_OFFSET] = [16, 8];

export const workerLayout = (thread: string): Layout => ({
  name: `worker(${thread})`,
  storage: 'kernel',
  path: (offset) => (offset >= TASK_OFFSET ? '.task' : ''),
});

export const workerAt = (k: Context, at: Address): Steps<string> =>
  initialisedAt(k, 'kthread_worker', at);
const leak = (worker: string): string => `${nameOf(worker)} is never destroyed`;

function* setTask(k: Context, worker: string, value: Address): Steps {
  const address = k.space.addressOf(worker) + TASK_OFFSET;
  const block = k.space.blockAt(address)!;
  yield { op: 'pause', merge: 'always', access: { address, size: 8, write: true, mode: 'kernel' } };
  yield* toBlock(block, { type: 'STORE', offset: address - block.base, size: 8, value });
}

/** Runs the first entry. The item is not touched after its handler, so the handler may free it. */
const runNext = procedure('kthread work', function* (k, worker: string) {
  const work = yield* toWorker<string | null>(worker, { type: 'TAKE' });
  if (work === null) return;
  yield* touch(k, work);
  const handler = yield* toWork<string>(work, { type: 'START' });
  const occasion = { kind: 'kthread_work', object: work, cpu: yield* knownCpu() };
  yield* runChecked(handler, [k.space.addressOf(work)], occasion);
  yield* toWorker(worker, { type: 'FINISH' });
});

const serve = procedure('kthread worker', function* (_, worker: string) {
  yield* runNext(worker);
  yield* unclaim();
});

/** Sets up a worker in the driver's memory, for a thread that runs `kthread_worker_fn`. */
export const kthread_init_worker = kernelCall(
  'kthread_init_worker',
  { only: '6.12' },
  function* (k, at: Address) {
    const worker = yield* createAt(k, 'kthread_worker', at);
    yield* toWorker(worker, { type: 'INIT' });
    yield* setTask(k, worker, 0);
  },
);

function* attach(k: Context, worker: string, thread: string): Steps {
  yield* toWorker(worker, { type: 'ATTACH', thread });
  yield* setTask(k, worker, addressOfTask(k, thread));
}

const serveUntilStopped: Procedure<[worker: string], number> = procedure(
  'kthread worker',
  function* (k, worker: string): Steps<number> {
    const shouldStop = (): Steps<boolean> =>
      toKthread<boolean>(kthreadId(k.self.id), { type: 'SHOULD_STOP?' });
    function* attempt(): Steps<boolean> {
      return (yield* shouldStop()) || (yield* toWorker<boolean>(worker, { type: 'HAS_WORK?' }));
    }
    yield* waitFor(k, { attempt });
    yield* touch(k, worker);
    if (yield* shouldStop()) {
      yield* toWorker(worker, { type: 'DETACH' });
      yield* setTask(k, worker, 0);
      return 0;
    }
    yield* runNext(worker);
    yield* reschedule(k);
    return yield* jump(serveUntilStopped, worker);
  },
);

/** A thread's function, which serves a worker until `kthread_stop`. It leaves what is still queued. */
export const kthread_worker_fn = kernelCall(
  'kthread_worker_fn',
  { only: '6.12' },
  function* (k, at: Address) {
    const worker = yield* workerAt(k, at);
    yield* attach(k, worker, k.self.id);
    return yield* serveUntilStopped(worker);
  },
);

/** Its thread is a service, so an idle worker adds nothing to the search. */
function* startWorker(k: Context, name: string, cpu?: number): Steps<Address> {
  const thread = unwrapped(k.space.nameOf(yield* allocateAs(k, taskLayout(name), TASK_SIZE, true)));
  const at = yield* allocateAs(k, workerLayout(thread), WORKER_SIZE, true);
  const worker = yield* createAt(k, 'kthread_worker', at);
  if (cpu !== undefined) yield* toTask(`task:${thread}`, { type: 'BIND', cpu: checkedCpu(k, cpu) });
  yield* attach(k, worker, thread);
  yield* spawn(task(thread, 'service', serve, [worker]));
  return at;
}

function* createWorker(k: Context, call: string, name: string, cpu?: number): Steps<number> {
  yield* perhapsSleep(k, call);
  if (yield* allocationFails(k)) return -ENOMEM;
  const at = yield* startWorker(k, name, cpu);
  yield* owe(leak(k.space.actorAt('kthread_worker', at)));
  return at;
}

/** A scenario without an exit never goes, so it need not destroy the workers that it declares. */
export const declaredWorker = kernelCall(
  'kthread_worker',
  { only: '6.12' },
  function* (k, name: string) {
    const at = yield* startWorker(k, name);
    if (k.program.exit) yield* owe(leak(k.space.actorAt('kthread_worker', at)));
  },
);

/** Gives a worker whose thread is running; or null, which in C is an error pointer. */
export const kthread_create_worker = kernelCall(
  'kthread_create_worker',
  {
    takes: ['string'],
    scenario: (name: string): Call<Worker | null> => create(kthread_create_worker, name),
    only: '6.12',
  },
  (k, name: string) => createWorker(k, 'kthread_create_worker', name),
);

/** Like `kthread_create_worker`, tied to one CPU. */
export const kthread_create_worker_on_cpu = kernelCall(
  'kthread_create_worker_on_cpu',
  {
    takes: ['number', 'string'],
    scenario: (cpu: number, name: string): Call<Worker | null> =>
      create(kthread_create_worker_on_cpu, cpu, name),
    only: '6.12',
  },
  (k, cpu: number, name: string) => createWorker(k, 'kthread_create_worker_on_cpu', name, cpu),
);

/** Sleeps until the worker has come to the caller's flush. */
export function* awaitFlush(k: Context, worker: string): Steps {
  function* attempt(): Steps<boolean> {
    return !(yield* toWorker<boolean>(worker, { type: 'LISTED?', entry: flushBy(k.self.id) }));
  }
  yield* sleep(k, { attempt, on: worker });
}

export const flushHint = onHang(
  'This waits for the worker: not from one of its items, under a lock that they take, or for an item whose timer is armed.',
);

function* flush(k: Context, worker: string): Steps {
  yield* toWorker(worker, { type: 'INSERT', entry: flushBy(k.self.id) });
  yield* awaitFlush(k, worker);
}

/** Waits for the items that are queued or running now. Delayed ones are left alone. */
export const kthread_flush_worker = kernelCall(
  'kthread_flush_worker',
  { ...ON_WORKER, hint: flushHint },
  function* (k, at: Address) {
    yield* mightSleep(k, 'kthread_flush_worker');
    yield* flush(k, yield* workerAt(k, at));
  },
);

function* stopService(k: Context, worker: string, thread: string): Steps {
  function* attempt(): Steps<boolean> {
    return (yield* toWorker<string | null>(worker, { type: 'CURRENT?' })) === null;
  }
  yield* waitFor(k, { attempt, on: worker });
  yield* touch(k, worker);
  yield* toWorker(worker, { type: 'DETACH' });
  yield* release(k.space.blockAt(addressOfTask(k, thread))!);
}

/** Flushes the worker once, stops its thread and frees it. Nothing may be left queued or delayed. */
export const kthread_destroy_worker = kernelCall(
  'kthread_destroy_worker',
  { ...ON_WORKER, hint: flushHint },
  function* (k, at: Address) {
    yield* mightSleep(k, 'kthread_destroy_worker');
    const worker = yield* workerAt(k, at);
    const block = k.space.blockAt(at)!;
    const thread = yield* toWorker<string | null>(worker, { type: 'THREAD?' });
    if (thread === null)
      return yield* warn('api-misuse', `destroys ${nameOf(worker)}, which has no thread`);
    yield* flush(k, worker);
    if (block.storage === 'kernel') yield* stopService(k, worker, thread);
    else yield* kthread_stop(addressOfTask(k, thread));
    yield* pause();
    yield* toWorker(worker, { type: 'DESTROY' });
    yield* block.storage === 'kernel' ? release(block) : free(k, at);
    yield* repay(leak(worker));
  },
);
