/** Sequence counts, and seqlocks: a count and a spinlock for its writers, at one address. */
import type { seqcountMachine } from '../../../machines/linux/seqcount.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, objectAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, sender, warn } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { preempt_disable, preempt_enable } from '../cpu/calls.js';
import { atomicity, isNew } from '../cpu/placement.js';
import * as spin from '../spinlock/calls.js';
import { lockHint } from '../spinlock/forms.js';
import { beginsRead, beginsWrite, endsRead, endsWrite } from './sections.js';

const toSeqcount = sender<typeof seqcountMachine>();

type Kind = 'seqcount' | 'seqlock';
type Question = 'EVEN?' | 'SEQUENCE?' | 'PREEMPTIBLE?';

const ON_COUNT = { takes: ['seqcount'], symmetric: true } as const;
const ON_LOCK = { takes: ['seqlock'], symmetric: true } as const;

function* ask<Reply = number>(k: Context, at: Address, type: Question): Steps<Reply> {
  return yield* toSeqcount<Reply>(yield* objectAt(k, 'seqcount', at), { type });
}

function* beginWrite(k: Context, at: Address): Steps {
  yield* toSeqcount(yield* objectAt(k, 'seqcount', at), { type: 'WRITE_BEGIN', thread: k.self.id });
}

function* endWrite(k: Context, at: Address): Steps {
  yield* toSeqcount(yield* objectAt(k, 'seqcount', at), { type: 'WRITE_END' });
}

/** Sets a count up. In C, `preemptible` is for a `seqcount_mutex_t`. */
export const seqcount_init = kernelCall(
  'seqcount_init',
  ON_COUNT,
  function* (k, count: Address, preemptible?: number) {
    const actor = yield* createAt(k, 'seqcount', count);
    yield* toSeqcount(actor, { type: 'INIT', preemptible: Boolean(preemptible) });
  },
);

/** Makes the lock free. */
export const seqlock_init = kernelCall('seqlock_init', ON_LOCK, function* (_, lock: Address) {
  yield* spin.spin_lock_init(lock);
  yield* seqcount_init(lock);
});

const hint = onHang(
  'A reader spins while a writer is at work: the writer must keep out every reader that could interrupt it.',
);

const beginning = <Of extends Kind>(
  name: string,
  kind: Of,
  type: Question,
): DirectCall<[count: Address], number, [Of]> =>
  kernelCall(
    name,
    { takes: [kind], symmetric: true, continuation: beginsRead, hint },
    (k, count: Address) => ask(k, count, type),
  );

const retrying = <Of extends Kind>(
  name: string,
  kind: Of,
): DirectCall<[count: Address, start: number], boolean, [Of, 'number']> =>
  kernelCall(
    name,
    { takes: [kind, 'number'], symmetric: true, continuation: endsRead },
    function* (k, count: Address, start: number) {
      return (yield* ask(k, count, 'SEQUENCE?')) !== start;
    },
  );

/** Spins until no writer is at work, and begins a read section. Gives the value for `read_seqretry`. */
export const read_seqbegin = beginning('read_seqbegin', 'seqlock', 'EVEN?');
/** Ends a read section. Gives whether a writer came meanwhile, so that what was read may be torn. */
export const read_seqretry = retrying('read_seqretry', 'seqlock');
/** Like `read_seqbegin`, for a bare count. */
export const read_seqcount_begin = beginning('read_seqcount_begin', 'seqcount', 'EVEN?');
/** Like `read_seqcount_begin`, but it does not wait: the value is odd while a writer is at work. */
export const raw_read_seqcount = beginning('raw_read_seqcount', 'seqcount', 'SEQUENCE?');
/** Like `read_seqretry`, for a bare count. */
export const read_seqcount_retry = retrying('read_seqcount_retry', 'seqcount');

const writing = (name: string, checked: boolean): DirectCall<[Address], void, ['seqcount']> =>
  kernelCall(name, { ...ON_COUNT, continuation: beginsWrite }, function* (k, count: Address) {
    if (yield* ask<boolean>(k, count, 'PREEMPTIBLE?')) yield* preempt_disable();
    else if (checked && isNew(k) && !(yield* atomicity()))
      yield* warn('api-misuse', `calls ${name}() with pre-emption enabled`);
    yield* beginWrite(k, count);
  });

/** Begins a write section. The caller keeps other writers out, and has pre-emption disabled. */
export const write_seqcount_begin = writing('write_seqcount_begin', true);
/** Like `write_seqcount_begin`, without the test of pre-emption. */
export const raw_write_seqcount_begin = writing('raw_write_seqcount_begin', false);

/** Ends a write section. */
export const write_seqcount_end = kernelCall(
  'write_seqcount_end',
  { ...ON_COUNT, continuation: endsWrite },
  function* (k, count: Address) {
    yield* endWrite(k, count);
    if (!(yield* ask<boolean>(k, count, 'PREEMPTIBLE?'))) return;
    yield* pause('soft');
    yield* preempt_enable();
  },
);

const locking = <Result>(
  form: string,
  lock: (at: Address) => Steps<Result>,
): DirectCall<[lock: Address], Result, ['seqlock']> =>
  kernelCall(
    `write_seqlock${form}`,
    { ...ON_LOCK, continuation: beginsWrite, hint: lockHint },
    function* (k, at: Address) {
      const flags = yield* lock(at);
      yield* beginWrite(k, at);
      return flags;
    },
  );

const unlocking = (
  form: string,
  unlock: (at: Address) => Steps,
): DirectCall<[lock: Address], void, ['seqlock']> =>
  kernelCall(
    `write_sequnlock${form}`,
    { ...ON_LOCK, continuation: endsWrite },
    function* (k, at: Address) {
      yield* endWrite(k, at);
      yield* unlock(at);
    },
  );

/** Takes the writers' spinlock, and begins a write section. */
export const write_seqlock = locking('', spin.spin_lock);
/** Undoes `write_seqlock`. */
export const write_sequnlock = unlocking('', spin.spin_unlock);
/** Like `write_seqlock`, with softirqs disabled: for a lock that a timer or a tasklet reads. */
export const write_seqlock_bh = locking('_bh', spin.spin_lock_bh);
/** Undoes `write_seqlock_bh`. */
export const write_sequnlock_bh = unlocking('_bh', spin.spin_unlock_bh);
/** Like `write_seqlock`, with interrupts off: for a lock that a hard IRQ handler reads. */
export const write_seqlock_irq = locking('_irq', spin.spin_lock_irq);
/** Undoes `write_seqlock_irq`. */
export const write_sequnlock_irq = unlocking('_irq', spin.spin_unlock_irq);
/** Like `write_seqlock_irq`. Gives the flags for `write_sequnlock_irqrestore`. */
export const write_seqlock_irqsave = locking('_irqsave', spin.spin_lock_irqsave);

/** Undoes `write_seqlock_irqsave`. */
export const write_sequnlock_irqrestore = kernelCall(
  'write_sequnlock_irqrestore',
  { takes: ['seqlock', 'number'], symmetric: true, continuation: endsWrite },
  function* (k, at: Address, flags: number) {
    yield* endWrite(k, at);
    yield* spin.spin_unlock_irqrestore(at, flags);
  },
);
