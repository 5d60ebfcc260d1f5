/** Executive spin locks. */
import type { spinlockMachine } from '../../../machines/core/spinlock.js';
import { DISPATCH_LEVEL, irqlName } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { createAt } from '../../engine/allocation.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { nameOf, pause, send, sender, warn } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql } from '../irql/calls.js';
import { spinLocksOf } from '../irql/placement.js';
import { checkRaised, ruledCall } from '../irql/rules.js';
import { createResident, initialisedOrZeroAt } from '../objects.js';

export const toLock = sender<typeof spinlockMachine>();
const ON_LOCK = { takes: ['spinlock'], symmetric: true } as const;

/** KeInitializeSpinLock only writes a zero, so a lock in zeroed memory needs no more. */
export const onSpinLock = procedure(
  'spin lock',
  function* (k, type: 'LOCK' | 'TRYLOCK' | 'UNLOCK', address: Address) {
    yield* initialisedOrZeroAt(k, 'spinlock', address);
    const lock = yield* createAt(k, 'spinlock', address);
    const won = yield* toLock<boolean | undefined>(lock, { type, thread: k.self.id });
    if (won !== false)
      yield* send(spinLocksOf(k.self.id), {
        type: type === 'UNLOCK' ? 'REMOVE' : 'ADD',
        item: nameOf(lock),
      });
    return won;
  },
);

/** Gives the IRQL as it was. */
export function* raiseAndLock(lock: Address, irql: number): Steps<number> {
  const old = yield* KeRaiseIrql(Math.max(irql, yield* KeGetCurrentIrql()));
  yield* pause('soft');
  yield* onSpinLock('LOCK', lock);
  return old;
}

export function* unlockAndLower(lock: Address, irql: number): Steps {
  yield* onSpinLock('UNLOCK', lock);
  yield* pause('soft');
  yield* KeLowerIrql(irql);
}

const styleOf = (k: Context, lock: Address): string =>
  `variable:the style of ${k.space.nameOf(lock)}`;

/** Gives the lock. The headers call this only in a driver that has queued locks. */
export const use_lock_as = kernelCall(
  'use_lock_as',
  UNSEEN,
  function* (k, lock: Address, queued: number) {
    const style = yield* send<number | null>(styleOf(k, lock), { type: 'GET' });
    if ((style ?? queued) !== queued)
      yield* warn(
        'api-misuse',
        `uses ${k.space.nameOf(lock)} both as a queued and as a plain spin lock`,
      );
    yield* send(styleOf(k, lock), { type: 'SET', value: queued });
    return lock;
  },
);

/** Sets a lock up, free. */
export const KeInitializeSpinLock = kernelCall(
  'KeInitializeSpinLock',
  { takes: ['spinlock'], symmetric: true },
  function* (k, lock: Address) {
    yield* toLock(yield* createResident(k, 'spinlock', lock), { type: 'INIT' });
    yield* send(styleOf(k, lock), { type: 'SET', value: null });
  },
);

const acquiring = (
  name: string,
  rule?: string,
): DirectCall<[lock: Address], number, ['spinlock']> =>
  ruledCall(
    name,
    {
      takes: ['spinlock'],
      irql: [DISPATCH_LEVEL, rule],
      symmetric: true,
      show: ([lock], _, space) => `${name}(${space.show(lock)})`,
    },
    (_, lock: Address) => raiseAndLock(lock, DISPATCH_LEVEL),
  );

const releasing = (
  name: string,
  rule: string,
): DirectCall<[lock: Address, irql: number], void, ['spinlock', 'number']> =>
  ruledCall(
    name,
    {
      takes: ['spinlock', 'number'],
      irql: [DISPATCH_LEVEL, rule],
      symmetric: true,
      show: ([lock, irql], _, space) => `${name}(${space.show(lock)}, ${irqlName(irql as number)})`,
    },
    function* (_, lock: Address, irql: number) {
      yield* checkRaised(name, DISPATCH_LEVEL, rule);
      yield* unlockAndLower(lock, irql);
    },
  );

/** Raises the IRQL to DISPATCH_LEVEL and spins for the lock. Gives the IRQL for `KeReleaseSpinLock`. */
export const KeAcquireSpinLock = acquiring('KeAcquireSpinLock', 'Verifier 0xC4/0x42');
/** Releases the lock, and goes back to that IRQL. */
export const KeReleaseSpinLock = releasing('KeReleaseSpinLock', 'Verifier 0xC4/0x32');
/** Like `KeAcquireSpinLock`, for a lock that is only ever used as a queued one. */
export const KeAcquireInStackQueuedSpinLock = acquiring('KeAcquireInStackQueuedSpinLock');
/** Like `KeReleaseSpinLock`, for a queued lock. */
export const KeReleaseInStackQueuedSpinLock = releasing(
  'KeReleaseInStackQueuedSpinLock',
  'Verifier 0xC4/0x36',
);

const AT_DPC_LEVEL = {
  LOCK: 'Verifier 0xC4/0x40',
  UNLOCK: 'Verifier 0xC4/0x41',
  TRYLOCK: undefined,
};

const atDpcLevel = <Result = void>(
  name: string,
  type: 'LOCK' | 'TRYLOCK' | 'UNLOCK',
): DirectCall<[lock: Address], Result, readonly ['spinlock']> =>
  kernelCall(name, ON_LOCK, function* (_, lock: Address) {
    yield* checkRaised(name, DISPATCH_LEVEL, AT_DPC_LEVEL[type]);
    return (yield* onSpinLock(type, lock)) as Result;
  });

/** Spins for the lock, in code that is at DISPATCH_LEVEL already. */
export const KeAcquireSpinLockAtDpcLevel = atDpcLevel('KeAcquireSpinLockAtDpcLevel', 'LOCK');
/** Releases the lock, and leaves the IRQL as it is. */
export const KeReleaseSpinLockFromDpcLevel = atDpcLevel('KeReleaseSpinLockFromDpcLevel', 'UNLOCK');
/** Takes the lock if it is free, and gives whether it did. */
export const KeTryToAcquireSpinLockAtDpcLevel = atDpcLevel<boolean>(
  'KeTryToAcquireSpinLockAtDpcLevel',
  'TRYLOCK',
);
