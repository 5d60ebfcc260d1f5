/** Requests from processes: opening the device, dispatching an IRP and completing it. */
import type { Value } from '../../../machines/core/protocol.js';
import type { irpMachine } from '../../../machines/windows/irp.js';
import { DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { Address, Layout } from '../../engine/address-space.js';
import { allocateAs, objectAt, release } from '../../engine/allocation.js';
import { toBlock } from '../../engine/memory.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, pause, sender } from '../../engine/steps.js';
import { kernelCall, scenarioMacro } from '../../primitive/call.js';
import type { Callback } from '../../primitive/parameters.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { knownCpu } from '../irql/placement.js';
import { ruledCall, runChecked } from '../irql/rules.js';
import { STATUS_PENDING, STATUS_SUCCESS } from '../status.js';

export type Irp = KernelObject<'irp'>;

const toIrp = sender<typeof irpMachine>();

const OPAQUE: Layout = { name: 'irp', storage: 'kernel' };

/** Gives whether it could be opened. An open device holds off DriverUnload. */
export const openDevice = procedure(
  'CreateFile',
  function* () {
    yield* pause();
    return yield* toModule<boolean>(MODULE, { type: 'OPEN', device: null });
  },
  {
    entry: 'local',
    symmetric: true,
    show: (_, opened) => (opened === false ? 'CreateFile() fails' : 'CreateFile()'),
  },
);

export const closeDevice = procedure('CloseHandle', () => toModule(MODULE, { type: 'CLOSE' }), {
  symmetric: true,
});

/** Gives a zeroed IRP, with the fields of `layout` if there is one. */
export const allocateIrp = procedure(
  'IoAllocateIrp',
  (k, layout?: string, size?: number) => {
    const like = layout ? k.space.named(layout) : OPAQUE;
    return allocateAs(k, { ...like, name: `irp@${k.self.id}`, storage: 'kernel' }, size ?? 1, true);
  },
  UNSEEN,
);

function* irpAt(k: Context, address: Address): Steps<string> {
  const block = k.space.blockAt(address);
  if (block?.base === address && block.name.startsWith('irp@')) return `irp:${block.name}`;
  yield* objectAt(k, 'irp', address);
  return yield* fail('api-misuse', `uses ${k.space.nameOf(address)}, which is not an IRP`);
}

/** Calls a dispatch routine, waits until the IRP is complete, and gives its status. */
export const dispatch = procedure(
  'dispatch',
  function* (k, routine: string, address: Address, args: readonly Value[]) {
    const irp = yield* irpAt(k, address);
    yield* toIrp(irp, { type: 'DISPATCH' });
    const status = yield* runChecked(routine, args, {
      kind: 'dispatch',
      object: irp,
      cpu: yield* knownCpu(),
    });
    const pending = status === STATUS_PENDING;
    yield* toIrp(irp, { type: 'RETURN', routine, pending });
    if (pending) yield* pause();
    return (yield* toIrp<number | null>(irp, { type: 'COLLECT' })) ?? STATUS_SUCCESS;
  },
  UNSEEN,
);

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

/** From here on the IRP is the I/O manager's, which may free it at once. */
export const IoCompleteRequest = ruledCall(
  'IoCompleteRequest',
  {
    takes: ['irp', 'number?'],
    irql: [DISPATCH_LEVEL, 'Verifier 0xC9/0xE'],
    symmetric: true,
    show: ([irp], _, space) => `IoCompleteRequest(${space.blockAt(irp)?.name ?? space.show(irp)})`,
  },
  function* (k, address: Address, status?: number) {
    if (status === STATUS_PENDING)
      yield* fail('api-misuse', 'completes an IRP with STATUS_PENDING (Verifier 0xC9/0x6)');
    yield* toIrp(yield* irpAt(k, address), { type: 'COMPLETE', status: status ?? STATUS_SUCCESS });
    const block = k.space.blockAt(address)!;
    if ((yield* toBlock<number | null>(block, { type: 'SIZE' })) !== null) yield* release(block);
  },
);
