/** What events, semaphores, mutexes, timers and threads have in common: they can be waited for. */
import type { Value } from '../../../machines/core/protocol.js';
import type { headerMachine, WaitEvent } from '../../../machines/windows/header.js';
import { APC_LEVEL, DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { Wait } from '../../../machines/windows/thread.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../../engine/allocation.js';
import { timeOut } from '../../engine/clock.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import {
  choose,
  fail,
  jump,
  kindOf,
  nameOf,
  pause,
  refuse,
  send,
  sender,
  spend,
} from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import type { DirectCall } from '../../primitive/call.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql } from '../irql/calls.js';
import { isSystemThread, threadId, toThread } from '../irql/placement.js';
import { blocking, checkIrql, ruledCall, UP_TO_DISPATCH, type Rule } from '../irql/rules.js';
import { createResident } from '../objects.js';
import { STATUS_TIMEOUT, STATUS_WAIT_0 } from '../status.js';
import { deadlineOf, LEAP } from '../time/calls.js';

/** A BOOLEAN, from either language. */
export type Flag = boolean | number | undefined;

const toHeader = sender<typeof headerMachine>();

/** Absent or null is for ever, and 0 only polls. */
export type Timeout = Integer | null | undefined;

export const objectOf = (header: string): Steps<string | null> =>
  toHeader<string | null>(header, { type: 'OBJECT?' });

function* ask(header: string, event: WaitEvent): Steps<boolean> {
  return Boolean(yield* send<Value>((yield* objectOf(header))!, event));
}

export function* makeWaitable(k: Context, object: string, address: Address): Steps {
  yield* toHeader(yield* createAt(k, 'header', address), { type: 'INIT', object });
}

export function* createWaitable(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* createResident(k, kind, address);
  yield* makeWaitable(k, actor, address);
  return actor;
}

export const readingState = <State, Kind extends string>(
  name: string,
  kind: Kind,
  irql: Rule = UP_TO_DISPATCH,
): DirectCall<[object: Address], State, [Kind]> =>
  ruledCall(name, { takes: [kind], irql, symmetric: true }, function* (k, object: Address) {
    return yield* send<State>(yield* initialisedAt(k, kind, object), { type: 'STATE?' });
  });

/** The index of the object that would end the wait now, or null. */
const ending = procedure('wait', function* (_, thread: string, { headers, all }: Wait) {
  for (const [index, header] of headers.entries()) {
    const signalled = yield* ask(header, { type: 'SIGNALLED?', thread });
    if (signalled !== all) return all ? null : index;
  }
  return all ? 0 : null;
});

function* consume(thread: string, { headers, all }: Wait, index: number): Steps {
  for (const header of all ? headers : [headers[index]])
    yield* ask(header, { type: 'SATISFY', thread });
}

function* unlink(waiter: string, { headers }: Wait): Steps {
  for (const header of headers) yield* toHeader(header, { type: 'UNLINK', waiter });
}

const waitOf = (thread: string): Steps<Wait> => toThread<Wait>(threadId(thread), { type: 'WAIT?' });

/** Ends every wait that an object now satisfies, in any order, in the step that signalled it. */
export const releaseWaiters: Procedure<[object: string], void> = procedure(
  'signal',
  function* (_, object: string): Steps {
    const waiters = yield* toHeader<string[]>(`header:${nameOf(object)}`, { type: 'WAITERS?' });
    const satisfied: [string, Wait, number][] = [];
    for (const thread of new Set(waiters)) {
      const wait = yield* waitOf(thread);
      const index = yield* ending(thread, wait);
      if (index !== null) satisfied.push([thread, wait, index]);
    }
    if (satisfied.length === 0) return;
    const [thread, wait, index] = yield* choose(satisfied);
    yield* consume(thread, wait, index);
    yield* unlink(thread, wait);
    yield* toThread(threadId(thread), { type: 'UNWAIT', status: STATUS_WAIT_0 + index });
    return yield* jump(releaseWaiters, object);
  },
);

/** Two system threads could go on waking each other for ever. */
export function* wake(k: Context, object: string): Steps {
  if (isSystemThread(k)) yield* spend('repeats');
  yield* releaseWaiters(object);
}

const savedIrql = (k: Context): string => `variable:the IRQL of ${k.self.id}`;

/** A signal with Wait = TRUE returns at DISPATCH_LEVEL, and leaves it to the wait to come down. */
export function* announceWait(k: Context, name: string, rule: Rule = [APC_LEVEL]): Steps {
  yield* checkIrql(`calls ${name}() with Wait = TRUE`, rule);
  yield* send(savedIrql(k), { type: 'SET', value: yield* KeRaiseIrql(DISPATCH_LEVEL) });
}

function* keepAnnouncement(k: Context): Steps {
  const irql = yield* send<number | null>(savedIrql(k), { type: 'GET' });
  if (irql === null) return;
  yield* send(savedIrql(k), { type: 'SET', value: null });
  yield* KeLowerIrql(irql);
  yield* pause();
}

const block = procedure('wait', function* (k, wait: Wait, deadline: number | null) {
  const waiter = k.self.id;
  const self = threadId(waiter);
  for (const header of wait.headers) yield* toHeader(header, { type: 'LINK', waiter });
  yield* toThread(self, { type: 'WAIT', wait });
  // Whoever satisfies the wait also settles its result.
  yield* pause(deadline === null ? 'eager' : 'never');
  const status = yield* toThread<number | null>(self, { type: 'RESUME' });
  if (status !== null) return status;
  // Of several objects, none can be blamed for a deadlock.
  if (deadline === null)
    return yield* refuse(wait.headers.length === 1 ? (yield* objectOf(wait.headers[0]))! : self);
  yield* timeOut(k, deadline, LEAP);
  yield* unlink(waiter, wait);
  yield* toThread(self, { type: 'TIME_OUT' });
  return STATUS_TIMEOUT;
});

function* headerAt(k: Context, address: Address): Steps<string> {
  const header = yield* objectAt(k, 'header', address);
  if (yield* objectOf(header)) return header;
  return yield* fail(
    'api-misuse',
    `waits on ${nameOf(header)}, which is not an initialised event, semaphore, mutex, timer or thread`,
  );
}

/** Set while a mutex is owned by a thread that took it at DISPATCH_LEVEL. */
export const takenRaised = (mutex: string): string => `variable:the level of ${mutex}`;

function* noteRaisedOwner(headers: readonly string[]): Steps {
  for (const header of headers) {
    const object = (yield* objectOf(header))!;
    if (kindOf(object) === 'mutex' && (yield* send<number>(object, { type: 'STATE?' })) === 1)
      yield* send(takenRaised(object), { type: 'SET', value: true });
  }
}

export const waitOn = procedure(
  'wait',
  function* (k, name: string, objects: readonly Address[], all: boolean, timeout: Timeout) {
    yield* keepAnnouncement(k);
    const polls = timeout === 0 || timeout === 0n;
    const doing = `${polls ? 'polls' : 'waits'} with ${name}()`;
    const irql = yield* KeGetCurrentIrql();
    const broken = irql > DISPATCH_LEVEL ? '0x120' : timeout ? '0x122' : '0x121';
    yield* checkIrql(
      doing,
      blocking(`Verifier 0xC4/${broken}`, polls ? DISPATCH_LEVEL : APC_LEVEL),
    );
    const headers: string[] = [];
    for (const object of objects) headers.push(yield* headerAt(k, object));
    if (all && new Set(headers).size < headers.length)
      yield* fail('api-misuse', 'names one object twice in a WaitAll');
    const wait = { headers, all };
    const index = yield* ending(k.self.id, wait);
    if (index !== null) {
      if (irql === DISPATCH_LEVEL) yield* noteRaisedOwner(all ? headers : [headers[index]]);
      yield* consume(k.self.id, wait, index);
      return STATUS_WAIT_0 + index;
    }
    if (!polls) return yield* jump(block, wait, timeout ? yield* deadlineOf(k, timeout) : null);
    yield* spend('repeats');
    return STATUS_TIMEOUT;
  },
);

export const showWait = (name: string): ProcedureOptions => ({
  show: ([objects], status, space) =>
    `${name}(${space.show(objects)})${status === undefined ? '' : ` = ${status === STATUS_TIMEOUT ? 'STATUS_TIMEOUT' : `STATUS_WAIT_${status}`}`}`,
});
