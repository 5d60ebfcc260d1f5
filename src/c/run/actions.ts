/** What compiled code does to memory, and the actions that the headers of any kernel can call. */
import type { ViolationKind } from '../../../machines/core/protocol.js';
import type { Address, AddressSpace, Block, Cell, Layout } from '../../engine/address-space.js';
import { popLocal, pushLocal } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { load, loadCells, memcpy, memset, modify, store, storeCells } from '../../engine/memory.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Routine } from '../../engine/program.js';
import { fail, warn } from '../../engine/steps.js';
import { toInteger, type Integer, type Value } from '../../engine/values.js';
import { fromBytes, fromUtf8, utf8Of } from '../bytes.js';
import { extractBits, wrap } from '../integers.js';
import type { Action } from '../ir.js';
import { LIMITS } from '../limits.js';
import { chooseBelow, chooseCase } from './choices.js';
import { scan } from './scan.js';

export const HIDDEN = { entry: 'local', show: () => null } as const;

const calling =
  (routine: Routine): Action =>
  (args) => ({ routine, args });

const bytesOfConstants = new WeakMap<Block, Uint8Array>();

/** What is at an address, if it can never change. */
function constantAt(space: AddressSpace, address: Value, size: number): Integer | undefined {
  const block = space.blockAt(address);
  if (block?.storage !== 'constant' || block.size === undefined) return undefined;
  const offset = (address as Address) - block.base;
  if (offset < 0 || offset + size > block.size) return undefined;
  let bytes = bytesOfConstants.get(block);
  if (!bytes) {
    bytesOfConstants.set(block, (bytes = new Uint8Array(block.size)));
    for (const [start, length, value] of block.cells ?? [])
      for (let at = 0; at < length; at++)
        bytes[start + at] =
          length === 1 ? Number(value) : Number(extractBits(value as Integer, 8 * at, 8, false));
  }
  if (size === 1) return bytes[offset];
  return toInteger(
    bytes
      .subarray(offset, offset + size)
      .reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
}

const loading =
  (routine: Routine): Action =>
  (args, { space }) => {
    const value = constantAt(space, args[0], args[1] as number);
    return value === undefined ? { routine, args } : { value };
  };

const loadWhole = procedure(
  'read',
  function* (_, address: Address, size: number): Steps<Integer> {
    let whole = 0n;
    for (const [offset, , value] of yield* loadCells(address, size))
      whole |= BigInt(value as Integer) << BigInt(8 * offset);
    return toInteger(whole);
  },
  { entry: 'local', symmetric: true, show: loadCells.show },
);

/** Memory holds integers unsigned; this is the same access, shown as the driver means it. */
function showingSign({ name, entry, symmetric, start, show }: Routine): Routine {
  const signed = (value: Value, size: Value): Value =>
    typeof value === 'number' || typeof value === 'bigint'
      ? wrap(value, 8 * Number(size), true)
      : value;
  return {
    name,
    entry,
    symmetric,
    start,
    show: ([address, size, value], result, space) =>
      show!([address, size, signed(value, size)], signed(result, size), space),
  };
}

export const loadScalar = loading(load);
export const loadSigned = loading(showingSign(load));
export const storeSigned = calling(showingSign(store));
export const loadRecord = loading(loadWhole);
export const storeScalar = calling(store);
export const storeRecord = calling(storeCells);
export const fill = calling(memset);
export const enterLocal: Action = (args) => ({ routine: pushLocal, args: [...args, false] });
export const leaveLocal = calling(popLocal);

export const failing = procedure(
  'fail',
  (_, kind: ViolationKind, message: string) => fail(kind, message),
  UNSEEN,
);

/** Takes a kind of violation and the end of a sentence about the running function. */
export const failure = calling(failing);

/** Text is held as one character for each byte, or for each unit of a wide string. */
export function* readString(
  space: AddressSpace,
  address: Address,
  limit = Infinity,
  unit = 1,
): Steps<string> {
  let text = '';
  for (let at = address; text.length < limit; at += unit) {
    const code = constantAt(space, at, unit) ?? (yield* load(at, unit, 'plain'));
    if (code === 0) break;
    text += String.fromCharCode(code as number);
    if (text.length > LIMITS.valueBytes)
      throw new InputError(`a string may have at most ${LIMITS.valueBytes} characters`);
  }
  return text;
}

/** An action that gives its result at once if it reads only constants, and else is a routine. */
export function reading<Args extends readonly Value[]>(
  body: (space: AddressSpace, ...args: Args) => Steps<Value>,
): Action {
  const routine = procedure('read', (k, ...args: Args) => body(k.space, ...args), UNSEEN);
  return (args, { space }) => {
    const first = body(space, ...(args as Args)).next();
    return first.done ? { value: first.value } : { routine, args };
  };
}

export const stringAt = reading(function* (space, address: Address) {
  return address === 0 ? '' : fromBytes(yield* readString(space, address));
});

const putText = procedure(
  'write',
  function* (_, address: Address, room: Integer, text: string): Steps<number> {
    const bytes = utf8Of(text);
    const kept = [...bytes.slice(0, Math.min(bytes.length, Number(room) - 1)), 0];
    if (room > 0)
      yield* storeCells(
        address,
        kept.length,
        kept.map((byte, at): Cell => [at, 1, byte]),
      );
    return bytes.length;
  },
  { entry: 'local', symmetric: true, show: storeCells.show },
);

const putInteger = procedure(
  'write',
  function* (_, address: Address, size: number, value: Integer) {
    const kept = Math.min(size, 8);
    yield* memset(address, 0, size);
    if (kept > 0) yield* store(address, kept, extractBits(value, 0, 8 * kept, false), 'plain');
  },
  { entry: 'local', symmetric: true, show: storeCells.show },
);

export function layoutOfString(units: readonly number[], unitSize: number): Layout {
  const text = unitSize === 1 ? fromUtf8(units) : String.fromCharCode(...units);
  return {
    name: `${unitSize === 1 ? '' : 'L'}${JSON.stringify(text)}`,
    storage: 'constant',
    size: (units.length + 1) * unitSize,
    cells: units.map((unit, index): Cell => [index * unitSize, unitSize, unit]),
  };
}

/** The headers reach these as they do the kernel's routines. */
export const ACTIONS: Readonly<Record<string, Action>> = {
  fail: failure,
  warn: calling(
    procedure('warn', (_, kind: ViolationKind, message: string) => warn(kind, message), UNSEEN),
  ),
  memset: fill,
  memcpy: calling(memcpy),
  modify: calling(modify),
  /** Writes text as `snprintf` does, and gives its whole length. */
  put_text: calling(putText),
  /** Fills a range with a little-endian integer. */
  put_integer: calling(putInteger),
  read_range: calling(loadCells),
  /** The address of a constant string with this text. */
  string_of: ([text], { space }) => ({
    value: space.declare(layoutOfString(utf8Of(text as string), 1)).base,
  }),
  choose: chooseBelow,
  choose_case: chooseCase,
  cpus: (_, { config }) => ({ value: config.cpus }),
  thorough: (_, { config }) => ({ value: config.thorough }),
  not_tried: ([what, option], { caveats }) => ({
    value: void caveats.skip(what as string, option as string),
  }),
  is_memory: ([address], { space }) => ({ value: space.blockAt(address) !== undefined }),
  is_given: ([value]) => ({ value: value !== null && value !== undefined }),
  sscanf: calling(scan),
  item: ([whole, key]) => ({ value: (whole as Record<string, Value> | null)?.[key as string] }),
  assume: ([text], host) => ({ value: void host.caveats.assume(text as string) }),
};
