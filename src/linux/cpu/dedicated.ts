/** Linux on dedicated CPUs; see `engine/dedicated.ts`. */
import type { Frame } from '../../../machines/linux/cpu.js';
import type { Placement } from '../../../machines/linux/task.js';
import { cpusOf } from '../../engine/dedicated.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context, Dedication } from '../../engine/program.js';
import { kindOf, spawn } from '../../engine/steps.js';
import { softirqThread } from '../softirq/loop.js';
import { cpuId, isAvailable, toCpu } from './placement.js';

/** Brings up the CPU on which an object's handler runs as a softirq. */
export function* softirqCpuOf(k: Context, owner: string): Steps<number> {
  const [cpu] = cpusOf(k, owner);
  if (yield* isAvailable(cpu)) yield* toCpu(cpuId(cpu), { type: 'ONLINE', cpu });
  yield* spawn(softirqThread(cpu));
  return cpu;
}

/** What a thread keeps from running where it is: other work items, tasks, softirqs, interrupts. */
const enum Mask {
  None,
  Pool,
  Tasks,
  Softirqs,
  Interrupts,
}

export const maskLevel: Dedication['maskLevel'] = (thread, snapshotOf) => {
  const isTask = thread.level === 'task';
  const cpu = isTask ? (snapshotOf(`task:${thread.id}`).context as Placement).cpu : thread.cpu!;
  const frame =
    cpu === null
      ? undefined
      : (snapshotOf(cpuId(cpu)).context as { frames: Frame[] }).frames.at(-1);
  if (thread.level === 'hardirq' || frame?.irqsOff) return Mask.Interrupts;
  if (!isTask || frame?.bh) return Mask.Softirqs;
  if (frame) return Mask.Tasks;
  return kindOf(thread.actor) === 'worker' && snapshotOf(thread.actor).matches('running')
    ? Mask.Pool
    : Mask.None;
};
