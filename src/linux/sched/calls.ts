/** Sleeping by hand. */
import type { Interruptible } from '../../../machines/linux/task.js';
import { now } from '../../engine/clock.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, spend } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import { taskOf, toTask } from '../cpu/placement.js';
import { isUser, processId, toProcess } from './process.js';
import type { ByHand } from './signals.js';
import {
  checkMaySleep,
  checkTimeout,
  deadlineOf,
  mightSleep,
  reschedule,
  stayAsleep,
} from './sleep.js';
import { TASK_INTERRUPTIBLE, TASK_KILLABLE, TASK_RUNNING } from './states.js';

const ON_ITSELF = { takes: [], symmetric: true } as const;

/** Has the calling process killed if it waits for an event that nothing is left to bring. */
export const be_expendable = kernelCall(
  'be_expendable',
  { entry: 'local', show: () => null },
  (k) => toProcess(processId(k.self.id), { type: 'UNSCRIPT' }),
);

const interruptibleIn = (state: number): Interruptible =>
  (state & TASK_KILLABLE) === TASK_KILLABLE ? 'killable' : (state & TASK_INTERRUPTIBLE) !== 0;

/** Reports `sleep-in-atomic` where the caller may not sleep. */
export const might_sleep = kernelCall(
  'might_sleep',
  {
    scenario: (): Call => perform(might_sleep),
    symmetric: true,
    entry: 'private',
    show: () => null,
  },
  (k, name?: string) => mightSleep(k, name ?? 'might_sleep'),
);

/** Says how the next `schedule` is to sleep. A wake-up from now on undoes it. */
export const set_current_state = kernelCall(
  'set_current_state',
  { takes: ['number'], symmetric: true },
  (k, state: number) =>
    toTask(
      taskOf(k),
      state === TASK_RUNNING
        ? { type: 'RESUME' }
        : { type: 'PREPARE', interruptible: interruptibleIn(state) },
    ),
);

/** Gives whether the deadline ended the sleep. */
function* scheduleUntil(
  k: Context,
  name: string,
  byHand?: ByHand,
  deadline?: number,
): Steps<boolean> {
  const self = taskOf(k);
  function* attempt(): Steps<boolean> {
    const awake = yield* toTask<boolean>(self, { type: 'AWAKE?' });
    if (awake && isUser(k)) yield* toProcess(processId(k.self.id), { type: 'AWAKEN' });
    return awake;
  }
  yield* checkMaySleep(name);
  const state = yield* toTask<Interruptible | null>(self, { type: 'SCHEDULE' });
  if (state === null) {
    yield* attempt();
    yield* reschedule(k);
    yield* spend('repeats');
    return false;
  }
  // A signal from inside the kernel comes with a wake-up; only one from outside is the reason itself.
  const exposed =
    k.self.role === 'foreground' ||
    (yield* toTask<number[]>(self, { type: 'ALLOWED?' })).length > 0;
  const interruptible = exposed && state;
  const why = yield* stayAsleep(k, { attempt, deadline, interruptible, idle: true, byHand });
  yield* toTask(self, { type: 'RESUME' });
  return why === 'timeout';
}

/** Sleeps until woken, if the task's state says so. */
export const schedule = kernelCall(
  'schedule',
  {
    scenario: (): Call => perform(schedule),
    symmetric: true,
    show: () => 'schedule()',
    hint: onHang(
      'A wake-up is not remembered: set the condition and then wake; set the task state and then test.',
    ),
  },
  function* (k, byHand?: ByHand) {
    yield* scheduleUntil(k, 'schedule', byHand);
  },
);

/**
 * Comes before and after an interruptible `wait_event`. A process that was killed and then finds
 * its condition `met` has lost a wake-up, so it goes back to sleep with no signal to end that.
 */
export const review_kill = kernelCall(
  'wait_event_interruptible',
  { entry: 'local', show: () => null, hint: schedule.hint },
  function* (k, met: boolean) {
    if (!isUser(k) || !(yield* toProcess<boolean>(processId(k.self.id), { type: 'REVIEW', met })))
      return;
    yield* toTask(taskOf(k), { type: 'FLUSH' });
    if ((yield* toTask(taskOf(k), { type: 'SCHEDULE' })) === null) return;
    yield* stayAsleep(k, { attempt: () => toTask<boolean>(taskOf(k), { type: 'AWAKE?' }) });
  },
);

function* scheduleFor(k: Context, name: string, timeout: Integer, byHand?: ByHand): Steps<Integer> {
  yield* checkTimeout(name, timeout);
  const deadline = yield* deadlineOf(k, timeout);
  if (yield* scheduleUntil(k, 'schedule_timeout', byHand, deadline)) return 0;
  if (deadline === undefined) return timeout;
  const left = deadline - (yield* now(k));
  return left > 0 ? yield* choose([left, 0]) : 0;
}

/** Like `schedule`, with a timeout. Gives the jiffies left, which may be 0 even if it was woken. */
export const schedule_timeout = kernelCall(
  'schedule_timeout',
  { takes: ['number'], symmetric: true },
  (k, timeout: Integer) => scheduleFor(k, 'schedule_timeout', timeout),
);

const inState = (name: string, interruptible: Interruptible): typeof schedule_timeout =>
  kernelCall(name, { takes: ['number'], symmetric: true }, function* (k, timeout: Integer) {
    yield* checkMaySleep(name);
    yield* toTask(taskOf(k), { type: 'PREPARE', interruptible });
    yield* pause('soft');
    return yield* scheduleFor(k, name, timeout, 'once');
  });

/** Sets `TASK_INTERRUPTIBLE`, and calls `schedule_timeout`. */
export const schedule_timeout_interruptible = inState('schedule_timeout_interruptible', true);
/** Sets `TASK_KILLABLE`, and calls `schedule_timeout`. */
export const schedule_timeout_killable = inState('schedule_timeout_killable', 'killable');
/** Sets `TASK_UNINTERRUPTIBLE`, and calls `schedule_timeout`. */
export const schedule_timeout_uninterruptible = inState('schedule_timeout_uninterruptible', false);

/** Gives whether another task wants this CPU, which may be so at any time. */
export const need_resched = kernelCall('need_resched', ON_ITSELF, () => choose([false, true]));

const yielding = (name: string): DirectCall<[], void, []> =>
  kernelCall(name, ON_ITSELF, function* (k) {
    yield* checkMaySleep(name);
    // Counted after the CPU is given up, or a bound would keep others from it.
    yield* reschedule(k);
    yield* spend('repeats');
  });

/** Lets another task have the CPU, on a kernel without pre-emption. */
export const cond_resched = yielding('cond_resched');
/** Like `cond_resched`. */
const yieldCpu = yielding('yield');
export { yieldCpu as yield };
