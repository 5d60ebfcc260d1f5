/** Executive spin locks and fast mutexes. */
import { irqlName } from '../../machines/windows/irql.js';
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt } from '../engine/allocation.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { pause, send, warn } from '../engine/steps.js';
import { toLock } from './actors.js';
import { APC_LEVEL, DISPATCH_LEVEL } from './constants.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql, ruled, type Rule } from './irql.js';
import { createResident, initialisedOrZeroAt } from './objects.js';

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

export const KeInitializeSpinLock = procedure('KeInitializeSpinLock', function* (k, lock: Address) {
  yield* toLock(yield* createResident(k, 'spinlock', lock), { type: 'INIT' });
});

const acquiring = (name: string): Procedure<[lock: Address], number> =>
  ruled(
    name,
    [DISPATCH_LEVEL, 'Verifier 0xC4/0x42'],
    (_, lock: Address) => raiseAndLock(lock, DISPATCH_LEVEL),
    {
      show: ([lock], _, space) => `${name}(${space.show(lock)})`,
    },
  );

function* checkRaised(name: string, rule: string): Steps {
  const irql = yield* KeGetCurrentIrql();
  if (irql < DISPATCH_LEVEL)
    yield* warn(
      'api-misuse',
      `calls ${name}() at ${irqlName(irql)}, below DISPATCH_LEVEL (${rule})`,
    );
}

const releasing = (name: string): Procedure<[lock: Address, irql: number], void> =>
  ruled(
    name,
    [DISPATCH_LEVEL, 'Verifier 0xC4/0x32'],
    function* (_, lock: Address, irql: number) {
      yield* checkRaised(name, 'Verifier 0xC4/0x32');
      yield* unlockAndLower(lock, irql);
    },
    {
      show: ([lock, irql], _, space) => `${name}(${space.show(lock)}, ${irqlName(irql as number)})`,
    },
  );

export const KeAcquireSpinLock = acquiring('KeAcquireSpinLock');
export const KeReleaseSpinLock = releasing('KeReleaseSpinLock');
export const KeAcquireInStackQueuedSpinLock = acquiring('KeAcquireInStackQueuedSpinLock');
export const KeReleaseInStackQueuedSpinLock = releasing('KeReleaseInStackQueuedSpinLock');

const atDpcLevel = <Result = void>(
  name: string,
  type: 'LOCK' | 'TRYLOCK' | 'UNLOCK',
): Procedure<[lock: Address], Result> =>
  procedure(name, function* (_, lock: Address) {
    yield* checkRaised(name, `Verifier 0xC4/${type === 'UNLOCK' ? '0x41' : '0x40'}`);
    return (yield* onSpinLock(type, lock)) as Result;
  });

export const KeAcquireSpinLockAtDpcLevel = atDpcLevel('KeAcquireSpinLockAtDpcLevel', 'LOCK');
export const KeReleaseSpinLockFromDpcLevel = atDpcLevel('KeReleaseSpinLockFromDpcLevel', 'UNLOCK');
export const KeTryToAcquireSpinLockAtDpcLevel = atDpcLevel<boolean>(
  'KeTryToAcquireSpinLockAtDpcLevel',
  'TRYLOCK',
);

const FAST_MUTEX: Rule = [APC_LEVEL, 'rule IrqlExApcLte1', 'sleep-in-atomic'];

/** A fast mutex keeps the IRQL that its owner came from. */
const oldIrqlOf = (mutex: string): string => `variable:${mutex}`;

function* takeFastMutex(k: Context, address: Address, type: 'LOCK' | 'TRYLOCK'): Steps<boolean> {
  const mutex = yield* initialisedAt(k, 'fast_mutex', address);
  if ((yield* toLock<boolean | undefined>(mutex, { type, thread: k.self.id })) === false)
    return false;
  const value = yield* KeRaiseIrql(Math.max(APC_LEVEL, yield* KeGetCurrentIrql()));
  yield* send(oldIrqlOf(mutex), { type: 'SET', value });
  return true;
}

export const ExInitializeFastMutex = ruled(
  'ExInitializeFastMutex',
  [DISPATCH_LEVEL],
  function* (k, mutex: Address) {
    yield* toLock(yield* createResident(k, 'fast_mutex', mutex), { type: 'INIT' });
  },
);

export const ExAcquireFastMutex = ruled(
  'ExAcquireFastMutex',
  FAST_MUTEX,
  function* (k, mutex: Address) {
    yield* takeFastMutex(k, mutex, 'LOCK');
  },
);

export const ExTryToAcquireFastMutex = ruled(
  'ExTryToAcquireFastMutex',
  FAST_MUTEX,
  (k, mutex: Address) => takeFastMutex(k, mutex, 'TRYLOCK'),
);

export const ExReleaseFastMutex = ruled(
  'ExReleaseFastMutex',
  [APC_LEVEL, 'Verifier 0xC4/0x34'],
  function* (k, address: Address) {
    const mutex = yield* initialisedAt(k, 'fast_mutex', address);
    yield* toLock(mutex, { type: 'UNLOCK', thread: k.self.id });
    const irql = yield* send<number | null>(oldIrqlOf(mutex), { type: 'GET' });
    yield* send(oldIrqlOf(mutex), { type: 'SET', value: null });
    if (irql !== null) yield* KeLowerIrql(irql);
  },
);
