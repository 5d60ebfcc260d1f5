/** `task_struct`s, and which of them is `current`. */
import type { Placement } from '../../machines/linux/task.js';
import type { Address, Layout } from '../engine/address-space.js';
import { validate } from '../engine/memory.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { census, choose, fail, pause, unwrapped } from '../engine/steps.js';
import { hashText } from '../engine/values.js';
import { toCpu, toKsoftirqd, toTask } from './actors.js';
import { cpuId, framesOn, isNew } from './placement.js';

export const TASK_SIZE = 64;

/** A block holds no fields: `task_info` gives them. */
export const taskLayout = (name: string): Layout => ({ name: `task(${name})`, storage: 'kernel' });

export function addressOfTask(k: Context, thread: string): Address {
  const [, name, ordinal = ''] = /^(.*?)(#\d+)?$/s.exec(thread)!;
  return k.space.declare({ name: `task(${name})${ordinal}`, storage: 'kernel', size: TASK_SIZE })
    .base;
}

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
  const tasks = [`swapper/${cpu}`, 'other'];
  if (yield* toKsoftirqd<boolean>(`ksoftirqd:${cpu}`, { type: 'RUNNING?' }))
    tasks.unshift(`ksoftirqd/${cpu}`);
  if (k.config.preempt !== 'full') return tasks;
  for (const thread of yield* census()) {
    if (/^(softirq|irq\d+)\/\d+$/.test(thread)) continue;
    const { cpu: held, affinity } = yield* toTask<Placement>(`task:${thread}`, { type: 'WHERE?' });
    if (held === null && (affinity ?? cpu) === cpu) tasks.push(thread);
  }
  return tasks;
}

const currentThread = procedure('current', function* (k): Steps<string> {
  const { id, level, cpu } = k.self;
  if (level === 'task') return id;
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

export const get_current = procedure(
  'current',
  function* (k) {
    return addressOfTask(k, yield* currentThread());
  },
  {
    entry: 'local',
    show: (_, task, space) => (task ? `current: ${unwrapped(space.show(task))}` : 'current'),
  },
);

/** The id of the thread whose task is at an address. */
export function* threadAt(k: Context, task: Address): Steps<string> {
  const { name } = yield* validate(k, task, 1, 'uses');
  return name.startsWith('task(')
    ? unwrapped(name)
    : yield* fail('api-misuse', `uses ${name} as a task`);
}

export const task_info = procedure(
  'task_info',
  function* (k, task: Address) {
    if (task !== addressOfTask(k, k.self.id)) yield* pause();
    return infoOf(k, yield* threadAt(k, task));
  },
  { entry: 'local', show: () => null },
);

export const current = procedure(
  'current',
  function* (k) {
    return infoOf(k, yield* currentThread());
  },
  { entry: 'local', show: (_, info) => (info ? `current: ${(info as TaskInfo).comm}` : 'current') },
);
