/** Locks that spin, for many readers or one writer. */
import type { rwlockMachine } from '../../../machines/linux/rwlock.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, sender } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { in_interrupt } from '../cpu/calls.js';
import { locking, restoring, unlocking, type Spinning } from './forms.js';

const toRwlock = sender<typeof rwlockMachine>();

const sending = (type: 'WRITE_LOCK' | 'READ_UNLOCK' | 'WRITE_UNLOCK') =>
  function* (k: Context, lock: Address): Steps {
    yield* toRwlock(yield* initialisedAt(k, 'rwlock', lock), { type, thread: k.self.id });
  };

const READ: Spinning<'rwlock'> = {
  prefix: 'read',
  kind: 'rwlock',
  *acquire(k, lock) {
    const inInterrupt = yield* in_interrupt();
    yield* toRwlock(yield* initialisedAt(k, 'rwlock', lock), {
      type: 'READ_LOCK',
      thread: k.self.id,
      inInterrupt,
    });
  },
  release: sending('READ_UNLOCK'),
};

const WRITE: Spinning<'rwlock'> = {
  prefix: 'write',
  kind: 'rwlock',
  *acquire(k, lock) {
    yield* toRwlock(yield* initialisedAt(k, 'rwlock', lock), { type: 'WANT_WRITE' });
    yield* pause('soft');
    yield* sending('WRITE_LOCK')(k, lock);
  },
  release: sending('WRITE_UNLOCK'),
};

/** Makes the lock free. */
export const rwlock_init = kernelCall(
  'rwlock_init',
  { takes: ['rwlock'], symmetric: true },
  function* (k, lock: Address) {
    yield* toRwlock(yield* createAt(k, 'rwlock', lock), { type: 'INIT' });
  },
);

/** Spins until no writer holds the lock. In 6.12 a task also waits behind a waiting writer. */
export const read_lock = locking(READ, '');
/** Undoes `read_lock`. */
export const read_unlock = unlocking(READ, '');
/** Like `read_lock`, with softirqs disabled. */
export const read_lock_bh = locking(READ, '_bh');
/** Undoes `read_lock_bh`. */
export const read_unlock_bh = unlocking(READ, '_bh');
/** Like `read_lock`, with interrupts off. */
export const read_lock_irq = locking(READ, '_irq');
/** Undoes `read_lock_irq`. */
export const read_unlock_irq = unlocking(READ, '_irq');
/** Like `read_lock_irq`. Gives the flags for `read_unlock_irqrestore`. */
export const read_lock_irqsave = locking(READ, '_irqsave');
/** Undoes `read_lock_irqsave`. */
export const read_unlock_irqrestore = restoring(READ);

/** Spins until nobody else holds the lock. */
export const write_lock = locking(WRITE, '');
/** Undoes `write_lock`. */
export const write_unlock = unlocking(WRITE, '');
/** Like `write_lock`, with softirqs disabled. */
export const write_lock_bh = locking(WRITE, '_bh');
/** Undoes `write_lock_bh`. */
export const write_unlock_bh = unlocking(WRITE, '_bh');
/** Like `write_lock`, with interrupts off. */
export const write_lock_irq = locking(WRITE, '_irq');
/** Undoes `write_lock_irq`. */
export const write_unlock_irq = unlocking(WRITE, '_irq');
/** Like `write_lock_irq`. Gives the flags for `write_unlock_irqrestore`. */
export const write_lock_irqsave = locking(WRITE, '_irqsave');
/** Undoes `write_lock_irqsave`. */
export const write_unlock_irqrestore = restoring(WRITE);
