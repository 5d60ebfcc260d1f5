/** How every call that sleeps gives up its CPU and gets it back. */
import type { Interruptible } from '../../../machines/linux/task.js';
import type { workerMachine } from '../../../machines/linux/worker.js';
import { deadlineIn, timeOut } from '../../engine/clock.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, kindOf, pause, refuse, sender, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { atomicity, isNew, readsUnderRcu, taskOf, toTask, unclaim } from '../cpu/placement.js';
import { LEAP } from '../time/ticks.js';
import { goesUnsignalled, hasSignal, lastResort, signalPending, type ByHand } from './signals.js';
import { MAX_SCHEDULE_TIMEOUT } from './states.js';

export const toWorker = sender<typeof workerMachine>();

export const isWorker = (k: Context): boolean => kindOf(k.self.actor) === 'worker';

/** Whether anything can tell a sleep from being pre-empted. */
const sleepShows = (k: Context): boolean =>
  k.self.gate !== undefined && (k.config.preempt !== 'full' || isWorker(k));

export const checkMaySleep = procedure('checkMaySleep', function* (k, name: string) {
  const why = (yield* atomicity()) ?? ((yield* readsUnderRcu(k)) && 'in an RCU read-side section');
  if (why) yield* warn('sleep-in-atomic', `calls ${name}(), which may sleep, ${why}`);
});

/** Lets another task have the CPU, on a kernel that would not take it by force. */
export function* reschedule(k: Context): Steps {
  if (k.config.preempt === 'full') return;
  yield* unclaim();
  yield* pause();
}

/** Begins a call that may sleep: it is reported in atomic context even if it would not block. */
export function* mightSleep(k: Context, name: string): Steps {
  yield* checkMaySleep(name);
  if (
    isNew(k) &&
    k.self.level === 'task' &&
    (yield* toTask<boolean>(taskOf(k), { type: 'PREPARING?' }))
  )
    yield* warn(
      'api-misuse',
      `calls ${name}(), which may sleep, while its state is not TASK_RUNNING`,
    );
  if (k.config.preempt === 'voluntary') yield* reschedule(k);
}

/** Leaves the CPU; the step after this one is the waking up. */
export function* switchOut(k: Context, lasts?: string): Steps {
  if (isWorker(k)) yield* toWorker(k.self.actor, { type: 'SLEEP' });
  if (k.config.preempt !== 'full') yield* unclaim();
  yield* lasts === undefined || sleepShows(k) ? pause() : pause('eager', lasts);
  if (isWorker(k)) yield* toWorker(k.self.actor, { type: 'WAKE' });
}

/** For a call that sleeps only now and then, for reasons that are no part of the model. */
export function* perhapsSleep(k: Context, name: string): Steps {
  yield* mightSleep(k, name);
  if (sleepShows(k) && (yield* choose([false, true]))) yield* switchOut(k);
}

/** The deadline of a timeout in jiffies; undefined for one that never ends. */
export function* deadlineOf(k: Context, timeout: Integer | undefined): Steps<number | undefined> {
  if (timeout === undefined || timeout >= MAX_SCHEDULE_TIMEOUT) return undefined;
  return yield* deadlineIn(k, Math.max(0, Number(timeout)));
}

/** For the calls that end in `schedule_timeout`, which takes a signed number. */
export function* checkTimeout(name: string, timeout: Integer): Steps {
  if (timeout < 0) yield* warn('api-misuse', `calls ${name}() with a negative timeout`);
}

export type Waking = 'done' | 'signal' | 'timeout';

export interface Wait {
  /** Tries to get what is waited for. */
  readonly attempt: () => Steps<boolean>;
  /** The actor whose holders are being waited for. */
  readonly on?: string;
  /** While this resource is not shared, an attempt that would succeed goes on doing so. */
  readonly lasts?: string;
  readonly interruptible?: Interruptible;
  /** It is a wait for an event, which need never come, and not for a lock. */
  readonly idle?: boolean;
  readonly byHand?: ByHand;
  readonly deadline?: number;
}

/** The reason why a sleeper wakes in this step. It refuses if there is none. */
function* waking(k: Context, wait: Wait, unsignalled: boolean): Steps<Waking> {
  const { attempt, on, interruptible, idle, deadline } = wait;
  if (yield* attempt()) return 'done';
  const fatal = interruptible === 'killable';
  if (interruptible && (yield* unsignalled ? hasSignal(k, fatal) : signalPending(fatal)))
    return 'signal';
  if (deadline === undefined) {
    const why = interruptible && idle ? yield* lastResort(k, wait.lasts, wait.byHand) : null;
    return why ?? (yield* refuse(on));
  }
  yield* timeOut(k, deadline, LEAP);
  return 'timeout';
}

/** Leaves the CPU until the wait is over, with the task's state already set. */
export function* stayAsleep(k: Context, wait: Wait): Steps<Waking> {
  const endless = wait.deadline === undefined;
  const unsignalled = Boolean(wait.interruptible) && endless && (yield* goesUnsignalled(k));
  yield* switchOut(k, endless && !wait.interruptible ? wait.lasts : undefined);
  return yield* waking(k, wait, unsignalled);
}

/** Sleeps, starting in this step, until the wait is over. */
export function* sleep(k: Context, wait: Wait): Steps<Waking> {
  yield* toTask(taskOf(k), { type: 'BLOCK' });
  const why = yield* stayAsleep(k, wait);
  yield* toTask(taskOf(k), { type: 'UNBLOCK' });
  return why;
}

/** Sleeps unless the wait is over already. The first attempt is made in this step. */
function* sleepUnless(k: Context, wait: Wait): Steps<Waking> {
  return (yield* wait.attempt()) ? 'done' : yield* sleep(k, wait);
}

/** Like `sleepUnless`, as a step of its own; one is enough if a sleep would change nothing. */
export function* waitFor(k: Context, wait: Wait): Steps<Waking> {
  if (!sleepShows(k)) return yield* sleep(k, wait);
  yield* pause();
  return yield* sleepUnless(k, wait);
}

/** Keeps the CPU until the wait is over. */
export function* spinFor({ attempt, on }: Wait): Steps {
  yield* pause();
  if (!(yield* attempt())) yield* refuse(on);
}
