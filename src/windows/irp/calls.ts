/** Requests from processes: opening the device, dispatching an IRP and completing it. */
import type { Value } from '../../../machines/core/protocol.js';
import type { irpMachine } from '../../../machines/windows/irp.js';
import { DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { Address, Layout } from '../../engine/address-space.js';
import { allocateAs, objectAt, release } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { toBlock } from '../../engine/memory.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, pause, send, sender, warn } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { kernelCall, scenarioMacro } from '../../primitive/call.js';
import type { Callback } from '../../primitive/parameters.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { knownCpu, spinLocksHeld } from '../irql/placement.js';
import { runChecked } from '../irql/routines.js';
import { ruledCall } from '../irql/rules.js';
import { STATUS_PENDING, STATUS_SUCCESS } from '../status.js';
import type { Flag } from '../wait/dispatcher.js';
import { freeBuffers } from './buffers.js';

export type Irp = KernelObject<'irp'>;

const toIrp = sender<typeof irpMachine>();

const OPAQUE: Layout = { name: 'irp', storage: 'kernel' };

/** Gives whether it could be opened. An open device holds off DriverUnload. */
export const openDevice = procedure(
  'CreateFile',
  function* () {
    yield* pause('entry');
    return yield* toModule<boolean>(MODULE, { type: 'OPEN', device: null });
  },
  {
    entry: 'local',
    symmetric: true,
    show: (_, opened) => (opened === false ? 'CreateFile() fails' : 'CreateFile()'),
  },
);

const MAX_IRPS = 1000;

const irpsOf = ({ self }: Context): string => `variable:the IRPs of ${self.id}`;
const irpName = ({ self }: Context, n: number): string => `irp@${self.id}${n > 1 ? `#${n}` : ''}`;

/** Gives a zeroed IRP, with the fields of `layout` if there is one. */
export const allocateIrp = procedure(
  'IoAllocateIrp',
  function* (k, layout?: string, size?: number) {
    const n = ((yield* send<number | null>(irpsOf(k), { type: 'GET' })) ?? 0) + 1;
    if (n > MAX_IRPS) throw new InputError(`a thread may send at most ${MAX_IRPS} requests`);
    yield* send(irpsOf(k), { type: 'SET', value: n });
    const like = layout ? k.space.named(layout) : OPAQUE;
    return yield* allocateAs(
      k,
      { ...like, name: irpName(k, n), storage: 'kernel' },
      size ?? 1,
      true,
    );
  },
  UNSEEN,
);

/** Once a thread has sent its last request, states need not differ by how many it sent. */
export function* forgetIrps(k: Context): Steps {
  for (const n of range((yield* send<number | null>(irpsOf(k), { type: 'GET' })) ?? 0))
    yield* toBlock(k.space.named(irpName(k, n + 1)), { type: 'FREE', reusable: true });
  yield* send(irpsOf(k), { type: 'SET', value: null });
}

export const closeDevice = procedure(
  'CloseHandle',
  function* (k) {
    yield* forgetIrps(k);
    yield* toModule(MODULE, { type: 'CLOSE' });
  },
  { entry: 'eager', symmetric: true },
);

function* irpAt(k: Context, address: Address): Steps<string> {
  const block = k.space.blockAt(address);
  if (block?.base === address && block.name.startsWith('irp@')) return `irp:${block.name}`;
  yield* objectAt(k, 'irp', address);
  return yield* fail('api-misuse', `uses ${k.space.nameOf(address)}, which is not an IRP`);
}

const requestsOf = ({ self }: Context): string => `set:requests of ${self.id}`;

/** Calls a dispatch routine and gives the IRP's status. Only an `overlapped` one is not waited for. */
export const dispatch = procedure(
  'dispatch',
  function* (k, routine: string, address: Address, args: readonly Value[], overlapped?: Flag) {
    // The search runs through this, but a token may count steps that a process took between its calls.
    yield* pause('private');
    const irp = yield* irpAt(k, address);
    yield* toIrp(irp, { type: 'DISPATCH' });
    const status = yield* runChecked(routine, args, {
      kind: 'dispatch',
      object: irp,
      cpu: yield* knownCpu(),
    });
    const pending = status === STATUS_PENDING;
    const given = typeof status === 'number' ? { status } : {};
    yield* toIrp(irp, { type: 'RETURN', routine, pending, ...given });
    if (pending) yield* pause();
    if (!pending || !overlapped)
      return (yield* toIrp<number | null>(irp, { type: 'COLLECT' })) ?? STATUS_SUCCESS;
    yield* send(requestsOf(k), { type: 'ADD', item: irp });
    return STATUS_PENDING;
  },
  UNSEEN,
);

/** Waits for this thread's overlapped requests. */
export const awaitRequests = procedure(
  'GetOverlappedResult',
  function* (k) {
    for (const irp of yield* send<string[]>(requestsOf(k), { type: 'LIST' })) {
      yield* pause('eager');
      yield* toIrp(irp, { type: 'COLLECT' });
      yield* send(requestsOf(k), { type: 'REMOVE', item: irp });
    }
  },
  UNSEEN,
);

/** Until an IRP is marked pending, no thread but its sender's has any business with it. */
function* isOwn(k: Context, address: Address): Steps<boolean> {
  const name = k.space.blockAt(address)?.name;
  if (name?.replace(/#\d+$/, '') !== `irp@${k.self.id}`) return false;
  return !(yield* toIrp<boolean>(`irp:${name}`, { type: 'MARKED?' }));
}

/** Sends the routine an IRP and any arguments, and gives the status that it is completed with. */
export const DeviceIoControl = scenarioMacro('DeviceIoControl', ['handler'], function* <
  Args extends unknown[],
>(routine: Callback<[irp: Irp, ...Args]>, ...args: Args): Call<number> {
  const irp = yield* perform<Irp>(allocateIrp);
  return yield* perform<number>(dispatch, routine, irp, [irp, ...args]);
});

/** Says that the dispatch routine will return STATUS_PENDING. */
export const IoMarkIrpPending = kernelCall(
  'IoMarkIrpPending',
  { takes: ['irp'], symmetric: true },
  function* (k, address: Address) {
    yield* objectAt(k, 'irp', address);
    yield* toIrp(yield* irpAt(k, address), { type: 'MARK_PENDING' });
  },
);

/** From here on the IRP and its buffers are the I/O manager's, which may free them at once. */
export const IoCompleteRequest = ruledCall(
  'IoCompleteRequest',
  {
    takes: ['irp', 'number?'],
    irql: [DISPATCH_LEVEL, 'Verifier 0xC9/0xE'],
    entry: 'local',
    symmetric: true,
    show: ([irp], _, space) => `IoCompleteRequest(${space.blockAt(irp)?.name ?? space.show(irp)})`,
  },
  function* (k, address: Address, status?: number) {
    yield* pause((yield* isOwn(k, address)) ? 'eager' : 'entry');
    for (const lock of yield* spinLocksHeld(k))
      yield* warn(
        'api-misuse',
        `completes an IRP with the spin lock ${lock} held (rule SpinLockSafe)`,
      );
    if (status === STATUS_PENDING)
      yield* fail('api-misuse', 'completes an IRP with STATUS_PENDING (Verifier 0xC9/0x6)');
    yield* toIrp(yield* irpAt(k, address), { type: 'COMPLETE', status: status ?? STATUS_SUCCESS });
    const block = k.space.blockAt(address)!;
    if ((yield* toBlock<number | null>(block, { type: 'SIZE' })) === null) return;
    yield* release(block);
    yield* freeBuffers(k, block);
  },
);
