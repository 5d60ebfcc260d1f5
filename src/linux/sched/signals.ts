/** Signals from outside the driver: those that `--signals` sends, and the one that ends a hopeless wait. */
import type { ModuleState } from '../../../machines/core/module.js';
import type { Missed } from '../../../machines/linux/process.js';
import type { Waiter } from '../../../machines/linux/wait-queue.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, exceed, kindOf, pace, send, spend } from '../../engine/steps.js';
import { isKernelThread, taskOf, toTask } from '../cpu/placement.js';
import { isUser, processId, toProcess, usersOf } from './process.js';
import { SIGKILL } from './states.js';

export const hasSignal = (k: Context, fatal: boolean): Steps<boolean> =>
  toTask<boolean>(taskOf(k), { type: 'SIGNAL?', fatal });

function* isReachable(k: Context, fatal: boolean): Steps<boolean> {
  if (!isKernelThread(k)) return isUser(k);
  const allowed = yield* toTask<number[]>(taskOf(k), { type: 'ALLOWED?' });
  return fatal ? allowed.includes(SIGKILL) : allowed.length > 0;
}

/** With `--signals`, one may arrive at this very moment. */
export const signalPending = procedure(
  'signal_pending',
  function* (k, fatal: boolean = false): Steps<boolean> {
    if (yield* hasSignal(k, fatal)) return true;
    if (!(yield* isReachable(k, fatal))) return false;
    if (!k.config.signals) k.program.caveats.skip('signals', '--signals');
    if (!k.config.signals || !(yield* choose([false, true]))) return false;
    if (isKernelThread(k)) yield* spend('interrupts', `signals to ${k.self.id}`);
    yield* pace({ at: Infinity, optional: true });
    yield* toTask(taskOf(k), { type: 'SIGNAL', fatal });
    return true;
  },
);

/** Null unless the process is one that a signal may free from a hopeless wait. */
const missedBy = (thread: string): Steps<Missed | null> =>
  toProcess<Missed | null>(processId(thread), { type: 'MISSED?' });

/** The wake-ups that the caller missed, unless another process may have taken their event. */
function* lostBy(k: Context, { missed, fromProcess }: Missed): Steps<string[]> {
  if (missed.length === 0 || fromProcess) return missed;
  for (const other of usersOf(k)) if (other !== k.self.id && (yield* missedBy(other))) return [];
  return missed;
}

/**
 * Whether no signal will come during this sleep. One that could always come would hide every hang.
 * A process whose calls were given is different: with `--signals`, it is meant to be interrupted.
 */
export function* goesUnsignalled(k: Context): Steps<boolean> {
  if (!k.config.signals || !(yield* isReachable(k, false))) return false;
  return (
    (isKernelThread(k) || (yield* missedBy(k.self.id)) !== null) && (yield* choose([false, true]))
  );
}

/** A sleep in `schedule()` that the driver wrote by hand, with or without a loop round it. */
export type ByHand = 'once' | 'in a loop';

/** Whether one of these wake-ups was for the caller: for its task, or for a queue that it is on. */
function* wasMeant(k: Context, missed: readonly string[]): Steps<boolean> {
  for (const source of missed) {
    if (source === taskOf(k)) return true;
    if (kindOf(source) !== 'wait_queue') continue;
    const waiters = yield* send<Waiter[]>(source, { type: 'WAITERS?' });
    if (waiters.some(({ task }) => task === taskOf(k))) return true;
  }
  return false;
}

/**
 * Ends the wait of a process for an event that nothing is left to bring; gives null if it must not
 * be ended. This is a step past the bounds, and the last of them to be taken.
 *
 * A sleep by hand that may have lost a wake-up is first woken with no signal. If the process then
 * returns to user space without sleeping again, it was waiting for nothing.
 */
export function* lastResort(
  k: Context,
  source?: string,
  byHand?: ByHand,
): Steps<'signal' | 'done' | null> {
  const record = isUser(k) ? yield* missedBy(k.self.id) : null;
  if (record === null) return null;
  const missed = yield* lostBy(k, record);
  if (source !== undefined && missed.includes(source)) return null;
  // A load or an unload that needs somebody to press Ctrl-C has hung.
  if ((yield* toModule<ModuleState>(MODULE, { type: 'STATE?' })) !== 'live') return null;
  yield* exceed('repeats', `the wait of ${k.self.id}, which a signal then ends`);
  yield* pace({ at: Infinity, last: true });
  const process = processId(k.self.id);
  const suspect = byHand === 'in a loop' || (byHand && (yield* wasMeant(k, missed)));
  if (suspect && (yield* toProcess<boolean>(process, { type: 'PROBE' }))) return 'done';
  yield* toTask(taskOf(k), { type: 'SIGNAL', fatal: true });
  yield* toProcess(process, { type: 'KILL' });
  return 'signal';
}

/** Tells a process that a wake-up from `source` has come, in case it goes to sleep too late for it. */
export function* noteWakeUp(k: Context, thread: string, source: string, by = k.self.id): Steps {
  if (isUser(k, thread))
    yield* toProcess(processId(thread), { type: 'MISS', source, fromProcess: isUser(k, by) });
}
