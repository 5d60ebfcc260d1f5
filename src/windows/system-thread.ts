/** System threads, with the handles and references that keep their objects. */
import type { Callback } from '../../machines/windows/dpc.js';
import type { Address, Layout } from '../engine/address-space.js';
import {
  allocateAs,
  allocationFails,
  objectAt,
  owe,
  popAllLocals,
  release,
  repay,
} from '../engine/allocation.js';
import { InputError } from '../engine/errors.js';
import { store, toBlock } from '../engine/memory.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import {
  fail,
  jump,
  nameOf,
  note,
  pause,
  share,
  spawn,
  spend,
  unwind,
  unwrapped,
} from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toSystemThread, toThread } from './actors.js';
import {
  DISPATCH_LEVEL,
  PASSIVE_LEVEL,
  STATUS_INSUFFICIENT_RESOURCES,
  STATUS_SUCCESS,
} from './constants.js';
import { ruled, runChecked, type Rule } from './irql.js';
import { isSystemThread, knownCpu, thread, threadId } from './placement.js';
import { makeWaitable, releaseWaiters, showWait, waitOn, type Timeout } from './wait.js';

const POINTER_SIZE = 8;
const PS: Rule = [PASSIVE_LEVEL, 'rule IrqlPsPassive'];
const ZW: Rule = [PASSIVE_LEVEL, 'rule IrqlZwPassive'];
const REFERENCES: Rule = [DISPATCH_LEVEL];

export const threadLayout = (routine: string): Layout => ({
  name: `thread(${routine})`,
  storage: 'kernel',
});
const handleLayout = (routine: string): Layout => ({
  name: `handle(${routine})`,
  storage: 'kernel',
});

/** While one thread has all the handles to itself, nothing can tell when it uses them. */
const HANDLES = 'handles';
const ON_HANDLE = { entry: 'eager', unless: HANDLES } as const;

const unclosed = (handle: string): string => `${handle} is never closed`;
const referenced = (object: string): string => `a reference on ${nameOf(object)} is never dropped`;

function* deleteIfForgotten(k: Context, object: string): Steps {
  if (!(yield* toSystemThread<boolean>(object, { type: 'DELETED?' }))) return;
  yield* share(nameOf(object), k.self.id);
  yield* release(k.space.named(nameOf(object)));
}

const terminate = procedure('thread exit', function* (k) {
  const object = k.self.actor;
  yield* toThread(threadId(k.self.id), { type: 'LEAVE' });
  yield* toSystemThread(object, { type: 'TERMINATE' });
  yield* releaseWaiters(object);
  yield* deleteIfForgotten(k, object);
});

const systemThread = procedure('system thread', function* (k): Steps {
  yield* pause('lead');
  const object = k.self.actor;
  const { routine, args } = yield* toSystemThread<Callback>(object, { type: 'START' });
  yield* runChecked(routine, args, { kind: 'system thread', object, cpu: yield* knownCpu() });
  return yield* jump(terminate);
});

/** Gives a handle, or an error status. Unless `out` is 0, the handle is stored there as well. */
export const PsCreateSystemThread = ruled(
  'PsCreateSystemThread',
  PS,
  function* (k, routine: string, context: Value, out: Address) {
    if (yield* allocationFails(k)) return STATUS_INSUFFICIENT_RESOURCES;
    if (k.self.role !== 'foreground') yield* spend('repeats', `creation of ${routine}`);
    const address = yield* allocateAs(k, threadLayout(routine), POINTER_SIZE, true);
    const handle = yield* allocateAs(k, handleLayout(routine), POINTER_SIZE, true);
    const actor = k.space.actorAt('system_thread', address);
    const id = `System/${unwrapped(nameOf(actor))}`;
    yield* toSystemThread(actor, {
      type: 'CREATE',
      thread: id,
      start: { routine, args: [context] },
    });
    yield* makeWaitable(k, actor, address);
    yield* owe(unclosed(k.space.nameOf(handle)));
    const staysLoaded = k.program.init && !k.program.exit;
    yield* spawn(
      thread(id, staysLoaded ? 'resident' : 'background', systemThread, [], {
        actor,
        unwinds: true,
      }),
    );
    if (out !== 0) yield* store(out, POINTER_SIZE, handle, 'plain');
    return handle;
  },
  { entry: 'eager', show: ([routine]) => `PsCreateSystemThread(${routine as string})` },
);

const leave = procedure('thread exit', function* (k): Steps {
  const handler = unwrapped(nameOf(k.self.actor)).replace(/#\d+$/, '');
  yield* note({
    type: 'exit',
    handler,
    kind: 'system thread',
    object: k.self.actor,
    cpu: null,
    args: [],
    time: 0,
  });
  return yield* jump(terminate);
});

export const PsTerminateSystemThread = ruled(
  'PsTerminateSystemThread',
  PS,
  function* (k, _status?: number) {
    if (!isSystemThread(k))
      yield* fail(
        'api-misuse',
        'calls PsTerminateSystemThread() in a thread that the driver did not create',
      );
    yield* popAllLocals(k);
    return yield* unwind(leave);
  },
);

/** The address of the thread object that an open handle stands for. */
function* resolve(k: Context, handle: Address): Steps<Address> {
  yield* share(HANDLES, k.self.id);
  const block = k.space.blockAt(handle);
  const isHandle = block?.base === handle && block.name.startsWith('handle(');
  if (isHandle && (yield* toBlock<number | null>(block, { type: 'SIZE' })) !== null)
    return k.space.named(block.name.replace('handle', 'thread')).base;
  const which = isHandle ? 'which is closed' : 'which is not a handle';
  return yield* fail(
    'api-misuse',
    `uses ${k.space.nameOf(handle ?? 0)}, ${which} (bug check 0x93 INVALID_KERNEL_HANDLE)`,
  );
}

export const ZwClose = ruled(
  'ZwClose',
  ZW,
  function* (k, handle: Address) {
    const object = k.space.actorAt('system_thread', yield* resolve(k, handle));
    yield* release(k.space.blockAt(handle)!);
    yield* repay(unclosed(k.space.nameOf(handle)));
    yield* toSystemThread(object, { type: 'CLOSE' });
    yield* deleteIfForgotten(k, object);
    return STATUS_SUCCESS;
  },
  ON_HANDLE,
);

function* threadAt(k: Context, address: Address): Steps<string> {
  const object = yield* objectAt(k, 'system_thread', address);
  if (/^thread\(.*\)(#\d+)?$/.test(nameOf(object))) return object;
  if (nameOf(object).startsWith('handle('))
    return yield* fail('api-misuse', `uses ${nameOf(object)} as if it were the thread object`);
  throw new InputError(
    `references are modelled only on system threads, and ${nameOf(object)} is none`,
  );
}

export const ObReferenceObject = ruled(
  'ObReferenceObject',
  REFERENCES,
  function* (k, address: Address) {
    const object = yield* threadAt(k, address);
    yield* toSystemThread(object, { type: 'REFERENCE' });
    yield* owe(referenced(object));
  },
);

export const ObDereferenceObject = ruled(
  'ObDereferenceObject',
  REFERENCES,
  function* (k, address: Address) {
    yield* pause('eager', k.space.nameOf(address));
    const object = yield* threadAt(k, address);
    yield* share(nameOf(object), k.self.id);
    if ((yield* toSystemThread<number>(object, { type: 'DEREFERENCE' })) === 0)
      yield* repay(referenced(object));
    yield* deleteIfForgotten(k, object);
  },
  { entry: 'local' },
);

/** Gives the thread object. */
export const ObReferenceObjectByHandle = ruled(
  'ObReferenceObjectByHandle',
  [PASSIVE_LEVEL, 'rule IrqlObPassive'],
  function* (k, handle: Address) {
    const address = yield* resolve(k, handle);
    yield* ObReferenceObject(address);
    return address;
  },
  ON_HANDLE,
);

export const ZwWaitForSingleObject = ruled(
  'ZwWaitForSingleObject',
  [PASSIVE_LEVEL, 'rule IrqlZwPassive', 'sleep-in-atomic'],
  function* (k, handle: Address, timeout?: Timeout) {
    const address = yield* resolve(k, handle);
    yield* ObReferenceObject(address);
    const status = yield* waitOn('ZwWaitForSingleObject', [address], false, timeout);
    yield* ObDereferenceObject(address);
    return status;
  },
  showWait('ZwWaitForSingleObject'),
);
