/** Mutexes. */
import type { Interruptible } from '../../../machines/linux/task.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../../engine/allocation.js';
import { evict, toBlock } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, nameOf, pause, send, warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import type { Hint } from '../../primitive/hints.js';
import { countLock } from '../cpu/handlers.js';
import { EINTR } from '../errno.js';
import { mightSleep, waitFor, type Waking } from '../sched/sleep.js';
import { toLock } from '../spinlock/calls.js';
import { lockHint } from '../spinlock/forms.js';

const ON_MUTEX = { takes: ['mutex'], symmetric: true } as const;
const WAITS = { entry: 'local', hint: lockHint } as const;

/** Makes the mutex free. */
export const mutex_init = kernelCall('mutex_init', ON_MUTEX, function* (k, mutex: Address) {
  yield* toLock(yield* createAt(k, 'mutex', mutex), { type: 'INIT' });
});

const endOf = (actor: string): string => `variable:the end of ${actor}`;

/** The actor of a mutex, or null once it has been destroyed. */
function* mutexAt(k: Context, mutex: Address): Steps<string | null> {
  const actor = yield* objectAt(k, 'mutex', mutex);
  if (yield* toBlock<boolean>(k.space.blockAt(mutex)!, { type: 'HOUSES', actor })) return actor;
  if (yield* send<true | null>(endOf(actor), { type: 'GET' })) return null;
  return yield* initialisedAt(k, 'mutex', mutex);
}

function* onMutex(k: Context, mutex: Address, type: 'TRYLOCK' | 'UNLOCK'): Steps<boolean> {
  const actor = yield* mutexAt(k, mutex);
  if (!actor) {
    const name = nameOf(k.space.actorAt('mutex', mutex));
    return yield* fail('api-misuse', `uses the mutex ${name} after mutex_destroy()`);
  }
  const taken = yield* toLock<boolean>(actor, { type, thread: k.self.id });
  if (taken || type === 'UNLOCK') yield* countLock(k, taken ? 1 : -1);
  return taken;
}

function* lockMutex(
  k: Context,
  name: string,
  mutex: Address,
  interruptible: Interruptible,
): Steps<Waking> {
  yield* mightSleep(k, name);
  const attempt = (): Steps<boolean> => onMutex(k, mutex, 'TRYLOCK');
  return yield* waitFor(k, { attempt, interruptible, on: k.space.actorAt('mutex', mutex) });
}

function* needsTask(k: Context, name: string): Steps {
  if (k.self.level !== 'task')
    yield* warn('api-misuse', `calls ${name}() in an interrupt, but a mutex belongs to a task`);
}

/** Sleeps until it has the mutex. */
export const mutex_lock = kernelCall(
  'mutex_lock',
  { ...ON_MUTEX, ...WAITS },
  function* (k, mutex: Address) {
    yield* lockMutex(k, 'mutex_lock', mutex, false);
  },
);

/** Like `mutex_lock`. Gives 0, or `-EINTR` if a signal ends the wait. */
export const mutex_lock_interruptible = kernelCall(
  'mutex_lock_interruptible',
  { ...ON_MUTEX, ...WAITS },
  function* (k, mutex: Address) {
    return (yield* lockMutex(k, 'mutex_lock_interruptible', mutex, true)) === 'done' ? 0 : -EINTR;
  },
);

/** Like `mutex_lock`. Gives 0, or `-EINTR` if a signal that kills ends the wait. */
export const mutex_lock_killable = kernelCall(
  'mutex_lock_killable',
  { ...ON_MUTEX, ...WAITS },
  function* (k, mutex: Address) {
    return (yield* lockMutex(k, 'mutex_lock_killable', mutex, 'killable')) === 'done' ? 0 : -EINTR;
  },
);

/** Takes the mutex if it is free. Gives 1 if it did. */
export const mutex_trylock = kernelCall('mutex_trylock', ON_MUTEX, function* (k, mutex: Address) {
  yield* needsTask(k, 'mutex_trylock');
  return Number(yield* onMutex(k, mutex, 'TRYLOCK'));
});

const unlockHint: Hint = ({ kind }) =>
  kind === 'use-after-free'
    ? 'A mutex must outlive every mutex_unlock(): guard the last reference with a kref or a spinlock.'
    : undefined;

/** Releases the mutex. Only its holder may. The next holder must not free it, for this call still uses it. */
export const mutex_unlock = kernelCall(
  'mutex_unlock',
  { ...ON_MUTEX, hint: unlockHint },
  function* (k, mutex: Address) {
    yield* needsTask(k, 'mutex_unlock');
    yield* onMutex(k, mutex, 'UNLOCK');
    if (k.space.blockAt(mutex)!.storage === 'static') return;
    yield* pause('lead');
    yield* objectAt(k, 'mutex', mutex);
  },
);

/** Gives whether any task holds the mutex. */
export const mutex_is_locked = kernelCall(
  'mutex_is_locked',
  ON_MUTEX,
  function* (k, mutex: Address) {
    const actor = yield* mutexAt(k, mutex);
    return actor !== null && (yield* toLock<boolean>(actor, { type: 'LOCKED?' }));
  },
);

/** Makes it a misuse to lock the mutex, until the next `mutex_init`. */
export const mutex_destroy = kernelCall(
  'mutex_destroy',
  { symmetric: true },
  function* (k, mutex: Address) {
    const actor = yield* objectAt(k, 'mutex', mutex);
    if (yield* toLock<boolean>(actor, { type: 'LOCKED?' }))
      return yield* warn('api-misuse', 'destroys a mutex that is locked');
    const block = k.space.blockAt(mutex)!;
    yield* evict(block, mutex - block.base, 1);
    yield* send(endOf(actor), { type: 'SET', value: true });
  },
);
