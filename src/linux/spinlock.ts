/** Spinlocks and rwlocks, in their plain, `_bh`, `_irq` and `_irqsave` forms. */
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt } from '../engine/allocation.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { pause } from '../engine/steps.js';
import { toLock, toRwlock } from './actors.js';
import * as masks from './masks.js';

type Form = '' | '_bh' | '_irq' | '_irqsave';
type Action = (k: Context, lock: Address) => Steps;

function* mask(form: Form): Steps<number | undefined> {
  if (form === '_bh') yield* masks.local_bh_disable();
  if (form === '_irq') yield* masks.local_irq_disable();
  const flags = form === '_irqsave' ? yield* masks.local_irq_save() : undefined;
  yield* masks.preempt_disable();
  return flags;
}

function* unmask(form: Form, flags = 0): Steps {
  yield* masks.preempt_enable();
  if (form === '_bh') yield* masks.local_bh_enable();
  if (form === '_irq') yield* masks.local_irq_enable();
  if (form === '_irqsave') yield* masks.local_irq_restore(flags);
}

interface Family {
  readonly lock: Procedure<[lock: Address], void>;
  readonly unlock: Procedure<[lock: Address], void>;
  readonly lockBh: Procedure<[lock: Address], void>;
  readonly unlockBh: Procedure<[lock: Address], void>;
  readonly lockIrq: Procedure<[lock: Address], void>;
  readonly unlockIrq: Procedure<[lock: Address], void>;
  readonly lockIrqsave: Procedure<[lock: Address], number>;
  readonly unlockIrqrestore: Procedure<[lock: Address, flags: number], void>;
}

function family(prefix: string, acquire: Action, release: Action): Family {
  const locking = <Result>(form: Form): Procedure<[Address], Result> =>
    procedure(`${prefix}_lock${form}`, function* (k, lock: Address) {
      const flags = yield* mask(form);
      yield* pause('soft');
      yield* acquire(k, lock);
      return flags as Result;
    });
  const unlocking = (form: Form): Procedure<[lock: Address, flags?: number], void> =>
    procedure(
      `${prefix}_unlock${form.replace('save', 'restore')}`,
      function* (k, lock: Address, flags?: number) {
        yield* release(k, lock);
        // A softirq raised in between would run inside the call, and not at some time after it.
        yield* pause('soft', form === '_bh' ? 'hardirq' : undefined);
        yield* unmask(form, flags);
      },
    );
  return {
    lock: locking(''),
    unlock: unlocking(''),
    lockBh: locking('_bh'),
    unlockBh: unlocking('_bh'),
    lockIrq: locking('_irq'),
    unlockIrq: unlocking('_irq'),
    lockIrqsave: locking('_irqsave'),
    unlockIrqrestore: unlocking('_irqsave'),
  };
}

const onSpinlock = (type: 'LOCK' | 'UNLOCK'): Action =>
  function* (k, lock) {
    yield* toLock(yield* initialisedAt(k, 'spinlock', lock), { type, thread: k.self.id });
  };

const onRwlock = (type: 'WRITE_LOCK' | 'READ_UNLOCK' | 'WRITE_UNLOCK'): Action =>
  function* (k, lock) {
    yield* toRwlock(yield* initialisedAt(k, 'rwlock', lock), { type, thread: k.self.id });
  };

function* readLock(k: Context, lock: Address): Steps {
  const inInterrupt = yield* masks.in_interrupt();
  yield* toRwlock(yield* initialisedAt(k, 'rwlock', lock), {
    type: 'READ_LOCK',
    thread: k.self.id,
    inInterrupt,
  });
}

function* writeLock(k: Context, lock: Address): Steps {
  yield* toRwlock(yield* initialisedAt(k, 'rwlock', lock), { type: 'WANT_WRITE' });
  yield* pause('soft');
  yield* onRwlock('WRITE_LOCK')(k, lock);
}

export const {
  lock: spin_lock,
  unlock: spin_unlock,
  lockBh: spin_lock_bh,
  unlockBh: spin_unlock_bh,
  lockIrq: spin_lock_irq,
  unlockIrq: spin_unlock_irq,
  lockIrqsave: spin_lock_irqsave,
  unlockIrqrestore: spin_unlock_irqrestore,
} = family('spin', onSpinlock('LOCK'), onSpinlock('UNLOCK'));

export const {
  lock: read_lock,
  unlock: read_unlock,
  lockBh: read_lock_bh,
  unlockBh: read_unlock_bh,
  lockIrq: read_lock_irq,
  unlockIrq: read_unlock_irq,
  lockIrqsave: read_lock_irqsave,
  unlockIrqrestore: read_unlock_irqrestore,
} = family('read', readLock, onRwlock('READ_UNLOCK'));

export const {
  lock: write_lock,
  unlock: write_unlock,
  lockBh: write_lock_bh,
  unlockBh: write_unlock_bh,
  lockIrq: write_lock_irq,
  unlockIrq: write_unlock_irq,
  lockIrqsave: write_lock_irqsave,
  unlockIrqrestore: write_unlock_irqrestore,
} = family('write', writeLock, onRwlock('WRITE_UNLOCK'));

export const spin_lock_init = procedure('spin_lock_init', function* (k, lock: Address) {
  yield* toLock(yield* createAt(k, 'spinlock', lock), { type: 'INIT' });
});

export const rwlock_init = procedure('rwlock_init', function* (k, lock: Address) {
  yield* toRwlock(yield* createAt(k, 'rwlock', lock), { type: 'INIT' });
});

const trying = (form: Form): Procedure<[lock: Address], boolean> =>
  procedure(`spin_trylock${form}`, function* (k, lock: Address) {
    yield* mask(form);
    yield* pause('soft');
    const won = yield* toLock<boolean>(yield* initialisedAt(k, 'spinlock', lock), {
      type: 'TRYLOCK',
      thread: k.self.id,
    });
    if (!won) yield* unmask(form);
    return won;
  });

export const spin_trylock = trying('');
export const spin_trylock_bh = trying('_bh');
export const spin_trylock_irq = trying('_irq');

export const spin_is_locked = procedure('spin_is_locked', function* (k, lock: Address) {
  return yield* toLock<boolean>(yield* initialisedAt(k, 'spinlock', lock), { type: 'LOCKED?' });
});
