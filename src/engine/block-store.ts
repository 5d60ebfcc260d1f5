/** The contents of one block of memory. */
import { reply } from '../../machines/core/protocol.js';
import type { Cell } from './address-space.js';
import { InputError } from './errors.js';
import type { Store } from './program.js';
import { toInteger, type Integer, type Value } from './values.js';

/** What uninitialised memory reads as: a byte that makes a bad pointer and an odd count. */
export const POISON = 0x6b;
const MAX_CELLS = 8192;

type Resident = readonly [offset: number, actor: string];

type Contents = {
  readonly status: 'absent' | 'live' | 'freed';
  readonly size: number;
  /** The byte that every place without a cell holds. */
  readonly blank: number;
  readonly cells: readonly Cell[];
  /** The kernel objects that live here, and die with the block. */
  readonly residents: readonly Resident[];
};

export type BlockEvent =
  | { type: 'ALLOCATE'; size: number; zeroed: boolean }
  | { type: 'FREE'; reusable: boolean }
  | { type: 'SIZE' }
  | { type: 'CHECK'; offset: number; size: number }
  | { type: 'LOAD'; offset: number; size: number }
  | { type: 'STORE'; offset: number; size: number; value: Value }
  | { type: 'FILL'; offset: number; size: number; byte: number }
  | { type: 'SLICE'; offset: number; size: number }
  | { type: 'PASTE'; offset: number; size: number; cells: readonly Cell[] }
  | { type: 'HOUSES'; actor: string }
  | { type: 'LODGE'; offset: number; actor: string }
  | { type: 'EVICT'; offset: number; size: number };

export type Validity = 'ok' | 'freed' | 'outside';

const ABSENT: Contents = { status: 'absent', size: 0, blank: 0, cells: [], residents: [] };

const repeated = (byte: number, size: number): Integer =>
  byte === 0 ? 0 : toInteger(BigInt(`0x${byte.toString(16).padStart(2, '0').repeat(size)}`));

function bytesOf([offset, , value]: Cell, from: number, to: number): Cell {
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw new InputError('only an integer can be read or written in part');
  const bits = BigInt.asUintN(8 * (to - from), BigInt(value) >> BigInt(8 * (from - offset)));
  return [from, to - from, toInteger(bits)];
}

/** The parts of the cells that lie between two offsets. */
function clip(cells: readonly Cell[], from: number, to: number): Cell[] {
  return cells
    .filter(([offset, size]) => offset < to && offset + size > from)
    .map((cell) => {
      const [start, end] = [Math.max(cell[0], from), Math.min(cell[0] + cell[1], to)];
      return end - start === cell[1] ? cell : bytesOf(cell, start, end);
    });
}

function filled(byte: number, from: number, to: number): Cell[] {
  if (to - from > 8 * MAX_CELLS)
    throw new InputError(`filling or copying over ${8 * MAX_CELLS} bytes at once is not modelled`);
  const cells: Cell[] = [];
  for (let at = from; at < to; at += 8) {
    const size = Math.min(8, to - at);
    cells.push([at, size, repeated(byte, size)]);
  }
  return cells;
}

/** Cells that cover the range without a gap, at offsets from its start. */
function slice({ cells, blank }: Contents, from: number, to: number): Cell[] {
  const covering: Cell[] = [];
  let at = from;
  for (const cell of clip(cells, from, to)) {
    covering.push(...filled(blank, at, cell[0]), cell);
    at = cell[0] + cell[1];
  }
  covering.push(...filled(blank, at, to));
  return covering.map(([offset, size, value]) => [offset - from, size, value]);
}

function load(contents: Contents, offset: number, size: number): Value {
  const parts = slice(contents, offset, offset + size);
  if (parts.length === 1) return parts[0][2];
  let whole = 0n;
  for (const [at, , value] of parts) whole |= BigInt(value as Integer) << BigInt(8 * at);
  return toInteger(whole);
}

function overwrite(contents: Contents, from: number, to: number, written: Cell[]): Contents {
  const cells = [
    ...clip(contents.cells, 0, from),
    ...written.filter(([, size, value]) => value !== repeated(contents.blank, size)),
    ...clip(contents.cells, to, contents.size),
  ];
  if (cells.length > MAX_CELLS)
    throw new InputError(`one block of memory can hold at most ${MAX_CELLS} values`);
  return { ...contents, cells };
}

function validity(contents: Contents, offset: number, size: number): Validity {
  if (contents.status !== 'live') return 'freed';
  return offset < 0 || offset + size > contents.size ? 'outside' : 'ok';
}

function apply(contents: Contents, event: BlockEvent): [Contents, Value?] {
  switch (event.type) {
    case 'ALLOCATE': {
      if (contents.status !== 'absent') return [contents, false];
      const blank = event.zeroed ? 0 : POISON;
      return [{ ...ABSENT, status: 'live', size: event.size, blank }, true];
    }
    case 'FREE':
      return [event.reusable ? ABSENT : { ...ABSENT, status: 'freed' }];
    case 'SIZE':
      return [contents, contents.status === 'live' ? contents.size : null];
    case 'HOUSES':
      return [contents, contents.residents.some(([, actor]) => actor === event.actor)];
    case 'LODGE': {
      const others = contents.residents.filter(([, actor]) => actor !== event.actor);
      const residents: Resident[] = [...others, [event.offset, event.actor]];
      return [{ ...contents, residents: residents.sort((a, b) => (a[1] < b[1] ? -1 : 1)) }];
    }
  }
  const [from, to] = [event.offset, event.offset + event.size];
  switch (event.type) {
    case 'CHECK':
      return [contents, validity(contents, from, event.size)];
    case 'LOAD':
      return [contents, load(contents, from, event.size)];
    case 'SLICE':
      return [contents, slice(contents, from, to)];
    case 'STORE':
      return [overwrite(contents, from, to, [[from, event.size, event.value]])];
    case 'FILL': {
      if (event.size === contents.size) return [{ ...contents, blank: event.byte, cells: [] }];
      const cells = event.byte === contents.blank ? [] : filled(event.byte, from, to);
      return [overwrite(contents, from, to, cells)];
    }
    case 'PASTE': {
      const cells = event.cells.map(([at, size, value]): Cell => [from + at, size, value]);
      return [overwrite(contents, from, to, cells)];
    }
    case 'EVICT': {
      const inside = ([offset]: Resident): boolean => offset >= from && offset < to;
      const residents = contents.residents.filter((resident) => !inside(resident));
      const evicted = contents.residents.filter(inside).map(([, actor]) => actor);
      return [{ ...contents, residents }, evicted];
    }
  }
}

export const blockStore: Store<Contents> = {
  initial(name, space) {
    const { size, cells = [] } = space.named(name);
    if (size === undefined) return ABSENT;
    const sorted = [...cells].sort((a, b) => a[0] - b[0]);
    return overwrite({ ...ABSENT, status: 'live', size }, 0, size, sorted);
  },
  reduce(contents, event) {
    const [next, result] = apply(contents, event as BlockEvent);
    return [next, reply(result)];
  },
};
