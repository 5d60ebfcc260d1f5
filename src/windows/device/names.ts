/** The names of devices and of symbolic links. No two things may have the same one. */
import { PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { allocationFails, owe, repay } from '../../engine/allocation.js';
import { load, loadCells } from '../../engine/memory.js';
import { UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { send } from '../../engine/steps.js';
import { range, type Integer } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { ruledCall } from '../irql/rules.js';
import { STATUS_INSUFFICIENT_RESOURCES, STATUS_SUCCESS } from '../status.js';

const NAMES = 'set:object names';
const STATUS_OBJECT_NAME_NOT_FOUND = 0xc0000034 | 0;
const STATUS_OBJECT_NAME_COLLISION = 0xc0000035 | 0;

/** Names ignore case, and `\DosDevices` is another name for `\??`. */
const usual = (name: string): string => name.toLowerCase().replace(/^\\dosdevices/, '\\??');

const linkDebt = (link: string): string => `the symbolic link ${usual(link)} is never deleted`;
const nameVariable = (k: Context, device: Address): string =>
  `variable:the name of ${k.space.blockAt(device)!.name}`;

function* exists(name: string): Steps<boolean> {
  return (yield* send<string[]>(NAMES, { type: 'LIST' })).includes(usual(name));
}

/** Gives the text of a UNICODE_STRING. */
export const read_name = kernelCall('read_name', UNSEEN, function* (_, string: Address) {
  const length = (yield* load(string, 2, 'plain')) as number;
  const buffer = (yield* load(string + 8, 8, 'plain')) as Address;
  const bytes = new Uint8Array(length);
  for (const [offset, size, value] of length > 0 ? yield* loadCells(buffer, length) : [])
    for (const at of range(size))
      bytes[offset + at] = Number((BigInt(value as Integer) >> BigInt(8 * at)) & 0xffn);
  return String.fromCharCode(...new Uint16Array(bytes.buffer, 0, length >> 1));
});

/** Gives whether a device or a link has that name. */
export const is_name_taken = kernelCall('is_name_taken', UNSEEN, (_, name: string) => exists(name));

/** Gives a new device its name, until it is deleted. */
export const name_device = kernelCall(
  'name_device',
  UNSEEN,
  function* (k, device: Address, name: string) {
    yield* send(NAMES, { type: 'ADD', item: usual(name) });
    yield* send(nameVariable(k, device), { type: 'SET', value: usual(name) });
  },
);

export function* forgetName(k: Context, device: Address): Steps {
  const item = yield* send<string | null>(nameVariable(k, device), { type: 'GET' });
  if (item === null) return;
  yield* send(NAMES, { type: 'REMOVE', item });
  yield* send(nameVariable(k, device), { type: 'SET', value: null });
}

const ON_LINK = { irql: [PASSIVE_LEVEL, 'rule IrqlIoPassive4'], symmetric: true } as const;

/** Makes a name by which processes can open a device. */
export const IoCreateSymbolicLink = ruledCall(
  'IoCreateSymbolicLink',
  ON_LINK,
  function* (k, link: string) {
    if (yield* exists(link)) return STATUS_OBJECT_NAME_COLLISION;
    if (yield* allocationFails(k)) return STATUS_INSUFFICIENT_RESOURCES;
    yield* send(NAMES, { type: 'ADD', item: usual(link) });
    yield* owe(linkDebt(link));
    return STATUS_SUCCESS;
  },
);

/** Takes such a name away. */
export const IoDeleteSymbolicLink = ruledCall(
  'IoDeleteSymbolicLink',
  ON_LINK,
  function* (_, link: string) {
    if (!(yield* exists(link))) return STATUS_OBJECT_NAME_NOT_FOUND;
    yield* send(NAMES, { type: 'REMOVE', item: usual(link) });
    yield* repay(linkDebt(link));
    return STATUS_SUCCESS;
  },
);
