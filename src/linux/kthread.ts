/** Kernel threads, from creation to the freeing of their task. */
import type { Callback } from '../../machines/linux/tasklet.js';
import type { Address } from '../engine/address-space.js';
import {
  allocateAs,
  allocationFails,
  owe,
  popAllLocals,
  release,
  repay,
} from '../engine/allocation.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import {
  fail,
  jump,
  note,
  pause,
  refuse,
  share,
  spawn,
  spend,
  unwind,
  warn,
  unwrapped,
} from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toKthread, toTask } from './actors.js';
import { EINTR, ENOMEM } from './constants.js';
import { addressOfTask, TASK_SIZE, taskLayout, threadAt } from './current.js';
import { checkMasks, runChecked } from './masks.js';
import { checkedCpu, isNew, knownCpu, task, taskOf, unclaim } from './placement.js';
import { mightSleep, perhapsSleep, waitFor } from './sleep.js';
import { complete } from './sync.js';

/** Until the driver is seen to hold on to a task, nobody can tell when a thread starts or ends. */
const HANDLES = 'task handles';

const kthreadId = (thread: string): string => `kthread:${thread}`;
const isKthread = (k: Context): boolean => k.self.body === kthread;
const debtOf = (thread: string): string => `the task of ${thread} is never freed`;

function* freeTask(k: Context, thread: string): Steps {
  yield* release(k.space.blockAt(addressOfTask(k, thread))!);
  yield* repay(debtOf(thread));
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

/** Gives the task, which is asleep, or a negative error. */
export const kthread_create = procedure(
  'kthread_create',
  function* (k, handler: string, data: Value, name: string) {
    yield* perhapsSleep(k, 'kthread_create');
    if (yield* allocationFails(k)) return -ENOMEM;
    const address = yield* allocateAs(k, taskLayout(name), TASK_SIZE, true);
    const thread = unwrapped(k.space.nameOf(address));
    const actor = kthreadId(thread);
    yield* toKthread(actor, { type: 'CREATE', callback: { handler, data }, thread });
    yield* toTask(`task:${thread}`, { type: 'CREATE' });
    yield* owe(debtOf(thread));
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

function* held(k: Context, address: Address): Steps<string> {
  yield* share(HANDLES);
  return yield* threadAt(k, address);
}

export const wake_up_process = procedure('wake_up_process', function* (k, address: Address) {
  return yield* wake(yield* held(k, address));
});

export const kthread_bind = procedure('kthread_bind', function* (k, address: Address, cpu: number) {
  const thread = yield* threadAt(k, address);
  if (yield* toTask<boolean>(`task:${thread}`, { type: 'AWAKE?' }))
    return yield* warn('api-misuse', `binds ${thread}, which has already been woken`);
  yield* toTask(`task:${thread}`, { type: 'BIND', cpu: checkedCpu(k, cpu) });
});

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

export const kthread_run = procedure(
  'kthread_run',
  (k, handler: string, data: Value, name: string) => createAndWake(k, handler, data, name),
  STARTS,
);

/** The name has a `%u` for the CPU. */
export const kthread_run_on_cpu = procedure(
  'kthread_run_on_cpu',
  (k, handler: string, data: Value, cpu: number, name: string) =>
    createAndWake(k, handler, data, name.replace(/%[ud]/, String(cpu)), cpu),
  { ...STARTS, only: '6.12' },
);

export const kthread_should_stop = procedure('kthread_should_stop', function* (k) {
  if (!isKthread(k)) {
    if (k.self.level === 'task' && k.self.role === 'service') return false;
    return yield* fail('api-misuse', 'calls kthread_should_stop() outside a kernel thread');
  }
  if (yield* toKthread<boolean>(k.self.actor, { type: 'SHOULD_STOP?' })) return true;
  if (yield* toTask<boolean>(taskOf(k), { type: 'POLL' })) yield* spend('repeats');
  return false;
});

export const get_task_struct = procedure('get_task_struct', function* (k, address: Address) {
  yield* toKthread(kthreadId(yield* held(k, address)), { type: 'GET' });
  return address;
});

export const put_task_struct = procedure('put_task_struct', function* (k, address: Address) {
  const thread = yield* held(k, address);
  if (yield* toKthread<boolean>(kthreadId(thread), { type: 'PUT' })) yield* freeTask(k, thread);
});

export const kthread_stop = procedure('kthread_stop', function* (k, address: Address) {
  yield* mightSleep(k, 'kthread_stop');
  const thread = yield* held(k, address);
  const on = kthreadId(thread);
  yield* get_task_struct(address);
  yield* toKthread(on, { type: 'STOP' });
  if (isNew(k)) {
    yield* pause();
    yield* toTask(`task:${thread}`, { type: 'SIGNAL' });
  }
  yield* pause();
  yield* wake(thread);
  yield* waitFor(k, { on, attempt: () => toKthread<boolean>(on, { type: 'EXITED?' }) });
  const result = yield* toKthread<number>(on, { type: 'RESULT?' });
  yield* put_task_struct(address);
  return result;
});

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

const exiting = (
  name: string,
  only?: Context['config']['kernel'],
): Procedure<[result?: number], never> =>
  procedure(name, (k, result?: number) => leaveDriver(k, name, 0, result), { only });

const completing = (
  name: string,
  only: Context['config']['kernel'],
): Procedure<[completion: Address, result?: number], never> =>
  procedure(
    name,
    (k, completion: Address, result?: number) => leaveDriver(k, name, completion, result),
    { only },
  );

export const do_exit = exiting('do_exit', '2.6.31');
export const kthread_exit = exiting('kthread_exit', '6.12');
export const complete_and_exit = completing('complete_and_exit', '2.6.31');
export const kthread_complete_and_exit = completing('kthread_complete_and_exit', '6.12');
