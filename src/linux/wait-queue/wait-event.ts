/** The `wait_event` macros for scenarios. wait.h has C's. */
import { InputError } from '../../engine/errors.js';
import { scenarioMacro, type InScenario } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { Code } from '../../scenario/common.js';
import type { KernelObject } from '../../scenario/handles.js';
import { ERESTARTSYS } from '../errno.js';
import { might_sleep, schedule, schedule_timeout } from '../sched/calls.js';
import { fatal_signal_pending, signal_pending } from '../sched/signal-calls.js';
import { TASK_INTERRUPTIBLE, TASK_KILLABLE, TASK_UNINTERRUPTIBLE } from '../sched/states.js';
import { finish_wait, prepare_to_wait } from './calls.js';

type WaitQueue = KernelObject<'wait_queue'>;

type Condition = Code<[], unknown>;

function* holds(condition: Condition): Call<boolean> {
  const steps = typeof condition === 'function' ? condition() : undefined;
  if (typeof steps?.next !== 'function')
    throw new InputError(
      'the condition must be a function that makes calls, such as () => flag.read()',
    );
  return Boolean(yield* steps);
}

function* waitEvent(
  name: string,
  state: number,
  queue: WaitQueue,
  condition: Condition,
  timeout?: number,
): Call<number> {
  const met = (left: number | undefined): number => (left === undefined ? 0 : Math.max(1, left));
  const signalled = state === TASK_KILLABLE ? fatal_signal_pending : signal_pending;
  yield* perform(might_sleep, name);
  if (yield* holds(condition)) return met(timeout);
  let left = timeout;
  let result: number | undefined;
  while (result === undefined) {
    yield* perform(prepare_to_wait, queue, state);
    if (yield* holds(condition)) result = met(left);
    else if (left === 0) result = 0;
    else if (state !== TASK_UNINTERRUPTIBLE && (yield* perform<boolean>(signalled)))
      result = -ERESTARTSYS;
    else if (left === undefined) yield* perform(schedule);
    else left = yield* perform<number>(schedule_timeout, left);
  }
  yield* perform(finish_wait, queue);
  return result;
}

const untimed = (
  name: string,
  state: number,
): InScenario<(queue: WaitQueue, condition: Condition) => Call<number>> =>
  scenarioMacro(name, ['wait_queue'], (queue: WaitQueue, condition: Condition) =>
    waitEvent(name, state, queue, condition),
  );

const timed = (
  name: string,
  state: number,
): InScenario<(queue: WaitQueue, condition: Condition, timeout: number) => Call<number>> =>
  scenarioMacro(
    name,
    ['wait_queue', 'any', 'number'],
    (queue: WaitQueue, condition: Condition, timeout: number) =>
      waitEvent(name, state, queue, condition, Math.trunc(timeout)),
  );

/** Sleeps until the condition holds. That is a function which makes calls, such as `() => flag.read()`. */
export const wait_event = untimed('wait_event', TASK_UNINTERRUPTIBLE);
/** Like `wait_event`. Gives `-ERESTARTSYS` if a signal ends it. */
export const wait_event_interruptible = untimed('wait_event_interruptible', TASK_INTERRUPTIBLE);
/** Like `wait_event`. Gives `-ERESTARTSYS` if a signal that kills ends it. */
export const wait_event_killable = untimed('wait_event_killable', TASK_KILLABLE);
/** Like `wait_event`. Gives 0 if the time ran out, and else the jiffies left. */
export const wait_event_timeout = timed('wait_event_timeout', TASK_UNINTERRUPTIBLE);
/** Like `wait_event_timeout`. Gives `-ERESTARTSYS` if a signal ends it. */
export const wait_event_interruptible_timeout = timed(
  'wait_event_interruptible_timeout',
  TASK_INTERRUPTIBLE,
);
