/** How every call that sleeps gives up its CPU and gets it back. */
import type { workerMachine } from '../../../machines/linux/worker.js';
import { deadlineIn, timeOut } from '../../engine/clock.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import {
  choose,
  kindOf,
  pace,
  pause,
  refuse,
  send,
  sender,
  spend,
  warn,
} from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { atomicity, readsUnderRcu, taskOf, toTask, unclaim } from '../cpu/placement.js';
import { LEAP } from '../time/ticks.js';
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

export const signalPending = procedure('signal_pending', function* (k): Steps<boolean> {
  if (yield* toTask<boolean>(taskOf(k), { type: 'SIGNAL?' })) return true;
  const reachable = k.config.signals && k.program.users.some(({ name }) => name === k.self.id);
  if (!reachable || !(yield* choose([false, true]))) return false;
  yield* pace({ at: Infinity, optional: true });
  yield* toTask(taskOf(k), { type: 'SIGNAL' });
  return true;
});

/** The deadline of a timeout in jiffies; undefined for one that never ends. */
export function* deadlineOf(k: Context, timeout: Integer | undefined): Steps<number | undefined> {
  if (timeout === undefined || timeout >= MAX_SCHEDULE_TIMEOUT) return undefined;
  return yield* deadlineIn(k, Math.max(0, Number(timeout)));
}

export type Waking = 'done' | 'signal' | 'timeout';

export interface Wait {
  /** Tries to get what is waited for. */
  readonly attempt: () => Steps<boolean>;
  /** The actor whose holders are being waited for. */
  readonly on?: string;
  /** While this resource is not shared, an attempt that would succeed goes on doing so. */
  readonly lasts?: string;
  readonly interruptible?: boolean;
  /** It is a wait for an event, which need never come, and not for a lock. */
  readonly idle?: boolean;
  readonly deadline?: number;
}

export const EXPENDABLE = 'set:expendable';
const KILLED = 'set:killed';

/** The signal is a step past the bounds, so it comes only when nothing else can happen. */
function* killAsLastResort(k: Context): Steps<Waking> {
  for (let count = 0; count <= k.config.bounds.repeats; count++)
    yield* spend('repeats', `the wait of ${k.self.id}, which a signal then ends`);
  yield* pace({ at: Infinity });
  yield* toTask(taskOf(k), { type: 'SIGNAL' });
  yield* send(KILLED, { type: 'ADD', item: k.self.id });
  return 'signal';
}

/**
 * A process that was killed and then finds that its event had `come` has missed a wake-up, which
 * the kill must not hide. It is spared, and does `sleepOn` with nothing to end that but a wake-up.
 */
export function* reviewKill(k: Context, come: boolean, sleepOn: () => Steps): Steps {
  const item = k.self.id;
  if (k.self.role !== 'foreground') return;
  if (!(yield* send<string[]>(KILLED, { type: 'LIST' })).includes(item)) return;
  yield* send(KILLED, { type: 'REMOVE', item });
  if (!come) return;
  yield* toTask(taskOf(k), { type: 'FLUSH' });
  yield* send(EXPENDABLE, { type: 'REMOVE', item });
  yield* sleepOn();
  yield* send(EXPENDABLE, { type: 'ADD', item });
}

/** The reason why a sleeper wakes in this step. It refuses if there is none. */
export function* waking(k: Context, wait: Wait): Steps<Waking> {
  const { attempt, on, interruptible, idle, deadline } = wait;
  if (yield* attempt()) return 'done';
  if (interruptible && (yield* signalPending())) return 'signal';
  if (deadline === undefined) {
    const expendable =
      interruptible &&
      idle &&
      (yield* send<string[]>(EXPENDABLE, { type: 'LIST' })).includes(k.self.id);
    return yield* expendable ? killAsLastResort(k) : refuse(on);
  }
  yield* timeOut(k, deadline, LEAP);
  return 'timeout';
}

/** Sleeps, starting in this step, until the wait is over. */
export function* sleep(k: Context, wait: Wait): Steps<Waking> {
  yield* toTask(taskOf(k), { type: 'BLOCK' });
  const certain = !wait.interruptible && wait.deadline === undefined;
  yield* switchOut(k, certain ? wait.lasts : undefined);
  const why = yield* waking(k, wait);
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
