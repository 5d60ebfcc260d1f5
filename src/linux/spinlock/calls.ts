/** Spinlocks. */
import type { spinlockMachine } from '../../../machines/core/spinlock.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import { toBlock, validate } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, sender } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { locking, mask, restoring, unlocking, unmask, type Form, type Spinning } from './forms.js';

export const toLock = sender<typeof spinlockMachine>();
const ON_LOCK = { takes: ['spinlock'], symmetric: true } as const;

const sending = (type: 'LOCK' | 'UNLOCK') =>
  function* (k: Context, lock: Address): Steps {
    yield* toLock(yield* initialisedAt(k, 'spinlock', lock), { type, thread: k.self.id });
  };

const SPIN: Spinning<'spinlock'> = {
  prefix: 'spin',
  kind: 'spinlock',
  acquire: sending('LOCK'),
  release: sending('UNLOCK'),
};

/** Makes the lock free. */
export const spin_lock_init = kernelCall('spin_lock_init', ON_LOCK, function* (k, lock: Address) {
  yield* toLock(yield* createAt(k, 'spinlock', lock), { type: 'INIT' });
});

/** Disables pre-emption, and spins until it has the lock. */
export const spin_lock = locking(SPIN, '');
/** Undoes `spin_lock`. */
export const spin_unlock = unlocking(SPIN, '');
/** Like `spin_lock`, with softirqs disabled: for a lock that a timer or a tasklet takes too. */
export const spin_lock_bh = locking(SPIN, '_bh');
/** Undoes `spin_lock_bh`. */
export const spin_unlock_bh = unlocking(SPIN, '_bh');
/** Like `spin_lock`, with interrupts off: for a lock that a hard IRQ handler takes too. */
export const spin_lock_irq = locking(SPIN, '_irq');
/** Undoes `spin_lock_irq`, and always turns interrupts on. */
export const spin_unlock_irq = unlocking(SPIN, '_irq');
/** Like `spin_lock_irq`. Gives the flags for `spin_unlock_irqrestore`. */
export const spin_lock_irqsave = locking(SPIN, '_irqsave');
/** Undoes `spin_lock_irqsave`. */
export const spin_unlock_irqrestore = restoring(SPIN);

const trying = (form: Form): DirectCall<[lock: Address], boolean, ['spinlock']> =>
  kernelCall(`spin_trylock${form}`, ON_LOCK, function* (k, lock: Address) {
    yield* mask(form);
    yield* pause('soft');
    const won = yield* toLock<boolean>(yield* initialisedAt(k, 'spinlock', lock), {
      type: 'TRYLOCK',
      thread: k.self.id,
    });
    if (!won) yield* unmask(form);
    return won;
  });

/** Takes the lock if it is free. Gives whether it did. */
export const spin_trylock = trying('');
/** Like `spin_trylock`, for `spin_unlock_bh`. */
export const spin_trylock_bh = trying('_bh');
/** Like `spin_trylock`, for `spin_unlock_irq`. */
export const spin_trylock_irq = trying('_irq');

/** Gives whether any thread holds the lock. */
export const spin_is_locked = kernelCall('spin_is_locked', ON_LOCK, function* (k, lock: Address) {
  return yield* toLock<boolean>(yield* initialisedAt(k, 'spinlock', lock), { type: 'LOCKED?' });
});

/** Whether the caller holds a lock. Where its kind does not tell, it gives what is `expected`. */
export const lockdep_is_held = kernelCall(
  'lockdep_is_held',
  { entry: 'private', symmetric: true, show: () => null },
  function* (k, lock: Address, expected: boolean) {
    const block = yield* validate(k, lock, 1, 'uses');
    for (const kind of ['spinlock', 'mutex', 'rwsem']) {
      const actor = k.space.actorAt(kind, lock);
      if (yield* toBlock<boolean>(block, { type: 'HOUSES', actor }))
        return yield* toLock<boolean>(actor, { type: 'HELD?', thread: k.self.id });
    }
    k.program.caveats.assume(`the lockdep assertions on ${k.space.nameOf(lock)} hold`);
    return expected;
  },
);
