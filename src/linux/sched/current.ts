/** `task_struct`s, and which of them is `current`. */
import type { Placement } from '../../../machines/linux/task.js';
import type { Address, Layout } from '../../engine/address-space.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { validate } from '../../engine/memory.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { census, choose, fail, pause, unwrapped } from '../../engine/steps.js';
import { hashText } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { cpuId, framesOn, isNew, toCpu, toTask } from '../cpu/placement.js';
import { toKsoftirqd } from '../softirq/vectors.js';
import { checkTaskLives, isProcess, OTHER, processId, toProcess } from './process.js';

export const TASK_SIZE = 64;

/** A block holds no fields: `task_info` gives them. */
export const taskLayout = (name: string): Layout => ({ name: `task(${name})`, storage: 'kernel' });

/** A second task of one name has its ordinal outside the brackets. */
export const taskBlockOf = (thread: string): string =>
  thread.replace(/^(.*?)(#\d+)?$/s, 'task($1)$2');

export const addressOfTask = (k: Context, thread: string): Address =>
  k.space.declare({ name: taskBlockOf(thread), storage: 'kernel', size: TASK_SIZE }).base;

export type TaskInfo = { pid: number; comm: string };

function infoOf(k: Context, thread: string): TaskInfo {
  if (thread.startsWith('swapper/')) return { pid: 0, comm: isNew(k) ? thread : 'swapper' };
  const comm = thread
    .replace(/#\d+|\/single$/g, '')
    .replace(/^kworker\/u-.*:/, `kworker/u${4 * k.config.cpus}:`);
  return { pid: 100 + (hashText(thread) % 30_000), comm: comm.slice(0, 15) };
}

/** The tasks that an interrupt may have found on a CPU that none had claimed. */
function* bystanders(k: Context, cpu: number): Steps<string[]> {
  const tasks = [`swapper/${cpu}`, OTHER];
  if (yield* toKsoftirqd<boolean>(`ksoftirqd:${cpu}`, { type: 'RUNNING?' }))
    tasks.unshift(`ksoftirqd/${cpu}`);
  if (k.config.preempt !== 'full') return tasks;
  for (const thread of yield* census()) {
    if (/^(softirq|irq\d*)\/(.*\/)?\d+$/.test(thread)) continue;
    const { cpu: held, affinity } = yield* toTask<Placement>(`task:${thread}`, { type: 'WHERE?' });
    if (held === null && (affinity ?? cpu) === cpu) tasks.push(thread);
  }
  return tasks;
}

const currentThread = procedure('current', function* (k): Steps<string> {
  const { id, level, cpu } = k.self;
  if (level === 'task') return id;
  needsRealCpus(k, 'a handler asks which task it has interrupted');
  const [lowest] = yield* framesOn(cpu!);
  if (lowest.level === 'task') return lowest.thread;
  const known = yield* toCpu<string | null>(cpuId(cpu!), { type: 'INTERRUPTED?' });
  if (known !== null) return known;
  yield* pause();
  const task =
    (yield* toCpu<string | null>(cpuId(cpu!), { type: 'INTERRUPTED?' })) ??
    (yield* choose(yield* bystanders(k, cpu!)));
  yield* toCpu(cpuId(cpu!), { type: 'INTERRUPTED', task });
  return task;
});

/** The running task, for `wake_up_process`. In an interrupt it is the one that was interrupted. */
export const get_current = kernelCall(
  'current',
  {
    scenario: (): Call<KernelObject<'kthread'>> => perform(get_current),
    entry: 'local',
    show: (_, task, space) => (task ? `current: ${unwrapped(space.show(task))}` : 'current'),
  },
  function* (k, fleeting?: boolean) {
    const thread = yield* currentThread();
    if (thread === OTHER) yield* toProcess(processId(thread), { type: 'FOUND', reader: k.self.id });
    else if (!fleeting && isProcess(k, thread))
      yield* toProcess(processId(thread), { type: 'KEEP' });
    return addressOfTask(k, thread);
  },
);

/** The id of the thread whose task is at an address. */
export function* threadAt(k: Context, task: Address): Steps<string> {
  const { name } = yield* validate(k, task, 1, 'uses');
  if (!name.startsWith('task(')) yield* fail('api-misuse', `uses ${name} as a task`);
  yield* checkTaskLives(k, unwrapped(name));
  return unwrapped(name);
}

/** The fields of a `task_struct`. */
export const task_info = kernelCall(
  'task_info',
  { entry: 'local', show: () => null },
  function* (k, task: Address) {
    if (task !== addressOfTask(k, k.self.id)) yield* pause();
    return infoOf(k, yield* threadAt(k, task));
  },
);

/** Whether a task belongs to a process, a worker, the idle loop or another kernel thread. */
export const task_kind = kernelCall(
  'task_kind',
  { entry: 'local', show: () => null },
  function* (k, task: Address) {
    if (task !== addressOfTask(k, k.self.id)) yield* pause();
    const thread = yield* threadAt(k, task);
    return {
      process: isProcess(k, thread),
      worker: thread.startsWith('kworker/'),
      idle: thread.startsWith('swapper/'),
    };
  },
);

/** The running task's `pid` and `comm`. */
export const current = kernelCall(
  'current',
  {
    takes: [],
    entry: 'local',
    show: (_, info) => (info ? `current: ${(info as TaskInfo).comm}` : 'current'),
  },
  function* (k) {
    return infoOf(k, yield* currentThread());
  },
);
