/** The routines and actions that the WDM headers can call. */
import type { Address } from '../../engine/address-space.js';
import { allocateAs, release } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { load, store, toBlock } from '../../engine/memory.js';
import { assertionFailed } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { choose } from '../../engine/steps.js';
import type { Integer, Value } from '../../engine/values.js';
import * as kernel from '../../windows/api.js';
import { processName } from '../../windows/current.js';
import {
  dereferenceDevice,
  extendDevice,
  makeReferable,
  referenceDevice,
} from '../../windows/device.js';
import { allocateIrp, closeDevice, dispatch, openDevice } from '../../windows/irp.js';
import { runChecked } from '../../windows/irql.js';
import { knownCpu } from '../../windows/placement.js';
import type { Action } from '../ir.js';
import { HIDDEN } from '../run/actions.js';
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
  HIDDEN,
);

/** `IoStatus.Status` comes first in an IRP. One that is gone is left for IoCompleteRequest to report. */
const statusOfIrp = procedure(
  'read',
  function* (k, irp: Address): Steps<Value> {
    const block = k.space.blockAt(irp);
    const gone = block && (yield* toBlock<number | null>(block, { type: 'SIZE' })) === null;
    return gone ? 0 : yield* load(irp, 4, 'plain');
  },
  HIDDEN,
);

const pickLength = procedure('choose', (_, lengths: readonly Integer[]) => choose(lengths), HIDDEN);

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

export const api = {
  ...kernel,
  assertion_failed: assertionFailed,
  unmodelled: procedure('unmodelled', function* (_, what: string) {
    throw new InputError(`${what} is not modelled`);
  }),
  get: procedure(
    'read',
    (_, address: Address, size: number) => load(address, size, 'kernel'),
    HIDDEN,
  ),
  set: procedure(
    'write',
    (_, address: Address, size: number, value: Integer) => store(address, size, value, 'kernel'),
    HIDDEN,
  ),
  pointers_at: pointersAt,
  status_of_irp: statusOfIrp,
  extend_device: extendDevice,
  reference_device: procedure('reference', (_, device: Address) => referenceDevice(device), HIDDEN),
  dereference_device: procedure('dereference', dereferenceDevice, HIDDEN),
  make_referable: procedure('reference', makeReferable, HIDDEN),
  open_device: openDevice,
  close_device: closeDevice,
  allocate_irp: allocateIrp,
  allocate_buffer: procedure(
    'allocate',
    (k, size: number) =>
      allocateAs(k, { name: `buffer@${k.self.id}`, storage: 'stack' }, size, true),
    HIDDEN,
  ),
  free_buffer: procedure('free', (k, buffer: Address) => release(k.space.blockAt(buffer)!), HIDDEN),
  dispatch,
};

/** Dispatch routines go through `dispatch`, so this only ever calls DriverUnload. */
export const enter = procedure(
  'enter',
  function* (_, routine: string, args: readonly Value[]) {
    return yield* runChecked(routine, args, { kind: 'exit', object: null, cpu: yield* knownCpu() });
  },
  HIDDEN,
);
