/** Sleeping by hand, and wait queues. */
import type { Waiter } from '../../machines/linux/wait-queue.js';
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt } from '../engine/allocation.js';
import { now } from '../engine/clock.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { choose, pause, spend } from '../engine/steps.js';
import type { Integer } from '../engine/values.js';
import { toTask, toWaitQueue } from './actors.js';
import { TASK_INTERRUPTIBLE, TASK_RUNNING } from './constants.js';
import { taskOf } from './placement.js';
import {
  checkMaySleep,
  deadlineOf,
  mightSleep,
  reschedule,
  reviewKill,
  signalPending,
  switchOut,
  waking,
} from './sleep.js';

export const signal_pending = signalPending;

export const might_sleep = procedure(
  'might_sleep',
  (k, name?: string) => mightSleep(k, name ?? 'might_sleep'),
  {
    entry: 'private',
    show: () => null,
  },
);

export const set_current_state = procedure('set_current_state', (k, state: number) =>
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

export const schedule = procedure('schedule', function* (k) {
  yield* scheduleUntil(k, 'schedule');
});

/** Comes before and after an interruptible `wait_event`; `met` says that its condition ended it. */
export const review_kill = procedure(
  'wait_event_interruptible',
  (k, met: boolean) => reviewKill(k, met, schedule),
  { entry: 'local', show: () => null },
);

/** A sleeper that is woken early may still get its CPU only after the deadline. */
export const schedule_timeout = procedure(
  'schedule_timeout',
  function* (k, timeout: Integer): Steps<Integer> {
    const deadline = yield* deadlineOf(k, timeout);
    if (yield* scheduleUntil(k, 'schedule_timeout', deadline)) return 0;
    if (deadline === undefined) return timeout;
    const left = deadline - (yield* now(k));
    return left > 0 ? yield* choose([left, 0]) : 0;
  },
);

const inState = (name: string, interruptible: boolean): Procedure<[timeout: Integer], Integer> =>
  procedure(name, function* (k, timeout: Integer) {
    yield* checkMaySleep(name);
    yield* toTask(taskOf(k), { type: 'PREPARE', interruptible });
    yield* pause('soft');
    return yield* schedule_timeout(timeout);
  });

export const schedule_timeout_interruptible = inState('schedule_timeout_interruptible', true);
export const schedule_timeout_uninterruptible = inState('schedule_timeout_uninterruptible', false);

const yielding = (name: string): Procedure<[], void> =>
  procedure(name, function* (k) {
    yield* checkMaySleep(name);
    // Counted after the CPU is given up, or a bound would keep others from it.
    yield* reschedule(k);
    yield* spend('repeats');
  });

export const cond_resched = yielding('cond_resched');
/** The kernel's `yield`, which JavaScript reserves. */
export const yield_cpu = yielding('yield');

export const init_waitqueue_head = procedure('init_waitqueue_head', function* (k, queue: Address) {
  yield* toWaitQueue(yield* createAt(k, 'wait_queue', queue), { type: 'INIT' });
});

function* enlist(k: Context, queue: Address, exclusive: boolean, stays: boolean): Steps {
  const waiter = { task: taskOf(k), exclusive, stays };
  yield* toWaitQueue(yield* initialisedAt(k, 'wait_queue', queue), { type: 'ADD', waiter });
}

const preparing = (
  name: string,
  exclusive: boolean,
): Procedure<[queue: Address, state: number], void> =>
  procedure(name, function* (k, queue: Address, state: number) {
    yield* enlist(k, queue, exclusive, false);
    yield* set_current_state(state);
  });

export const prepare_to_wait = preparing('prepare_to_wait', false);
export const prepare_to_wait_exclusive = preparing('prepare_to_wait_exclusive', true);

export const add_wait_queue = procedure('add_wait_queue', (k, queue: Address) =>
  enlist(k, queue, false, true),
);
export const add_wait_queue_exclusive = procedure('add_wait_queue_exclusive', (k, queue: Address) =>
  enlist(k, queue, true, true),
);

export const remove_wait_queue = procedure('remove_wait_queue', function* (k, queue: Address) {
  yield* toWaitQueue(yield* initialisedAt(k, 'wait_queue', queue), {
    type: 'REMOVE',
    task: taskOf(k),
  });
});

/** A waiter that a wake-up has unlinked does not touch the queue again. */
export const finish_wait = procedure('finish_wait', function* (k, queue: Address) {
  yield* set_current_state(TASK_RUNNING);
  const waiters = yield* toWaitQueue<Waiter[]>(k.space.actorAt('wait_queue', queue), {
    type: 'WAITERS?',
  });
  if (waiters.some(({ task }) => task === taskOf(k))) yield* remove_wait_queue(queue);
});

export const waitqueue_active = procedure('waitqueue_active', function* (k, queue: Address) {
  return (
    (yield* toWaitQueue<Waiter[]>(yield* initialisedAt(k, 'wait_queue', queue), {
      type: 'WAITERS?',
    })).length > 0
  );
});

const wakingUp = (
  name: string,
  interruptibleOnly: boolean,
  all: boolean,
): Procedure<[queue: Address], void> =>
  procedure(name, function* (k, address: Address) {
    const queue = yield* initialisedAt(k, 'wait_queue', address);
    for (const { task, exclusive, stays } of yield* toWaitQueue<Waiter[]>(queue, {
      type: 'WAITERS?',
    })) {
      if (!(yield* toTask<boolean>(task, { type: 'WAKE', interruptibleOnly }))) continue;
      if (!stays) yield* toWaitQueue(queue, { type: 'REMOVE', task });
      if (exclusive && !all) return;
    }
  });

export const wake_up = wakingUp('wake_up', false, false);
export const wake_up_all = wakingUp('wake_up_all', false, true);
export const wake_up_interruptible = wakingUp('wake_up_interruptible', true, false);
export const wake_up_interruptible_all = wakingUp('wake_up_interruptible_all', true, true);
