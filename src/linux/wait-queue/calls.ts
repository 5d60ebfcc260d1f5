/** Wait queues. */
import type { Waiter, waitQueueMachine } from '../../../machines/linux/wait-queue.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { sender } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { taskOf, toTask } from '../cpu/placement.js';
import { set_current_state } from '../sched/calls.js';
import { TASK_RUNNING } from '../sched/states.js';

const toWaitQueue = sender<typeof waitQueueMachine>();
const ON_QUEUE = { takes: ['wait_queue'], symmetric: true } as const;

/** Makes the queue empty. */
export const init_waitqueue_head = kernelCall(
  'init_waitqueue_head',
  ON_QUEUE,
  function* (k, queue: Address) {
    yield* toWaitQueue(yield* createAt(k, 'wait_queue', queue), { type: 'INIT' });
  },
);

function* enlist(k: Context, queue: Address, exclusive: boolean, stays: boolean): Steps {
  const waiter = { task: taskOf(k), exclusive, stays };
  yield* toWaitQueue(yield* initialisedAt(k, 'wait_queue', queue), { type: 'ADD', waiter });
}

const preparing = (
  name: string,
  exclusive: boolean,
): DirectCall<[queue: Address, state: number], void, ['wait_queue', 'number']> =>
  kernelCall(
    name,
    { takes: ['wait_queue', 'number'], symmetric: true },
    function* (k, queue: Address, state: number) {
      yield* enlist(k, queue, exclusive, false);
      yield* set_current_state(state);
    },
  );

/** Joins the queue until the next wake-up, and sets the task's state. */
export const prepare_to_wait = preparing('prepare_to_wait', false);
/** Like `prepare_to_wait`; `wake_up` wakes only the first such waiter. */
export const prepare_to_wait_exclusive = preparing('prepare_to_wait_exclusive', true);

/** Joins the queue until `remove_wait_queue`. */
export const add_wait_queue = kernelCall('add_wait_queue', ON_QUEUE, (k, queue: Address) =>
  enlist(k, queue, false, true),
);

/** Like `add_wait_queue`; `wake_up` wakes only the first such waiter. */
export const add_wait_queue_exclusive = kernelCall(
  'add_wait_queue_exclusive',
  ON_QUEUE,
  (k, queue: Address) => enlist(k, queue, true, true),
);

/** Leaves the queue. */
export const remove_wait_queue = kernelCall(
  'remove_wait_queue',
  ON_QUEUE,
  function* (k, queue: Address) {
    yield* toWaitQueue(yield* initialisedAt(k, 'wait_queue', queue), {
      type: 'REMOVE',
      task: taskOf(k),
    });
  },
);

/** Ends a `prepare_to_wait`. A waiter that a wake-up has unlinked does not touch the queue again. */
export const finish_wait = kernelCall('finish_wait', ON_QUEUE, function* (k, queue: Address) {
  yield* set_current_state(TASK_RUNNING);
  const waiters = yield* toWaitQueue<Waiter[]>(k.space.actorAt('wait_queue', queue), {
    type: 'WAITERS?',
  });
  if (waiters.some(({ task }) => task === taskOf(k))) yield* remove_wait_queue(queue);
});

/** Gives whether any task is on the queue. */
export const waitqueue_active = kernelCall(
  'waitqueue_active',
  ON_QUEUE,
  function* (k, queue: Address) {
    return (
      (yield* toWaitQueue<Waiter[]>(yield* initialisedAt(k, 'wait_queue', queue), {
        type: 'WAITERS?',
      })).length > 0
    );
  },
);

const wakingUp = (
  name: string,
  interruptibleOnly: boolean,
  all: boolean,
): DirectCall<[queue: Address], void, ['wait_queue']> =>
  kernelCall(name, ON_QUEUE, function* (k, address: Address) {
    const queue = yield* initialisedAt(k, 'wait_queue', address);
    for (const { task, exclusive, stays } of yield* toWaitQueue<Waiter[]>(queue, {
      type: 'WAITERS?',
    })) {
      if (!(yield* toTask<boolean>(task, { type: 'WAKE', interruptibleOnly }))) continue;
      if (!stays) yield* toWaitQueue(queue, { type: 'REMOVE', task });
      if (exclusive && !all) return;
    }
  });

/** Wakes every plain waiter, and one exclusive one. With nobody waiting, it is lost. */
export const wake_up = wakingUp('wake_up', false, false);
/** Wakes every waiter. */
export const wake_up_all = wakingUp('wake_up_all', false, true);
/** Like `wake_up`, for interruptible sleepers only. */
export const wake_up_interruptible = wakingUp('wake_up_interruptible', true, false);
/** Like `wake_up_all`, for interruptible sleepers only. */
export const wake_up_interruptible_all = wakingUp('wake_up_interruptible_all', true, true);
