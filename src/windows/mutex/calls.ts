/** Kernel mutexes and fast mutexes. */
import { APC_LEVEL, DISPATCH_LEVEL, irqlName } from '../../../machines/windows/irql.js';
import type { mutexMachine } from '../../../machines/windows/mutex.js';
import type { Address } from '../../engine/address-space.js';
import { initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { nameOf, send, sender, warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql } from '../irql/calls.js';
import { checkRaised, ruledCall, UP_TO_DISPATCH, type Rule } from '../irql/rules.js';
import { createResident } from '../objects.js';
import { toLock } from '../spinlock/calls.js';
import {
  announceWait,
  createWaitable,
  readingState,
  releaseWaiters,
  takenRaised,
  type Flag,
} from '../wait/dispatcher.js';

const toMutex = sender<typeof mutexMachine>();

/** Sets a mutex up. A wait takes it, and its owner may take it again. */
export const KeInitializeMutex = kernelCall(
  'KeInitializeMutex',
  { takes: ['mutex'], symmetric: true },
  function* (k, address: Address) {
    const mutex = yield* createWaitable(k, 'mutex', address);
    yield* toMutex(mutex, { type: 'INIT', name: nameOf(mutex) });
  },
);

/** A mutex is given up at DISPATCH_LEVEL if it was taken there, and only then. */
function* checkLevel(mutex: string, irql: number): Steps {
  const raised = (yield* send<true | null>(takenRaised(mutex), { type: 'GET' })) !== null;
  yield* send(takenRaised(mutex), { type: 'SET', value: null });
  if (raised !== irql >= DISPATCH_LEVEL)
    yield* warn(
      'api-misuse',
      `releases the mutex ${nameOf(mutex)} at ${irqlName(irql)}, but took it ${raised ? 'at' : 'below'} DISPATCH_LEVEL (STATUS_MUTEX_NOT_OWNED)`,
    );
}

/** Undoes one wait of the owner's. With `wait`, a wait must come next. */
export const KeReleaseMutex = ruledCall(
  'KeReleaseMutex',
  { takes: ['mutex', 'any?'], irql: UP_TO_DISPATCH, symmetric: true },
  function* (k, address: Address, wait?: Flag) {
    const irql = yield* KeGetCurrentIrql();
    if (wait) yield* announceWait(k, 'KeReleaseMutex');
    const mutex = yield* initialisedAt(k, 'mutex', address);
    const previous = yield* toMutex<number>(mutex, { type: 'RELEASE', thread: k.self.id });
    if (previous === 0) yield* checkLevel(mutex, irql);
    yield* releaseWaiters(mutex);
    return previous;
  },
);

/** Gives 1 if nobody owns the mutex. */
export const KeReadStateMutex = readingState<number, 'mutex'>('KeReadStateMutex', 'mutex', [
  DISPATCH_LEVEL,
]);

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

/** Sets a fast mutex up. */
export const ExInitializeFastMutex = ruledCall(
  'ExInitializeFastMutex',
  { takes: ['fast_mutex'], irql: [DISPATCH_LEVEL], symmetric: true },
  function* (k, mutex: Address) {
    yield* toLock(yield* createResident(k, 'fast_mutex', mutex), { type: 'INIT' });
  },
);

/** Waits for the mutex, and raises the IRQL to APC_LEVEL. It is not recursive. */
export const ExAcquireFastMutex = ruledCall(
  'ExAcquireFastMutex',
  { takes: ['fast_mutex'], irql: FAST_MUTEX, symmetric: true },
  function* (k, mutex: Address) {
    yield* takeFastMutex(k, mutex, 'LOCK');
  },
);

/** Takes the mutex if it is free, and gives whether it did. */
export const ExTryToAcquireFastMutex = ruledCall(
  'ExTryToAcquireFastMutex',
  { takes: ['fast_mutex'], irql: FAST_MUTEX, symmetric: true },
  (k, mutex: Address) => takeFastMutex(k, mutex, 'TRYLOCK'),
);

/** Releases the mutex, and restores the IRQL. */
export const ExReleaseFastMutex = ruledCall(
  'ExReleaseFastMutex',
  { takes: ['fast_mutex'], irql: [APC_LEVEL, 'Verifier 0xC4/0x34'], symmetric: true },
  function* (k, address: Address) {
    const mutex = yield* initialisedAt(k, 'fast_mutex', address);
    yield* toLock(mutex, { type: 'UNLOCK', thread: k.self.id });
    yield* checkRaised('ExReleaseFastMutex', APC_LEVEL, 'Verifier 0xC4/0x34');
    const irql = yield* send<number | null>(oldIrqlOf(mutex), { type: 'GET' });
    yield* send(oldIrqlOf(mutex), { type: 'SET', value: null });
    if (irql !== null) yield* KeLowerIrql(irql);
  },
);
