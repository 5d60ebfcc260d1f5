/** Calling a driver's handler, and checking what it leaves behind. */
import type { Value } from '../../../machines/core/protocol.js';
import { runHandler, type Occasion } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { warn } from '../../engine/steps.js';
import {
  claimed,
  framesOn,
  isKernelThread,
  isNew,
  readsUnderRcu,
  taskOf,
  toTask,
} from './placement.js';

/** Why a verdict is inconclusive, until a load succeeds or a handler returns. */
export const NOTHING_RAN =
  'the init function fails in every run, before any handler has run; if it needs a module parameter, give it with --param';

/** Notes that the task has taken or released a mutex or an rwsem. */
export function* countLock(k: Context, by: 1 | -1): Steps {
  if (k.self.level === 'task') yield* toTask(taskOf(k), { type: 'HOLD', mutexes: by });
}

/** `leaving` says where the task goes, to which it may take no mutex or rwsem. */
export function* checkUnlocked(k: Context, leaving: string): Steps {
  if ((yield* toTask<number>(taskOf(k), { type: 'MUTEXES?' })) > 0)
    yield* warn('api-misuse', `${leaving} with a mutex or an rwsem held`, { whole: true });
}

/** A handler must leave the masks as it found them. A process's locks are checked as its call ends. */
export const checkMasks = procedure('checkMasks', function* (k, handler: string, irqsOff: boolean) {
  if (k.self.id !== 'insmod') k.program.caveats.dispel(NOTHING_RAN);
  if (isKernelThread(k)) yield* checkUnlocked(k, `${handler}() returns`);
  if (yield* readsUnderRcu(k))
    yield* warn('api-misuse', `${handler}() returns with rcu_read_lock() held`, { whole: true });
  const frame = (yield* framesOn(yield* claimed())).at(-1);
  if (!frame) return;
  const irqsMatter = isNew(k) || frame.level !== 'hardirq';
  let left: string | undefined;
  if (frame.preempt > 0) left = 'a spinlock held or pre-emption disabled';
  else if (frame.bh > 0) left = 'softirqs disabled';
  else if (irqsMatter && frame.irqsOff !== irqsOff) left = `interrupts ${irqsOff ? 'on' : 'off'}`;
  if (left) yield* warn('api-misuse', `${handler}() returns with ${left}`, { whole: true });
});

export function* runChecked(
  handler: string,
  args: readonly Value[],
  occasion: Occasion,
  irqsOff = false,
): Steps<Value> {
  const result = yield* runHandler(handler, args, occasion);
  yield* checkMasks(handler, irqsOff);
  return result;
}
