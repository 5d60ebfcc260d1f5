/** Executive spin locks. */
import type { spinlockMachine } from '../../../machines/core/spinlock.js';
import { DISPATCH_LEVEL, irqlName } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { createAt } from '../../engine/allocation.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { pause, sender, warn } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql } from '../irql/calls.js';
import { ruledCall } from '../irql/rules.js';
import { createResident, initialisedOrZeroAt } from '../objects.js';

export const toLock = sender<typeof spinlockMachine>();
const ON_LOCK = { takes: ['spinlock'], symmetric: true } as const;

/** KeInitializeSpinLock only writes a zero, so a lock in zeroed memory needs no more. */
export const onSpinLock = procedure(
  'spin lock',
  function* (k, type: 'LOCK' | 'TRYLOCK' | 'UNLOCK', address: Address) {
    yield* initialisedOrZeroAt(k, 'spinlock', address);
    const lock = yield* createAt(k, 'spinlock', address);
    return yield* toLock<boolean | undefined>(lock, { type, thread: k.self.id });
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

/** Sets a lock up, free. */
export const KeInitializeSpinLock = kernelCall(
  'KeInitializeSpinLock',
  { takes: ['spinlock'], symmetric: true },
  function* (k, lock: Address) {
    yield* toLock(yield* createResident(k, 'spinlock', lock), { type: 'INIT' });
  },
);

const acquiring = (name: string): DirectCall<[lock: Address], number, ['spinlock']> =>
  ruledCall(
    name,
    {
      takes: ['spinlock'],
      irql: [DISPATCH_LEVEL, 'Verifier 0xC4/0x42'],
      symmetric: true,
      show: ([lock], _, space) => `${name}(${space.show(lock)})`,
    },
    (_, lock: Address) => raiseAndLock(lock, DISPATCH_LEVEL),
  );

function* checkRaised(name: string, rule: string): Steps {
  const irql = yield* KeGetCurrentIrql();
  if (irql < DISPATCH_LEVEL)
    yield* warn(
      'api-misuse',
      `calls ${name}() at ${irqlName(irql)}, below DISPATCH_LEVEL (${rule})`,
    );
}

const releasing = (
  name: string,
): DirectCall<[lock: Address, irql: number], void, ['spinlock', 'number']> =>
  ruledCall(
    name,
    {
      takes: ['spinlock', 'number'],
      irql: [DISPATCH_LEVEL, 'Verifier 0xC4/0x32'],
      symmetric: true,
      show: ([lock, irql], _, space) => `${name}(${space.show(lock)}, ${irqlName(irql as number)})`,
    },
    function* (_, lock: Address, irql: number) {
      yield* checkRaised(name, 'Verifier 0xC4/0x32');
      yield* unlockAndLower(lock, irql);
    },
  );

/** Raises the IRQL to DISPATCH_LEVEL and spins for the lock. Gives the IRQL for `KeReleaseSpinLock`. */
export const KeAcquireSpinLock = acquiring('KeAcquireSpinLock');
/** Releases the lock, and goes back to that IRQL. */
export const KeReleaseSpinLock = releasing('KeReleaseSpinLock');
/** Like `KeAcquireSpinLock`, for a lock that is only ever used as a queued one. */
export const KeAcquireInStackQueuedSpinLock = acquiring('KeAcquireInStackQueuedSpinLock');
/** Like `KeReleaseSpinLock`, for a queued lock. */
export const KeReleaseInStackQueuedSpinLock = releasing('KeReleaseInStackQueuedSpinLock');

const atDpcLevel = <Result = void>(
  name: string,
  type: 'LOCK' | 'TRYLOCK' | 'UNLOCK',
): DirectCall<[lock: Address], Result, readonly ['spinlock']> =>
  kernelCall(name, ON_LOCK, function* (_, lock: Address) {
    yield* checkRaised(name, `Verifier 0xC4/${type === 'UNLOCK' ? '0x41' : '0x40'}`);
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
