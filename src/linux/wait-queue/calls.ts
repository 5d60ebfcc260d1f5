/** Wait queues. A scenario's waiters have no entries; C's have, and those can be lost or misused. */
import type {
  EntrySetup,
  waitEntryMachine,
  WakeFunction,
} from '../../../machines/linux/wait-entry.js';
import type { Waiter, waitQueueMachine } from '../../../machines/linux/wait-queue.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { sender } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { taskOf, toTask } from '../cpu/placement.js';
import { set_current_state } from '../sched/calls.js';
import { threadAt } from '../sched/current.js';
import { usersOf } from '../sched/process.js';
import { noteWakeUp } from '../sched/signals.js';
import { TASK_RUNNING } from '../sched/states.js';

const toWaitQueue = sender<typeof waitQueueMachine>();
const toEntry = sender<typeof waitEntryMachine>();
const ON_QUEUE = { takes: ['wait_queue'], symmetric: true } as const;

const waitersOn = (queue: string): Steps<Waiter[]> =>
  toWaitQueue<Waiter[]>(queue, { type: 'WAITERS?' });

/** Makes the queue empty. */
export const init_waitqueue_head = kernelCall(
  'init_waitqueue_head',
  ON_QUEUE,
  function* (k, queue: Address) {
    yield* toWaitQueue(yield* createAt(k, 'wait_queue', queue), { type: 'INIT' });
  },
);

/** Sets an entry up for a task, or for the caller if that is NULL. */
export const init_wait_entry = kernelCall(
  'init_wait_entry',
  { entry: 'private', symmetric: true, show: () => null },
  function* (k, entry: Address, onWake: WakeFunction, task: Address) {
    const setup = { task: task ? `task:${yield* threadAt(k, task)}` : taskOf(k), onWake };
    yield* toEntry(yield* createAt(k, 'wait_entry', entry), { type: 'INIT', setup });
  },
);

function* enlist(
  k: Context,
  address: Address,
  type: 'ADD' | 'PREPARE',
  exclusive: boolean,
  entryAt?: Address,
): Steps {
  const queue = yield* initialisedAt(k, 'wait_queue', address);
  let waiter: Waiter = { task: taskOf(k), exclusive, stays: type === 'ADD' };
  if (entryAt !== undefined) {
    const entry = yield* initialisedAt(k, 'wait_entry', entryAt);
    const { task, onWake } = yield* toEntry<EntrySetup>(entry, { type });
    waiter = { task, exclusive, stays: onWake !== 'autoremove', entry };
  }
  yield* toWaitQueue(queue, { type: 'ADD', waiter });
}

function* delist(
  k: Context,
  address: Address,
  type: 'REMOVE' | 'FINISH',
  entryAt?: Address,
): Steps {
  const entry = entryAt === undefined ? undefined : yield* initialisedAt(k, 'wait_entry', entryAt);
  const waiter = (yield* waitersOn(k.space.actorAt('wait_queue', address))).find((each) =>
    entry ? each.entry === entry : each.task === taskOf(k),
  );
  if (entry) yield* toEntry(entry, { type });
  // A waiter that a wake-up has unlinked does not touch the queue in `finish_wait`.
  if (!waiter && type === 'FINISH') return;
  const queue = yield* initialisedAt(k, 'wait_queue', address);
  if (waiter) yield* toWaitQueue(queue, { type: 'REMOVE', task: waiter.task });
}

const preparing = (
  name: string,
  exclusive: boolean,
): DirectCall<[queue: Address, state: number], void, ['wait_queue', 'number']> =>
  kernelCall(
    name,
    { takes: ['wait_queue', 'number'], symmetric: true },
    function* (k, queue: Address, state: number, entry?: Address) {
      yield* enlist(k, queue, 'PREPARE', exclusive, entry);
      yield* set_current_state(state);
    },
  );

/** Joins the queue until the next wake-up, and sets the task's state. */
export const prepare_to_wait = preparing('prepare_to_wait', false);
/** Like `prepare_to_wait`; `wake_up` wakes only the first such waiter. */
export const prepare_to_wait_exclusive = preparing('prepare_to_wait_exclusive', true);

type OnQueue = DirectCall<[queue: Address], void, ['wait_queue']>;

/** Joins the queue until `remove_wait_queue`. */
export const add_wait_queue: OnQueue = kernelCall(
  'add_wait_queue',
  ON_QUEUE,
  (k, queue: Address, entry?: Address) => enlist(k, queue, 'ADD', false, entry),
);

/** Like `add_wait_queue`; `wake_up` wakes only the first such waiter. */
export const add_wait_queue_exclusive: OnQueue = kernelCall(
  'add_wait_queue_exclusive',
  ON_QUEUE,
  (k, queue: Address, entry?: Address) => enlist(k, queue, 'ADD', true, entry),
);

/** Leaves the queue. */
export const remove_wait_queue: OnQueue = kernelCall(
  'remove_wait_queue',
  ON_QUEUE,
  (k, queue: Address, entry?: Address) => delist(k, queue, 'REMOVE', entry),
);

/** Ends a `prepare_to_wait`. A waiter that a wake-up has unlinked does not touch the queue again. */
export const finish_wait: OnQueue = kernelCall(
  'finish_wait',
  ON_QUEUE,
  function* (k, queue: Address, entry?: Address) {
    yield* set_current_state(TASK_RUNNING);
    yield* delist(k, queue, 'FINISH', entry);
  },
);

/** For `wait_woken`: gives whether a wake-up has marked the entry, and may clear the mark. */
export const was_woken = kernelCall(
  'was_woken',
  { symmetric: true, show: () => null },
  function* (k, address: Address, clear: boolean) {
    const entry = yield* initialisedAt(k, 'wait_entry', address);
    return yield* toEntry<boolean>(entry, { type: clear ? 'CLEAR' : 'WOKEN?' });
  },
);

/** Gives whether any task is on the queue. */
export const waitqueue_active = kernelCall(
  'waitqueue_active',
  ON_QUEUE,
  function* (k, queue: Address) {
    return (yield* waitersOn(yield* initialisedAt(k, 'wait_queue', queue))).length > 0;
  },
);

/** Wakes every plain waiter, and `exclusives` of the others. */
function* wakeUp(
  k: Context,
  address: Address,
  interruptibleOnly: boolean,
  exclusives: number,
): Steps {
  const queue = yield* initialisedAt(k, 'wait_queue', address);
  let left = exclusives;
  for (const { task, exclusive, stays, entry } of yield* waitersOn(queue)) {
    const woke = yield* toTask<boolean>(task, { type: 'WAKE', interruptibleOnly });
    if (entry && (woke || stays)) yield* toEntry(entry, { type: 'WOKEN' });
    if (!woke) continue;
    if (!stays) yield* toWaitQueue(queue, { type: 'REMOVE', task });
    if (exclusive && --left === 0) return;
  }
}

const wakingUp = (name: string, interruptibleOnly: boolean, exclusives: number): OnQueue =>
  kernelCall(name, ON_QUEUE, (k, queue: Address) =>
    wakeUp(k, queue, interruptibleOnly, exclusives),
  );

/** Wakes every plain waiter, and one exclusive one. With nobody waiting, it is lost. */
export const wake_up = wakingUp('wake_up', false, 1);
/** Wakes every waiter. */
export const wake_up_all = wakingUp('wake_up_all', false, Infinity);
/** Like `wake_up`, for interruptible sleepers only. A killable one is not among them. */
export const wake_up_interruptible = wakingUp('wake_up_interruptible', true, 1);
/** Like `wake_up_all`, for interruptible sleepers only. */
export const wake_up_interruptible_all = wakingUp('wake_up_interruptible_all', true, Infinity);

/** Wakes that many exclusive waiters, or all for 0. */
export const wake_up_nr = kernelCall(
  'wake_up_nr',
  { symmetric: true },
  (k, queue: Address, count: number, interruptibleOnly: boolean) =>
    wakeUp(k, queue, interruptibleOnly, count),
);

/** Follows a wake-up, in a driver whose processes sleep by hand. */
export const note_wake_up = kernelCall(
  'note_wake_up',
  { entry: 'local', symmetric: true, show: () => null },
  function* (k, queue: Address) {
    for (const name of usersOf(k))
      if (name !== k.self.id) yield* noteWakeUp(k, name, k.space.actorAt('wait_queue', queue));
  },
);
