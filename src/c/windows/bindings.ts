/** The routines and actions that only the general WDM headers call. */
import type { Value } from '../../../machines/core/protocol.js';
import { DISPATCH_LEVEL, PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { allocationFails, initialisedAt } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { load, store, toBlock } from '../../engine/memory.js';
import { assertionFailed } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import { call } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { extendDevice, makeReferable } from '../../windows/device/calls.js';
import { checkOutput } from '../../windows/irp/buffers.js';
import { knownCpu } from '../../windows/irql/placement.js';
import { runChecked } from '../../windows/irql/routines.js';
import { checkIrql, checkRaised } from '../../windows/irql/rules.js';
import { kernelAccess } from '../../windows/objects.js';
import { processName } from '../../windows/thread/current.js';
import type { Action } from '../ir.js';
import { PROCESS_ROUTINES } from './processes.js';
import { REQUEST_ACTIONS } from './requests.js';

const POINTER_SIZE = 8;
const INFORMATION = 8;
const UNICODE_FORMAT = /%[-+ #\d.*]*([CS]|[lw][cs]|wZ)/;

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

/** `IoStatus` comes first in an IRP. One that is gone is left for IoCompleteRequest to report. */
const statusOfIrp = procedure(
  'read',
  function* (k, irp: Address): Steps<Value> {
    const block = k.space.blockAt(irp);
    if (block && (yield* toBlock<number | null>(block, { type: 'SIZE' })) === null) return 0;
    const status = (yield* load(irp, 4, 'plain')) as number;
    const isError = status >>> 30 === 3;
    if (!isError)
      yield* checkOutput(block!, (yield* kernelAccess(k, irp + INFORMATION, 8)) as Integer);
    return status;
  },
  UNSEEN,
);

const printsUnicode = procedure(
  'check_format',
  function* (_, format: Address) {
    yield* checkIrql('prints a Unicode string', [PASSIVE_LEVEL]);
    return format;
  },
  UNSEEN,
);

/** Gives the format back. The tables that convert Unicode are pageable. */
const printable: Action = ([format], { space }) => {
  const { storage, name = '' } = space.blockAt(format) ?? {};
  return storage === 'constant' && UNICODE_FORMAT.test(name.replaceAll('%%', ''))
    ? { routine: printsUnicode, args: [format] }
    : { value: format };
};

export const actions: Readonly<Record<string, Action>> = {
  ...REQUEST_ACTIONS,
  printable,
  for_ever: () => ({ value: null }),
  process_name: ([id]) => ({ value: processName(id as number) }),
};

export const bindings = {
  ...PROCESS_ROUTINES,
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
  poke: procedure('poke', kernelAccess, UNSEEN),
  /** Like `get`, with no step of its own: for the I/O manager, and for checking an argument. */
  peek: procedure(
    'peek',
    function* (k, address: Address, size: number) {
      const value = yield* kernelAccess(k, address, size);
      const { guard } = k.space.blockAt(address)!;
      if (guard) yield* call(guard, [address]);
      return value;
    },
    UNSEEN,
  ),
  check_irql: procedure(
    'check_irql',
    (_, call: string, highest: number) => checkIrql(`calls ${call}()`, [highest]),
    UNSEEN,
  ),
  check_at_dirql: procedure(
    'check_irql',
    (_, call: string) => checkRaised(call, DISPATCH_LEVEL + 1),
    UNSEEN,
  ),
  check_initialised: procedure(
    'check_initialised',
    (k, event: Address) => initialisedAt(k, 'event', event),
    UNSEEN,
  ),
  allocation_fails: procedure('allocation_fails', allocationFails, UNSEEN),
  pointers_at: pointersAt,
  status_of_irp: statusOfIrp,
  extend_device: extendDevice,
  make_referable: procedure('reference', makeReferable, UNSEEN),
};

/** Dispatch routines go through `dispatch`, so this only ever calls DriverUnload. */
export const enter = procedure(
  'enter',
  function* (_, routine: string, args: readonly Value[]) {
    return yield* runChecked(routine, args, { kind: 'exit', object: null, cpu: yield* knownCpu() });
  },
  UNSEEN,
);
