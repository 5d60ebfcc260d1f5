/** The routines and actions that the WDM headers can call. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Address } from '../../engine/address-space.js';
import { allocateAs, release } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { load, store, toBlock } from '../../engine/memory.js';
import { assertionFailed } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import { choose } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import {
  dereferenceDevice,
  extendDevice,
  makeReferable,
  referenceDevice,
} from '../../windows/device/calls.js';
import { allocateIrp, closeDevice, dispatch, openDevice } from '../../windows/irp/calls.js';
import { knownCpu } from '../../windows/irql/placement.js';
import { runChecked } from '../../windows/irql/rules.js';
import { processName } from '../../windows/thread/current.js';
import type { Action } from '../ir.js';
import { casesIn } from '../run/cases.js';

const POINTER_SIZE = 8;
const USUAL_LENGTH = 256;

const pointersAt = procedure(
  'read',
  function* (_, array: Address, count: number) {
    const pointers: Value[] = [];
    for (let at = 0; at < count; at++)
      pointers.push(yield* load(array + POINTER_SIZE * at, POINTER_SIZE, 'plain'));
    return pointers;
  },
  UNSEEN,
);

/** `IoStatus.Status` comes first in an IRP. One that is gone is left for IoCompleteRequest to report. */
const statusOfIrp = procedure(
  'read',
  function* (k, irp: Address): Steps<Value> {
    const block = k.space.blockAt(irp);
    const gone = block && (yield* toBlock<number | null>(block, { type: 'SIZE' })) === null;
    return gone ? 0 : yield* load(irp, 4, 'plain');
  },
  UNSEEN,
);

const pickLength = procedure('choose', (_, lengths: readonly Integer[]) => choose(lengths), UNSEEN);

/** A routine may insist on an exact length, and would turn every other request away. */
const chooseLength: Action = ([address, field], host) => {
  const routine = host.functionAt(address);
  const exact = routine ? casesIn(routine, field as string).filter((length) => length > 0) : [];
  const lengths = [...new Set([...exact, USUAL_LENGTH])];
  host.caveats.assume(`a device control's ${field as string} is ${lengths.join(' or ')}`);
  return { routine: pickLength, args: [lengths] };
};

export const actions: Readonly<Record<string, Action>> = {
  choose_length: chooseLength,
  for_ever: () => ({ value: null }),
  process_name: ([id]) => ({ value: processName(id as number) }),
};

export const bindings = {
  assertion_failed: assertionFailed,
  unmodelled: procedure('unmodelled', function* (_, what: string) {
    throw new InputError(`${what} is not modelled`);
  }),
  get: procedure(
    'read',
    (_, address: Address, size: number) => load(address, size, 'kernel'),
    UNSEEN,
  ),
  set: procedure(
    'write',
    (_, address: Address, size: number, value: Integer) => store(address, size, value, 'kernel'),
    UNSEEN,
  ),
  pointers_at: pointersAt,
  status_of_irp: statusOfIrp,
  extend_device: extendDevice,
  reference_device: procedure('reference', (_, device: Address) => referenceDevice(device), UNSEEN),
  dereference_device: procedure('dereference', dereferenceDevice, UNSEEN),
  make_referable: procedure('reference', makeReferable, UNSEEN),
  open_device: openDevice,
  close_device: closeDevice,
  allocate_irp: allocateIrp,
  allocate_buffer: procedure(
    'allocate',
    (k, size: number) =>
      allocateAs(k, { name: `buffer@${k.self.id}`, storage: 'stack' }, size, true),
    UNSEEN,
  ),
  free_buffer: procedure('free', (k, buffer: Address) => release(k.space.blockAt(buffer)!), UNSEEN),
  dispatch,
};

/** Dispatch routines go through `dispatch`, so this only ever calls DriverUnload. */
export const enter = procedure(
  'enter',
  function* (_, routine: string, args: readonly Value[]) {
    return yield* runChecked(routine, args, { kind: 'exit', object: null, cpu: yield* knownCpu() });
  },
  UNSEEN,
);
