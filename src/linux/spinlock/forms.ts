/** The plain, `_bh`, `_irq` and `_irqsave` forms of a lock that spins. */
import type { Address } from '../../engine/address-space.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { HANGS, type Hint } from '../../primitive/hints.js';
import {
  local_bh_disable,
  local_bh_enable,
  local_irq_disable,
  local_irq_enable,
  local_irq_restore,
  local_irq_save,
  preempt_disable,
  preempt_enable,
} from '../cpu/calls.js';

export type Form = '' | '_bh' | '_irq' | '_irqsave';

/** One kind of lock, or one side of it. */
export interface Spinning<Kind extends string> {
  /** What its calls' names begin with. */
  readonly prefix: string;
  readonly kind: Kind;
  acquire(k: Context, lock: Address): Steps;
  release(k: Context, lock: Address): Steps;
}

export function* mask(form: Form): Steps<number | undefined> {
  if (form === '_bh') yield* local_bh_disable();
  if (form === '_irq') yield* local_irq_disable();
  const flags = form === '_irqsave' ? yield* local_irq_save() : undefined;
  yield* preempt_disable();
  return flags;
}

export function* unmask(form: Form, flags = 0): Steps {
  yield* preempt_enable();
  if (form === '_bh') yield* local_bh_enable();
  if (form === '_irq') yield* local_irq_enable();
  if (form === '_irqsave') yield* local_irq_restore(flags);
}

/** Advice for a hang in a call that takes a lock of any kind. */
export const lockHint: Hint = ({ kind, message, standsIn }) => {
  if (!HANGS.includes(kind)) return undefined;
  if (message.includes('cannot go on until'))
    return 'A handler interrupted the holder of its lock: take it with spin_lock_bh() or _irqsave().';
  return message.includes('for itself') || standsIn.length > 1
    ? 'Take locks in one order everywhere, and none of them twice.'
    : undefined;
};

export const locking = <Kind extends string, Masks extends Form>(
  { prefix, kind, acquire }: Spinning<Kind>,
  form: Masks,
): DirectCall<[lock: Address], Masks extends '_irqsave' ? number : void, [Kind]> =>
  kernelCall(
    `${prefix}_lock${form}`,
    { takes: [kind], symmetric: true, hint: lockHint },
    function* (k, lock: Address) {
      const flags = yield* mask(form);
      yield* pause('soft');
      yield* acquire(k, lock);
      return flags as Masks extends '_irqsave' ? number : void;
    },
  );

function* unlock(
  k: Context,
  { release }: Spinning<string>,
  form: Form,
  lock: Address,
  flags?: number,
): Steps {
  yield* release(k, lock);
  // A softirq raised in between would run inside the call, and not at some time after it.
  yield* pause('soft', form === '_bh' ? 'hardirq' : undefined);
  yield* unmask(form, flags);
}

export const unlocking = <Kind extends string>(
  how: Spinning<Kind>,
  form: Exclude<Form, '_irqsave'>,
): DirectCall<[lock: Address], void, [Kind]> =>
  kernelCall(
    `${how.prefix}_unlock${form}`,
    { takes: [how.kind], symmetric: true },
    (k, lock: Address) => unlock(k, how, form, lock),
  );

export const restoring = <Kind extends string>(
  how: Spinning<Kind>,
): DirectCall<[lock: Address, flags: number], void, [Kind, 'number']> =>
  kernelCall(
    `${how.prefix}_unlock_irqrestore`,
    { takes: [how.kind, 'number'], symmetric: true },
    (k, lock: Address, flags: number) => unlock(k, how, '_irqsave', lock, flags),
  );
