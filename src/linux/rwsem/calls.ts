/** Reader-writer semaphores. */
import type { rwsemMachine } from '../../../machines/linux/rwsem.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import { UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, sender } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { HANGS, type Hint } from '../../primitive/hints.js';
import { countLock } from '../cpu/handlers.js';
import { EINTR } from '../errno.js';
import { mightSleep, sleep, waitFor, type Wait } from '../sched/sleep.js';

const toRwsem = sender<typeof rwsemMachine>();
const ON_RWSEM = { takes: ['rwsem'], symmetric: true } as const;

/** The holder of a read lock that any task may release. */
const ANYONE = 'a reader with no owner';

type OnRwsem<Result> = DirectCall<[rwsem: Address], Result, ['rwsem']>;
type Request = 'TRY_READ' | 'TRY_WRITE' | 'UP_READ' | 'UP_WRITE' | 'DOWNGRADE';

const hint: Hint = ({ kind }) =>
  HANGS.includes(kind)
    ? 'Take locks in one order, and an rwsem only once: a second down_read() queues behind a waiting writer.'
    : undefined;
const WAITS = { ...ON_RWSEM, entry: 'local', hint } as const;

function* request(k: Context, at: Address, type: Request, thread = k.self.id): Steps<boolean> {
  const taken = yield* toRwsem<boolean>(yield* initialisedAt(k, 'rwsem', at), { type, thread });
  if (thread === ANYONE) return taken;
  if (type === 'UP_READ' || type === 'UP_WRITE') yield* countLock(k, -1);
  else if (type !== 'DOWNGRADE' && taken) yield* countLock(k, 1);
  return taken;
}

/** Makes the semaphore free. */
export const init_rwsem = kernelCall('init_rwsem', ON_RWSEM, function* (k, rwsem: Address) {
  yield* toRwsem(yield* createAt(k, 'rwsem', rwsem), { type: 'INIT' });
});

type Locking = (k: Context, at: Address, interruptible?: Wait['interruptible']) => Steps<number>;

const readingAs = (owner?: string): Locking =>
  function* (k, at, interruptible) {
    const attempt = (): Steps<boolean> => request(k, at, 'TRY_READ', owner);
    const why = yield* waitFor(k, { attempt, interruptible, on: k.space.actorAt('rwsem', at) });
    return why === 'done' ? 0 : -EINTR;
  };
const reading = readingAs();

const writing: Locking = function* (k, at, interruptible) {
  const attempt = (): Steps<boolean> => request(k, at, 'TRY_WRITE');
  const on = k.space.actorAt('rwsem', at);
  yield* pause();
  if (yield* attempt()) return 0;
  yield* toRwsem(on, { type: 'QUEUE_WRITER' });
  const why = yield* sleep(k, { attempt, interruptible, on });
  yield* toRwsem(on, { type: 'DEQUEUE_WRITER' });
  return why === 'done' ? 0 : -EINTR;
};

const sleeping = (name: string, lock: Locking, only?: '6.12'): OnRwsem<void> =>
  kernelCall(name, { ...WAITS, only }, function* (k, rwsem: Address) {
    yield* mightSleep(k, name);
    yield* lock(k, rwsem);
  });

const breakable = (name: string, lock: Locking, by: Wait['interruptible']): OnRwsem<number> =>
  kernelCall(name, { ...WAITS, only: '6.12' }, function* (k, rwsem: Address) {
    yield* mightSleep(k, name);
    return yield* lock(k, rwsem, by);
  });

/** Sleeps until no writer holds the semaphore, or waits for the readers that do. */
export const down_read = sleeping('down_read', reading);
/** Like `down_read`, for `up_read_non_owner` in any task. */
export const down_read_non_owner = sleeping('down_read_non_owner', readingAs(ANYONE));
/** Like `down_read`. Gives 0, or `-EINTR` if a signal ends the wait. */
export const down_read_interruptible = breakable('down_read_interruptible', reading, true);
/** Like `down_read`. Gives 0, or `-EINTR` if a fatal signal ends the wait. */
export const down_read_killable = breakable('down_read_killable', reading, 'killable');
/** Sleeps until nobody else holds the semaphore. */
export const down_write = sleeping('down_write', writing);
/** Like `down_write`. Gives 0, or `-EINTR` if a fatal signal ends the wait. */
export const down_write_killable = breakable('down_write_killable', writing, 'killable');

const trying = (name: string, type: Request): OnRwsem<number> =>
  kernelCall(name, ON_RWSEM, function* (k, rwsem: Address) {
    return Number(yield* request(k, rwsem, type));
  });

/** Takes the semaphore for reading if that needs no wait. Gives 1 if it did. */
export const down_read_trylock = trying('down_read_trylock', 'TRY_READ');
/** Takes the semaphore for writing if it is free. Gives 1 if it did. */
export const down_write_trylock = trying('down_write_trylock', 'TRY_WRITE');

const releasing = (name: string, type: Request, owner?: string): OnRwsem<void> =>
  kernelCall(name, ON_RWSEM, function* (k, rwsem: Address) {
    yield* request(k, rwsem, type, owner);
  });

/** Undoes the caller's `down_read`. */
export const up_read = releasing('up_read', 'UP_READ');
/** Undoes any task's `down_read_non_owner`. */
export const up_read_non_owner = releasing('up_read_non_owner', 'UP_READ', ANYONE);
/** Undoes the caller's `down_write`. */
export const up_write = releasing('up_write', 'UP_WRITE');
/** Turns the caller from the writer into a reader, and lets no writer in between. */
export const downgrade_write = releasing('downgrade_write', 'DOWNGRADE');

/** For C's assertions. */
export const rwsem_has_writer = kernelCall('rwsem_has_writer', UNSEEN, function* (k, at: Address) {
  return yield* toRwsem<boolean>(yield* initialisedAt(k, 'rwsem', at), { type: 'WRITER?' });
});

/** Gives whether any task holds the semaphore. */
export const rwsem_is_locked = kernelCall('rwsem_is_locked', ON_RWSEM, function* (k, at: Address) {
  return yield* toRwsem<boolean>(yield* initialisedAt(k, 'rwsem', at), { type: 'LOCKED?' });
});
