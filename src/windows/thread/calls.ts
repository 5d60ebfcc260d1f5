/** System threads, with the handles and references that keep their objects. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Callback } from '../../../machines/windows/dpc.js';
import { DISPATCH_LEVEL, PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { systemThreadMachine } from '../../../machines/windows/system-thread.js';
import type { Address, Layout } from '../../engine/address-space.js';
import {
  allocateAs,
  allocationFails,
  objectAt,
  owe,
  popAllLocals,
  release,
  repay,
} from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { store, validate } from '../../engine/memory.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import {
  fail,
  jump,
  nameOf,
  note,
  pause,
  sender,
  share,
  spawn,
  spend,
  unwind,
  unwrapped,
} from '../../engine/steps.js';
import { create } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { isSystemThread, knownCpu, thread, threadId, toThread } from '../irql/placement.js';
import { runChecked } from '../irql/routines.js';
import { blocking, ruledCall, type Rule } from '../irql/rules.js';
import { STATUS_INSUFFICIENT_RESOURCES, STATUS_SUCCESS } from '../status.js';
import {
  makeWaitable,
  releaseWaiters,
  showWait,
  waitOn,
  type Timeout,
} from '../wait/dispatcher.js';
import { handleLayout, HANDLES, resolve } from './handles.js';

export type SystemThread = KernelObject<'thread'>;
export type Handle = KernelObject<'handle'>;

const toSystemThread = sender<typeof systemThreadMachine>();

const POINTER_SIZE = 8;
const PS: Rule = [PASSIVE_LEVEL, 'rule IrqlPsPassive'];
const ZW: Rule = [PASSIVE_LEVEL, 'rule IrqlZwPassive'];
const REFERENCES: Rule = [DISPATCH_LEVEL];

export const threadLayout = (routine: string): Layout => ({
  name: `thread(${routine})`,
  storage: 'kernel',
});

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

// The steps give a handle or an error status. Unless `out` is 0, the handle is stored there as well.
/** Starts a thread, and gives a handle that must be closed. */
export const PsCreateSystemThread = ruledCall(
  'PsCreateSystemThread',
  {
    takes: ['thread'],
    scenario: (start: SystemThread, context?: unknown): Call<Handle | null> =>
      create(PsCreateSystemThread, start.setup.handler, context, 0),
    irql: PS,
    symmetric: true,
    entry: 'eager',
    show: ([routine]) => `PsCreateSystemThread(${routine as string})`,
  },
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

/** Ends the calling system thread. */
export const PsTerminateSystemThread = ruledCall(
  'PsTerminateSystemThread',
  { takes: ['number?'], irql: PS, symmetric: true },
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

/** Closes a handle. The thread goes on. */
export const ZwClose = ruledCall(
  'ZwClose',
  { takes: ['handle'], irql: ZW, symmetric: true, ...ON_HANDLE },
  function* (k, handle: Address) {
    const object = k.space.actorAt(
      'system_thread',
      yield* resolve(k, handle, 'bug check 0x93 INVALID_KERNEL_HANDLE'),
    );
    yield* release(k.space.blockAt(handle)!);
    yield* repay(unclosed(k.space.nameOf(handle)));
    yield* toSystemThread(object, { type: 'CLOSE' });
    yield* deleteIfForgotten(k, object);
    return STATUS_SUCCESS;
  },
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

/** Any thread may be pre-empted by any other, so the priority itself changes nothing. */
export const KeSetPriorityThread = ruledCall(
  'KeSetPriorityThread',
  { irql: [PASSIVE_LEVEL], symmetric: true },
  function* (k, address: Address) {
    const { name } = yield* validate(k, address, 1, 'uses');
    if (!name.startsWith('ETHREAD(')) yield* threadAt(k, address);
  },
);

/** Keeps a thread's object, though not the thread. */
export const ObReferenceObject = ruledCall(
  'ObReferenceObject',
  { takes: ['thread'], irql: REFERENCES, symmetric: true },
  function* (k, address: Address) {
    const object = yield* threadAt(k, address);
    yield* toSystemThread(object, { type: 'REFERENCE' });
    yield* owe(referenced(object));
  },
);

/** Drops a reference. The object goes with the last, once the thread has ended. */
export const ObDereferenceObject = ruledCall(
  'ObDereferenceObject',
  { takes: ['thread'], irql: REFERENCES, symmetric: true, entry: 'local' },
  function* (k, address: Address) {
    yield* pause('eager', k.space.nameOf(address));
    const object = yield* threadAt(k, address);
    yield* share(nameOf(object), k.self.id);
    if ((yield* toSystemThread<number>(object, { type: 'DEREFERENCE' })) === 0)
      yield* repay(referenced(object));
    yield* deleteIfForgotten(k, object);
  },
);

/** Gives the thread's object, with a reference. */
export const ObReferenceObjectByHandle = ruledCall(
  'ObReferenceObjectByHandle',
  {
    takes: ['handle'],
    scenario: (handle: Handle): Call<SystemThread> => perform(ObReferenceObjectByHandle, handle),
    irql: [PASSIVE_LEVEL, 'rule IrqlObPassive'],
    symmetric: true,
    ...ON_HANDLE,
  },
  function* (k, handle: Address) {
    const address = yield* resolve(k, handle, 'Verifier 0xC4/0x3C');
    yield* ObReferenceObject(address);
    return address;
  },
);

/** Waits for the thread to end. */
export const ZwWaitForSingleObject = ruledCall(
  'ZwWaitForSingleObject',
  {
    takes: ['handle'],
    scenario: (...args: [handle: Handle, timeout?: Timeout]): Call<number> =>
      perform(ZwWaitForSingleObject, ...args),
    irql: blocking(undefined, PASSIVE_LEVEL),
    symmetric: true,
    ...showWait('ZwWaitForSingleObject'),
  },
  function* (k, handle: Address, timeout?: Timeout) {
    const address = yield* resolve(k, handle);
    yield* ObReferenceObject(address);
    const status = yield* waitOn('ZwWaitForSingleObject', [address], false, timeout);
    yield* ObDereferenceObject(address);
    return status;
  },
);
