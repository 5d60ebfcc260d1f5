/** Calling the driver's routines, each of which must leave the IRQL and its locks as it found them. */
import type { Value } from '../../../machines/core/protocol.js';
import { irqlName, PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import { invoke, type Occasion } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { fail, send, warn } from '../../engine/steps.js';
import { KeGetCurrentIrql } from './calls.js';
import { spinLocksHeld, spinLocksOf, threadId, toThread } from './placement.js';

/** The doubt that stands while every run ends with a DriverEntry that fails. */
export const NEVER_LOADS =
  'DriverEntry always fails before any other routine has run, so there was little to check';

const IRQL_RULES: Readonly<Record<string, string>> = {
  'work item': 'bug check 0xE1 WORKER_THREAD_RETURNED_AT_BAD_IRQL',
  ISR: 'Verifier 0xC4/0x111',
  dispatch: 'rule IrqlReturn',
};

const MUTEX_RULES: Readonly<Record<string, string>> = {
  'work item': 'bug check 0x39 SYSTEM_EXIT_OWNED_MUTEX',
  dispatch: 'bug check 0x1 APC_INDEX_MISMATCH',
  DPC: 'bug check 0xC7 TIMER_OR_DPC_INVALID',
};

/** These routines are all that their thread does, so a mutex that they keep is found when it ends. */
const WHOLE_THREADS = ['system thread', 'task', 'user'];

const KEPT_LOCKS = 'set:kept spin locks';

/** A lock that is kept usually ends in a deadlock, which says more. This is for a run that has none. */
export function* reportKeptLocks(): Steps {
  for (const message of yield* send<string[]>(KEPT_LOCKS, { type: 'LIST' }))
    yield* warn('api-misuse', message, { whole: true });
}

type Holdings = { readonly irql: number; readonly spinLocks: string[]; readonly mutexes: string[] };

export const NOTHING_HELD: Holdings = { irql: PASSIVE_LEVEL, spinLocks: [], mutexes: [] };

const holdings = procedure('holdings', function* (k): Steps<Holdings> {
  return {
    irql: yield* KeGetCurrentIrql(),
    spinLocks: yield* spinLocksHeld(k),
    mutexes: yield* toThread<string[]>(threadId(k.self.id), { type: 'MUTEXES?' }),
  };
});

export const checkReturn = procedure(
  'checkReturn',
  function* (k, routine: string, kind: string, before: Holdings) {
    const returns = (how: string, rule?: string): Steps =>
      fail('api-misuse', `${routine}() returns ${how}${rule ? ` (${rule})` : ''}`, { whole: true });
    const { irql, spinLocks, mutexes } = yield* holdings();

    if (irql !== before.irql)
      yield* returns(
        `at ${irqlName(irql)}, not ${irqlName(before.irql)}`,
        IRQL_RULES[kind] ?? 'bug check 0xC8 IRQL_UNEXPECTED_VALUE',
      );
    for (const item of spinLocks.filter((each) => !before.spinLocks.includes(each))) {
      yield* send(spinLocksOf(k.self.id), { type: 'REMOVE', item });
      yield* send(KEPT_LOCKS, {
        type: 'ADD',
        item: `${routine}() returns with the spin lock ${item} held`,
      });
    }
    const mutex = mutexes.find((each) => !before.mutexes.includes(each));
    if (mutex && !WHOLE_THREADS.includes(kind))
      yield* returns(`while it owns the mutex ${mutex}`, MUTEX_RULES[kind]);
  },
);

export function* runChecked(
  routine: string,
  args: readonly Value[],
  occasion: Occasion,
): Steps<Value> {
  const before = yield* holdings();
  const result = yield* runRoutine(routine, args, occasion);
  yield* checkReturn(routine, occasion.kind, before);
  return result;
}

const runRoutine = procedure(
  'handler',
  (k, routine: string, args: readonly Value[], occasion: Occasion) => {
    k.program.caveats.dispel(NEVER_LOADS);
    return invoke(k, { routine: k.program.routine(routine), args }, occasion);
  },
);
