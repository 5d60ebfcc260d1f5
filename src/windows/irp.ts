/** Requests from processes: opening the device, dispatching an IRP and completing it. */
import type { Address, Layout } from '../engine/address-space.js';
import { allocateAs, objectAt, release } from '../engine/allocation.js';
import { toBlock } from '../engine/memory.js';
import { MODULE, toModule } from '../engine/module.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { fail, pause } from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toIrp } from './actors.js';
import { DISPATCH_LEVEL, STATUS_PENDING, STATUS_SUCCESS } from './constants.js';
import { ruled, runChecked } from './irql.js';
import { knownCpu } from './placement.js';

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
    show: (_, opened) => (opened === false ? 'CreateFile() fails' : 'CreateFile()'),
  },
);

export const closeDevice = procedure('CloseHandle', () => toModule(MODULE, { type: 'CLOSE' }));

/** Gives a zeroed IRP, with the fields of `layout` if there is one. */
export const allocateIrp = procedure(
  'IoAllocateIrp',
  (k, layout?: string, size?: number) => {
    const like = layout ? k.space.named(layout) : OPAQUE;
    return allocateAs(k, { ...like, name: `irp@${k.self.id}`, storage: 'kernel' }, size ?? 1, true);
  },
  { entry: 'local', show: () => null },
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
  { entry: 'local', show: () => null },
);

export const IoMarkIrpPending = procedure('IoMarkIrpPending', function* (k, address: Address) {
  yield* objectAt(k, 'irp', address);
  yield* toIrp(yield* irpAt(k, address), { type: 'MARK_PENDING' });
});

/** From here on the IRP is the I/O manager's, which may free it at once. */
export const IoCompleteRequest = ruled(
  'IoCompleteRequest',
  [DISPATCH_LEVEL, 'Verifier 0xC9/0xE'],
  function* (k, address: Address, status?: number) {
    if (status === STATUS_PENDING)
      yield* fail('api-misuse', 'completes an IRP with STATUS_PENDING (Verifier 0xC9/0x6)');
    yield* toIrp(yield* irpAt(k, address), { type: 'COMPLETE', status: status ?? STATUS_SUCCESS });
    const block = k.space.blockAt(address)!;
    if ((yield* toBlock<number | null>(block, { type: 'SIZE' })) !== null) yield* release(block);
  },
  {
    show: ([irp], _, space) => `IoCompleteRequest(${space.blockAt(irp)?.name ?? space.show(irp)})`,
  },
);
