/** The contents of one block of memory. */
import { reply } from '../../machines/core/protocol.js';
import type { Cell } from './address-space.js';
import { cellsIn, Forest, type CellTree } from './cell-tree.js';
import { InputError } from './errors.js';
import type { Store } from './program.js';
import { keyOf, toInteger, type Integer, type Value } from './values.js';

/** What uninitialised memory reads as: a byte that makes a bad pointer and an odd count. */
export const POISON = 0x6b;
const MAX_RANGE = 2 ** 20;

type Resident = readonly [offset: number, actor: string];

type Contents = {
  readonly status: 'absent' | 'live' | 'freed';
  readonly size: number;
  /** The byte that every place without a cell holds. */
  readonly blank: number;
  readonly cells: CellTree;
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

const ABSENT: Contents = { status: 'absent', size: 0, blank: 0, cells: undefined, residents: [] };

const REPEATED: Integer[][] = [];

const repeated = (byte: number, size: number): Integer =>
  byte === 0
    ? 0
    : ((REPEATED[byte] ??= [])[size] ??= toInteger(
        BigInt(`0x${byte.toString(16).padStart(2, '0').repeat(size)}`),
      ));

export function filled(byte: number, from: number, to: number): Cell[] {
  if (to - from > MAX_RANGE)
    throw new InputError(
      `a copy, or a fill of part of a block, may have at most ${MAX_RANGE} bytes`,
    );
  const cells: Cell[] = [];
  for (let at = from; at < to; at += 8) {
    const size = Math.min(8, to - at);
    cells.push([at, size, repeated(byte, size)]);
  }
  return cells;
}

/** Cells that cover the range without a gap, at offsets from its start. */
function slice({ cells, blank, size }: Contents, from: number, to: number): Cell[] {
  const parts: Cell[][] = [];
  let at = from;
  for (const cell of cellsIn(cells, size, from, to)) {
    parts.push(filled(blank, at, cell[0]), [cell]);
    at = cell[0] + cell[1];
  }
  parts.push(filled(blank, at, to));
  return parts.flat().map(([offset, length, value]) => [offset - from, length, value]);
}

/** The one value that cells make which cover a range from offset 0. */
export function joined(parts: readonly Cell[]): Value {
  if (parts.length === 1) return parts[0][2];
  let whole = 0n;
  for (const [at, , value] of parts) whole |= BigInt(value as Integer) << BigInt(8 * at);
  return toInteger(whole);
}

function overwrite(
  forest: Forest,
  contents: Contents,
  from: number,
  to: number,
  written: Cell[],
): Contents {
  const kept = written.filter(([, size, value]) => value !== repeated(contents.blank, size));
  return { ...contents, cells: forest.overwrite(contents.cells, contents.size, from, to, kept) };
}

function validity(contents: Contents, offset: number, size: number): Validity {
  if (contents.status !== 'live') return 'freed';
  return offset < 0 || offset + size > contents.size ? 'outside' : 'ok';
}

function apply(forest: Forest, contents: Contents, event: BlockEvent): [Contents, Value?] {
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
      return [contents, joined(slice(contents, from, to))];
    case 'SLICE':
      return [contents, slice(contents, from, to)];
    case 'STORE':
      return [overwrite(forest, contents, from, to, [[from, event.size, event.value]])];
    case 'FILL': {
      if (event.size === contents.size)
        return [{ ...contents, blank: event.byte, cells: undefined }];
      const cells = event.byte === contents.blank ? [] : filled(event.byte, from, to);
      return [overwrite(forest, contents, from, to, cells)];
    }
    case 'PASTE': {
      const cells = event.cells.map(([at, size, value]): Cell => [from + at, size, value]);
      return [overwrite(forest, contents, from, to, cells)];
    }
    case 'EVICT': {
      const inside = ([offset]: Resident): boolean => offset >= from && offset < to;
      const residents = contents.residents.filter((resident) => !inside(resident));
      const evicted = contents.residents.filter(inside).map(([, actor]) => actor);
      return [{ ...contents, residents }, evicted];
    }
  }
}

export function blockStore(): Store<Contents> {
  const forest = new Forest();
  return {
    initial(name, space) {
      const { size, cells = [] } = space.named(name);
      if (size === undefined) return ABSENT;
      const sorted = [...cells].sort((a, b) => a[0] - b[0]);
      return overwrite(forest, { ...ABSENT, status: 'live', size }, 0, size, sorted);
    },
    reduce(contents, event) {
      const [next, result] = apply(forest, contents, event as BlockEvent);
      return [next, reply(result)];
    },
    key: ({ status, size, blank, cells, residents }) =>
      `${status} ${size} ${blank} ${cells?.id} ${keyOf(residents)}`,
  };
}
