/** The process that a driver finds by its number. One stands for them all. */
import type { Address } from '../../engine/address-space.js';
import { choose, send } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { toKthread } from '../kthread/calls.js';
import { addressOfTask, threadAt } from './current.js';

const OTHER = 'other';
const DIED = 'variable:the other process has died';

/** Gives its task, or 0: there may be no process of that number. */
export const find_other_task = kernelCall('pid_task', {}, (k) =>
  choose([addressOfTask(k, OTHER), 0]),
);

/** The other process may die at any time. */
export const task_is_dead = kernelCall('task_is_dead', {}, function* (k, task: Address) {
  const thread = yield* threadAt(k, task);
  if (thread !== OTHER) return yield* toKthread<boolean>(`kthread:${thread}`, { type: 'EXITED?' });
  const dead =
    (yield* send<boolean | null>(DIED, { type: 'GET' })) || (yield* choose([true, false]));
  if (dead) yield* send(DIED, { type: 'SET', value: true });
  return dead;
});
