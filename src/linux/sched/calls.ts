/** Sleeping by hand. */
import { now } from '../../engine/clock.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, send, spend } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import { taskOf, toTask } from '../cpu/placement.js';
import {
  checkMaySleep,
  deadlineOf,
  EXPENDABLE,
  mightSleep,
  reschedule,
  reviewKill,
  signalPending,
  switchOut,
  waking,
} from './sleep.js';
import { TASK_INTERRUPTIBLE, TASK_RUNNING } from './states.js';

const ON_ITSELF = { takes: [], symmetric: true } as const;

/** Gives whether a signal has come. */
export const signal_pending = kernelCall('signal_pending', { takes: [] }, () => signalPending());

/** Has the calling process killed if it waits for an event that nothing is left to bring. */
export const be_expendable = kernelCall(
  'be_expendable',
  { entry: 'local', show: () => null },
  (k) => send(EXPENDABLE, { type: 'ADD', item: k.self.id }),
);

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
        : { type: 'PREPARE', interruptible: (state & TASK_INTERRUPTIBLE) !== 0 },
    ),
);

/** Gives whether the deadline ended the sleep. */
function* scheduleUntil(k: Context, name: string, deadline?: number): Steps<boolean> {
  const self = taskOf(k);
  yield* checkMaySleep(name);
  const interruptible = yield* toTask<boolean | null>(self, { type: 'SCHEDULE' });
  if (interruptible === null) {
    yield* reschedule(k);
    yield* spend('repeats');
    return false;
  }
  yield* switchOut(k);
  const attempt = (): Steps<boolean> => toTask<boolean>(self, { type: 'AWAKE?' });
  // A signal from kthread_stop comes with a wake-up; only a user's is the reason itself.
  const why = yield* waking(k, {
    attempt,
    deadline,
    interruptible: interruptible && k.self.role === 'foreground',
    idle: true,
  });
  yield* toTask(self, { type: 'RESUME' });
  return why === 'timeout';
}

/** Sleeps until woken, if the task's state says so. */
export const schedule = kernelCall(
  'schedule',
  {
    ...ON_ITSELF,
    hint: onHang(
      'A wake-up is not remembered: set the condition and then wake; set the task state and then test.',
    ),
  },
  function* (k) {
    yield* scheduleUntil(k, 'schedule');
  },
);

/** Comes before and after an interruptible `wait_event`; `met` says that its condition ended it. */
export const review_kill = kernelCall(
  'wait_event_interruptible',
  { entry: 'local', show: () => null },
  (k, met: boolean) => reviewKill(k, met, schedule),
);

/** Like `schedule`, with a timeout. Gives the jiffies left, which may be 0 even if it was woken. */
export const schedule_timeout = kernelCall(
  'schedule_timeout',
  { takes: ['number'], symmetric: true },
  function* (k, timeout: Integer): Steps<Integer> {
    const deadline = yield* deadlineOf(k, timeout);
    if (yield* scheduleUntil(k, 'schedule_timeout', deadline)) return 0;
    if (deadline === undefined) return timeout;
    const left = deadline - (yield* now(k));
    return left > 0 ? yield* choose([left, 0]) : 0;
  },
);

const inState = (name: string, interruptible: boolean): typeof schedule_timeout =>
  kernelCall(name, { takes: ['number'], symmetric: true }, function* (k, timeout: Integer) {
    yield* checkMaySleep(name);
    yield* toTask(taskOf(k), { type: 'PREPARE', interruptible });
    yield* pause('soft');
    return yield* schedule_timeout(timeout);
  });

/** Sets `TASK_INTERRUPTIBLE`, and calls `schedule_timeout`. */
export const schedule_timeout_interruptible = inState('schedule_timeout_interruptible', true);
/** Sets `TASK_UNINTERRUPTIBLE`, and calls `schedule_timeout`. */
export const schedule_timeout_uninterruptible = inState('schedule_timeout_uninterruptible', false);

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
