/** Waiting for dispatcher objects, and releasing their waiters. */
import type { WaitEvent } from '../../machines/windows/header.js';
import type { Wait } from '../../machines/windows/thread.js';
import type { Address } from '../engine/address-space.js';
import { createAt, objectAt } from '../engine/allocation.js';
import { timeOut } from '../engine/clock.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { choose, fail, jump, nameOf, pause, refuse, send, share, spend } from '../engine/steps.js';
import type { Integer, Value } from '../engine/values.js';
import { toHeader, toThread } from './actors.js';
import {
  APC_LEVEL,
  DISPATCH_LEVEL,
  MAXIMUM_WAIT_OBJECTS,
  STATUS_TIMEOUT,
  STATUS_WAIT_0,
  WaitAll,
} from './constants.js';
import { BLOCKS, checkIrql, KeLowerIrql, KeRaiseIrql, type Rule } from './irql.js';
import { threadId } from './placement.js';
import { deadlineOf, LEAP } from './time.js';

/** Absent or null is for ever, and 0 only polls. */
export type Timeout = Integer | null | undefined;

const POLLS: Rule = [DISPATCH_LEVEL, 'Verifier 0xC4/0x120', 'sleep-in-atomic'];

const objectOf = (header: string): Steps<string | null> =>
  toHeader<string | null>(header, { type: 'OBJECT?' });

function* ask(header: string, event: WaitEvent): Steps<boolean> {
  return Boolean(yield* send<Value>((yield* objectOf(header))!, event));
}

export function* makeWaitable(k: Context, object: string, address: Address): Steps {
  yield* toHeader(yield* createAt(k, 'header', address), { type: 'INIT', object });
}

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

const savedIrql = (k: Context): string => `variable:the IRQL of ${k.self.id}`;

/** A signal with Wait = TRUE returns at DISPATCH_LEVEL, and leaves it to the wait to come down. */
export function* announceWait(k: Context, name: string): Steps {
  yield* checkIrql(`calls ${name}() with Wait = TRUE`, [APC_LEVEL, 'rule IrqlKeSetEvent']);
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

export const waitOn = procedure(
  'wait',
  function* (k, name: string, objects: readonly Address[], all: boolean, timeout: Timeout) {
    yield* keepAnnouncement(k);
    const polls = timeout === 0 || timeout === 0n;
    yield* checkIrql(`${polls ? 'polls' : 'waits'} with ${name}()`, polls ? POLLS : BLOCKS);
    const headers: string[] = [];
    for (const object of objects) headers.push(yield* headerAt(k, object));
    if (all && new Set(headers).size < headers.length)
      yield* fail('api-misuse', 'names one object twice in a WaitAll');
    const wait = { headers, all };
    const index = yield* ending(k.self.id, wait);
    if (index !== null) {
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

export const KeWaitForSingleObject = procedure(
  'KeWaitForSingleObject',
  function* (k, object: Address, timeout?: Timeout) {
    const name = k.space.nameOf(object);
    // A thread that has ended stays so, for as long as nobody else can delete its object.
    if (!name.startsWith('thread(') || (timeout ?? null) !== null) yield* pause();
    else {
      yield* pause('eager', name);
      yield* share(name, k.self.id);
    }
    return yield* jump(waitOn, 'KeWaitForSingleObject', [object], false, timeout);
  },
  { ...showWait('KeWaitForSingleObject'), entry: 'local' },
);

export const KeWaitForMultipleObjects = procedure(
  'KeWaitForMultipleObjects',
  function* (
    _,
    objects: readonly Address[],
    type: number,
    timeout?: Timeout,
    limit: number = MAXIMUM_WAIT_OBJECTS,
  ) {
    if (objects.length === 0) yield* fail('api-misuse', 'waits on no objects');
    if (objects.length > limit)
      yield* fail(
        'api-misuse',
        `waits on ${objects.length} objects with wait blocks for ${limit} (bug check 0xC MAXIMUM_WAIT_OBJECTS_EXCEEDED)`,
      );
    return yield* jump(waitOn, 'KeWaitForMultipleObjects', objects, type === WaitAll, timeout);
  },
  showWait('KeWaitForMultipleObjects'),
);
