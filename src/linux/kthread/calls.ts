/** Kernel threads, from creation to the freeing of their task. */
import type { Kernel, Value } from '../../../machines/core/protocol.js';
import type { kthreadMachine } from '../../../machines/linux/kthread.js';
import type { Callback } from '../../../machines/linux/tasklet.js';
import type { Address } from '../../engine/address-space.js';
import {
  allocateAs,
  allocationFails,
  owe,
  popAllLocals,
  release,
  repay,
} from '../../engine/allocation.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import {
  census,
  fail,
  jump,
  note,
  pause,
  refuse,
  sender,
  share,
  spawn,
  spend,
  unwind,
  unwrapped,
  warn,
} from '../../engine/steps.js';
import { create, kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { complete } from '../completion/calls.js';
import { checkMasks, runChecked } from '../cpu/handlers.js';
import { checkedCpu, isNew, knownCpu, task, taskOf, toTask, unclaim } from '../cpu/placement.js';
import { EINTR, ENOMEM } from '../errno.js';
import { addressOfTask, TASK_SIZE, taskLayout, threadAt } from '../sched/current.js';
import { isProcess, processId, toProcess } from '../sched/process.js';
import { noteWakeUp } from '../sched/signals.js';
import { checkMaySleep, mightSleep, perhapsSleep, waitFor } from '../sched/sleep.js';

type Kthread = KernelObject<'kthread'>;

export const toKthread = sender<typeof kthreadMachine>();

/** Until the driver is seen to hold on to a task, nobody can tell when a thread starts or ends. */
const HANDLES = 'task handles';

export const kthreadId = (thread: string): string => `kthread:${thread}`;
const isKthread = (k: Context): boolean => k.self.body === kthread;
export const taskLeak = (thread: string): string => `the task of ${thread} is never freed`;

function* freeTask(k: Context, thread: string): Steps {
  yield* release(k.space.blockAt(addressOfTask(k, thread))!);
  yield* repay(taskLeak(thread));
}

const exit = procedure('kthread exit', function* (k, result: Value) {
  yield* unclaim();
  yield* toTask(taskOf(k), { type: 'EXIT' });
  if (yield* toKthread<boolean>(k.self.actor, { type: 'EXIT', result }))
    yield* freeTask(k, k.self.id);
});

const kthread = procedure('kthread', function* (k): Steps {
  yield* pause('lead', HANDLES);
  if (!(yield* toTask<boolean>(taskOf(k), { type: 'AWAKE?' }))) yield* refuse();
  const callback = yield* toKthread<Callback | null>(k.self.actor, { type: 'START' });
  if (!callback) return yield* jump(exit, -EINTR);
  const occasion = { kind: 'kthread', object: k.self.actor, cpu: yield* knownCpu() };
  return yield* jump(exit, (yield* runChecked(callback.handler, [callback.data], occasion)) ?? 0);
});

/** Gives a task that sleeps until it is woken; or null, which in C is an error pointer. */
export const kthread_create = kernelCall(
  'kthread_create',
  {
    takes: ['kthread'],
    scenario: ({ setup }: Kthread, data?: unknown): Call<Kthread | null> =>
      create(kthread_create, setup.handler, data, setup.handler),
  },
  function* (k, handler: string, data: Value, name: string) {
    yield* perhapsSleep(k, 'kthread_create');
    if (yield* allocationFails(k)) return -ENOMEM;
    const address = yield* allocateAs(k, taskLayout(name), TASK_SIZE, true);
    const thread = unwrapped(k.space.nameOf(address));
    const actor = kthreadId(thread);
    yield* toKthread(actor, { type: 'CREATE', callback: { handler, data }, thread });
    yield* toTask(`task:${thread}`, { type: 'CREATE' });
    yield* owe(taskLeak(thread));
    const staysLoaded = k.program.init && !k.program.exit;
    yield* spawn(
      task(thread, staysLoaded ? 'resident' : 'background', kthread, [], { actor, unwinds: true }),
    );
    return address;
  },
);

function* wake(thread: string): Steps<number> {
  return Number(
    yield* toTask<boolean>(`task:${thread}`, { type: 'WAKE', interruptibleOnly: false }),
  );
}

/** The thread of a task that the driver has held on to. */
export function* held(k: Context, address: Address): Steps<string> {
  yield* share(HANDLES);
  return yield* threadAt(k, address);
}

/** Wakes a task. Gives 1 if it was asleep. */
export const wake_up_process = kernelCall(
  'wake_up_process',
  { takes: ['kthread'] },
  function* (k, address: Address) {
    const thread = yield* held(k, address);
    if (thread !== k.self.id) yield* noteWakeUp(k, thread, `task:${thread}`);
    return yield* wake(thread);
  },
);

/** Ties a thread that has not yet been woken to one CPU. */
export const kthread_bind = kernelCall(
  'kthread_bind',
  { takes: ['kthread', 'number'] },
  function* (k, address: Address, cpu: number) {
    yield* checkMaySleep('kthread_bind');
    const thread = yield* threadAt(k, address);
    if (yield* toTask<boolean>(`task:${thread}`, { type: 'AWAKE?' }))
      return yield* warn('api-misuse', `binds ${thread}, which has already been woken`);
    yield* toTask(`task:${thread}`, { type: 'BIND', cpu: checkedCpu(k, cpu) });
  },
);

function* createAndWake(
  k: Context,
  handler: string,
  data: Value,
  name: string,
  cpu?: number,
): Steps<number> {
  const address = yield* kthread_create(handler, data, name);
  if (address < 0) return address;
  if (cpu !== undefined) yield* kthread_bind(address, cpu);
  yield* pause('soft');
  yield* wake(yield* threadAt(k, address));
  return address;
}

/** A thread that is started sooner can still do everything later. */
const STARTS = { entry: 'eager' } as const;

/** Creates a thread and wakes it. */
export const kthread_run = kernelCall(
  'kthread_run',
  {
    takes: ['kthread'],
    scenario: ({ setup }: Kthread, data?: unknown): Call<Kthread | null> =>
      create(kthread_run, setup.handler, data, setup.handler),
    ...STARTS,
  },
  (k, handler: string, data: Value, name: string) => createAndWake(k, handler, data, name),
);

/** Like `kthread_run`, tied to one CPU. A `%u` in the name is that CPU. */
export const kthread_run_on_cpu = kernelCall(
  'kthread_run_on_cpu',
  {
    takes: ['kthread', 'number'],
    scenario: ({ setup }: Kthread, cpu: number, data?: unknown): Call<Kthread | null> =>
      create(kthread_run_on_cpu, setup.handler, data, cpu, setup.handler),
    ...STARTS,
    only: '6.12',
  },
  (k, handler: string, data: Value, cpu: number, name: string) =>
    createAndWake(k, handler, data, name.replace(/%[ud]/, String(cpu)), cpu),
);

/** Gives whether `kthread_stop` has been called on this thread. */
export const kthread_should_stop = kernelCall(
  'kthread_should_stop',
  { takes: [], symmetric: true },
  function* (k) {
    if (!isKthread(k)) {
      if (k.self.level === 'task' && k.self.role === 'service') return false;
      return yield* fail('api-misuse', 'calls kthread_should_stop() outside a kernel thread');
    }
    if (yield* toKthread<boolean>(k.self.actor, { type: 'SHOULD_STOP?' })) return true;
    if (yield* toTask<boolean>(taskOf(k), { type: 'POLL' })) yield* spend('repeats');
    return false;
  },
);

/** Like `kthread_should_stop`, for kernel code that any task may run. */
export const is_stopping = kernelCall(
  'is_stopping',
  { symmetric: true, show: () => null },
  function* (k) {
    return isKthread(k) && (yield* toKthread<boolean>(k.self.actor, { type: 'SHOULD_STOP?' }));
  },
);

/** Takes a reference, which keeps the task from being freed when its thread ends. */
export const get_task_struct = kernelCall(
  'get_task_struct',
  {
    takes: ['kthread'],
    scenario: (thread: Kthread): Call<Kthread> => perform(get_task_struct, thread),
  },
  function* (k, address: Address) {
    const thread = yield* held(k, address);
    if (!isProcess(k, thread)) yield* toKthread(kthreadId(thread), { type: 'GET' });
    else {
      yield* toProcess(processId(thread), { type: 'GET' });
      yield* owe(taskLeak(thread));
    }
    return address;
  },
);

/** Gives back what `get_task_struct` took. */
export const put_task_struct = kernelCall(
  'put_task_struct',
  { takes: ['kthread'] },
  function* (k, address: Address) {
    const thread = yield* held(k, address);
    if (isProcess(k, thread)) {
      const left = yield* toProcess<number>(processId(thread), {
        type: 'PUT',
        readers: yield* census(),
      });
      if (left === 0) yield* repay(taskLeak(thread));
    } else if (yield* toKthread<boolean>(kthreadId(thread), { type: 'PUT' }))
      yield* freeTask(k, thread);
  },
);

/** Asks a thread to stop, wakes it, and waits for its end. Gives its result. */
export const kthread_stop = kernelCall(
  'kthread_stop',
  {
    takes: ['kthread'],
    hint: onHang(
      'kthread_stop() forces nothing: test kthread_should_stop() after setting the task state.',
    ),
  },
  function* (k, address: Address) {
    yield* mightSleep(k, 'kthread_stop');
    const thread = yield* held(k, address);
    if (isProcess(k, thread))
      yield* fail('api-misuse', `stops ${thread}, which is no kernel thread`);
    const on = kthreadId(thread);
    yield* get_task_struct(address);
    yield* toKthread(on, { type: 'STOP' });
    if (isNew(k)) {
      yield* pause();
      yield* toTask(`task:${thread}`, { type: 'NOTIFY' });
    }
    yield* pause();
    yield* wake(thread);
    yield* waitFor(k, { on, attempt: () => toKthread<boolean>(on, { type: 'EXITED?' }) });
    const result = yield* toKthread<number>(on, { type: 'RESULT?' });
    yield* put_task_struct(address);
    return result;
  },
);

const leave = procedure(
  'kthread exit',
  function* (k, name: string, completion: Address, result: Value): Steps {
    yield* note({
      type: 'exit',
      handler: name,
      kind: 'kthread',
      object: k.self.actor,
      cpu: null,
      args: [],
      time: 0,
    });
    yield* checkMasks(name, false);
    if (completion !== 0) {
      yield* complete(completion);
      yield* pause('soft', HANDLES);
    }
    yield* popAllLocals(k);
    return yield* jump(exit, result);
  },
);

function* leaveDriver(k: Context, name: string, completion: Address, result: Value): Steps<never> {
  if (!isKthread(k)) yield* fail('api-misuse', `calls ${name}() outside a kernel thread`);
  return yield* unwind(leave, name, completion, result ?? 0);
}

const exiting = (name: string, only: Kernel): DirectCall<[result?: number], never, ['number?']> =>
  kernelCall(name, { takes: ['number?'], symmetric: true, only }, (k, result?: number) =>
    leaveDriver(k, name, 0, result),
  );

const completing = (
  name: string,
  only: Kernel,
): DirectCall<[completion: Address, result?: number], never, ['completion', 'number?']> =>
  kernelCall(
    name,
    { takes: ['completion', 'number?'], symmetric: true, only },
    (k, completion: Address, result?: number) => leaveDriver(k, name, completion, result),
  );

/** Ends the calling thread. */
export const do_exit = exiting('do_exit', '2.6.31');
/** Ends the calling thread. */
export const kthread_exit = exiting('kthread_exit', '6.12');
/** Leaves the module's code, then completes, then ends the thread. */
export const complete_and_exit = completing('complete_and_exit', '2.6.31');
/** Leaves the module's code, then completes, then ends the thread. */
export const kthread_complete_and_exit = completing('kthread_complete_and_exit', '6.12');
