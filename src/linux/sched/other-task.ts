/** The process that a driver finds by its number. One stands for them all. */
import type { Address } from '../../engine/address-space.js';
import { allocateAs } from '../../engine/allocation.js';
import { choose, send } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { kthreadId, toKthread } from '../kthread/calls.js';
import { addressOfTask, threadAt } from './current.js';
import { isProcess, OTHER, processId, toProcess } from './process.js';

const DIED = 'variable:the other process has died';

/** Gives its task, or 0: there may be no process of that number. It may exit at once. */
export const find_other_task = kernelCall('pid_task', {}, function* (k) {
  if (yield* choose([false, true])) return 0;
  const process = processId(OTHER);
  yield* toProcess(process, { type: 'KEEP' });
  if (yield* toProcess<boolean>(process, { type: 'KEPT?' }))
    yield* toProcess(process, { type: 'EXIT', readers: [] });
  yield* toProcess(process, { type: 'FOUND', reader: k.self.id });
  return addressOfTask(k, OTHER);
});

/** A counted reference to a process's number, for `put_pid`. */
export const get_pid = kernelCall('get_pid', { entry: 'private', symmetric: true }, (k) =>
  allocateAs(k, { name: 'struct pid', storage: 'heap' }, 8, true),
);

/** The other process may die at any time. */
export const task_is_dead = kernelCall('task_is_dead', {}, function* (k, task: Address) {
  const thread = yield* threadAt(k, task);
  if (!isProcess(k, thread))
    return yield* toKthread<boolean>(kthreadId(thread), { type: 'EXITED?' });
  if (thread !== OTHER) return yield* toProcess<boolean>(processId(thread), { type: 'EXITED?' });
  const dead =
    (yield* send<boolean | null>(DIED, { type: 'GET' })) || (yield* choose([true, false]));
  if (dead) yield* send(DIED, { type: 'SET', value: true });
  return dead;
});
