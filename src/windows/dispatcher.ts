/** Events, semaphores and mutexes. */
import type { Address } from '../engine/address-space.js';
import { initialisedAt } from '../engine/allocation.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { nameOf, send, spend } from '../engine/steps.js';
import { toEvent, toMutex, toSemaphore } from './actors.js';
import { DISPATCH_LEVEL, SynchronizationEvent } from './constants.js';
import { ruled, UP_TO_DISPATCH, type Rule } from './irql.js';
import { createResident } from './objects.js';
import { isSystemThread } from './placement.js';
import { announceWait, makeWaitable, releaseWaiters } from './wait.js';

type Flag = boolean | number | undefined;

const SETS: Rule = [DISPATCH_LEVEL, 'rule IrqlKeSetEvent'];

export function* createWaitable(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* createResident(k, kind, address);
  yield* makeWaitable(k, actor, address);
  return actor;
}

/** Two system threads could go on waking each other for ever. */
function* wake(k: Context, object: string): Steps {
  if (isSystemThread(k)) yield* spend('repeats');
  yield* releaseWaiters(object);
}

export const readingState = <State>(
  name: string,
  kind: string,
): Procedure<[object: Address], State> =>
  ruled(name, UP_TO_DISPATCH, function* (k, object: Address) {
    return yield* send<State>(yield* initialisedAt(k, kind, object), { type: 'STATE?' });
  });

export const KeInitializeEvent = procedure(
  'KeInitializeEvent',
  function* (k, event: Address, type: number, signalled: Flag) {
    yield* toEvent(yield* createWaitable(k, 'event', event), {
      type: 'INIT',
      synchronization: type === SynchronizationEvent,
      signalled: Boolean(signalled),
    });
  },
);

const setting = (name: string, pulse: boolean): Procedure<[event: Address, wait?: Flag], number> =>
  ruled(name, SETS, function* (k, address: Address, wait?: Flag) {
    if (wait) yield* announceWait(k, name);
    const event = yield* initialisedAt(k, 'event', address);
    const previous = yield* toEvent<number>(event, { type: 'SET' });
    yield* wake(k, event);
    if (pulse) yield* toEvent(event, { type: 'RESET' });
    return previous;
  });

export const KeSetEvent = setting('KeSetEvent', false);
export const KePulseEvent = setting('KePulseEvent', true);

function* reset(k: Context, event: Address): Steps<number> {
  return yield* toEvent<number>(yield* initialisedAt(k, 'event', event), { type: 'RESET' });
}

export const KeResetEvent = ruled('KeResetEvent', UP_TO_DISPATCH, reset);

export const KeClearEvent = ruled('KeClearEvent', UP_TO_DISPATCH, function* (k, event: Address) {
  yield* reset(k, event);
});

export const KeReadStateEvent = readingState<number>('KeReadStateEvent', 'event');

export const KeInitializeSemaphore = ruled(
  'KeInitializeSemaphore',
  UP_TO_DISPATCH,
  function* (k, semaphore: Address, count: number, limit: number) {
    yield* toSemaphore(yield* createWaitable(k, 'semaphore', semaphore), {
      type: 'INIT',
      count,
      limit,
    });
  },
);

export const KeReleaseSemaphore = ruled(
  'KeReleaseSemaphore',
  UP_TO_DISPATCH,
  function* (k, address: Address, adjustment?: number, wait?: Flag) {
    if (wait) yield* announceWait(k, 'KeReleaseSemaphore');
    const semaphore = yield* initialisedAt(k, 'semaphore', address);
    const previous = yield* toSemaphore<number>(semaphore, {
      type: 'RELEASE',
      adjustment: adjustment ?? 1,
    });
    yield* wake(k, semaphore);
    return previous;
  },
);

export const KeReadStateSemaphore = procedure(
  'KeReadStateSemaphore',
  function* (k, semaphore: Address) {
    return yield* toSemaphore<number>(yield* initialisedAt(k, 'semaphore', semaphore), {
      type: 'STATE?',
    });
  },
);

export const KeInitializeMutex = procedure('KeInitializeMutex', function* (k, address: Address) {
  const mutex = yield* createWaitable(k, 'mutex', address);
  yield* toMutex(mutex, { type: 'INIT', name: nameOf(mutex) });
});

export const KeReleaseMutex = ruled(
  'KeReleaseMutex',
  UP_TO_DISPATCH,
  function* (k, address: Address, wait?: Flag) {
    if (wait) yield* announceWait(k, 'KeReleaseMutex');
    const mutex = yield* initialisedAt(k, 'mutex', address);
    const previous = yield* toMutex<number>(mutex, { type: 'RELEASE', thread: k.self.id });
    yield* releaseWaiters(mutex);
    return previous;
  },
);

export const KeReadStateMutex = readingState<number>('KeReadStateMutex', 'mutex');
