/**
 * The values in a block, as a tree of pages. A store makes one new page and the path to it, and
 * equal trees are the same object, so a state of memory costs what was written and not its size.
 */
import type { Cell } from './address-space.js';
import { InputError } from './errors.js';
import { keyOf, memo, toInteger } from './values.js';

const PAGE_BYTES = 128;
const FAN_OUT = 16;

/** A page has cells and any other node has children. A tree with no cells is undefined. */
export type CellTree =
  | {
      readonly id: number;
      readonly cells?: readonly Cell[];
      readonly children?: readonly CellTree[];
    }
  | undefined;

function bytesOf([offset, , value]: Cell, from: number, to: number): Cell {
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw new InputError('only an integer can be read or written in part');
  const bits = BigInt.asUintN(8 * (to - from), BigInt(value) >> BigInt(8 * (from - offset)));
  return [from, to - from, toInteger(bits)];
}

/** The index of the first cell that ends after an offset. */
function firstAfter(cells: readonly Cell[], offset: number): number {
  let [low, high] = [0, cells.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cells[middle][0] + cells[middle][1] > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The parts that lie between two offsets, of cells that are in order. */
export function clip(cells: readonly Cell[], from: number, to: number): Cell[] {
  const parts: Cell[] = [];
  for (
    let at = firstAfter(cells, from);
    from < to && at < cells.length && cells[at][0] < to;
    at++
  ) {
    const cell = cells[at];
    const [start, end] = [Math.max(cell[0], from), Math.min(cell[0] + cell[1], to)];
    parts.push(end - start === cell[1] ? cell : bytesOf(cell, start, end));
  }
  return parts;
}

/** The bytes that the root of a block's tree covers. */
function spanFor(size: number): number {
  let span = PAGE_BYTES;
  while (span < size) span *= FAN_OUT;
  return span;
}

export function cellsIn(root: CellTree, size: number, from: number, to: number): Cell[] {
  const found: Cell[] = [];
  function visit(tree: CellTree, start: number, span: number): void {
    if (!tree || start >= to || start + span <= from) return;
    if (tree.cells) found.push(...clip(tree.cells, from, to));
    const part = span / FAN_OUT;
    tree.children?.forEach((child, at) => visit(child, start + at * part, part));
  }
  visit(root, 0, spanFor(size));
  return found;
}

/** Keeps each distinct tree once. */
export class Forest {
  private readonly trees = new Map<string, CellTree>();

  /** The tree with `written`, which is in order, as its only cells between two offsets. */
  overwrite(
    root: CellTree,
    size: number,
    from: number,
    to: number,
    written: readonly Cell[],
  ): CellTree {
    const visit = (tree: CellTree, start: number, span: number): CellTree => {
      const end = start + span;
      if (start >= to || end <= from) return tree;
      const isWritten = (written[firstAfter(written, start)]?.[0] ?? end) < end;
      if (!isWritten && (!tree || (from <= start && end <= to))) return undefined;
      if (span === PAGE_BYTES) {
        const old = tree?.cells ?? [];
        return this.page([
          ...clip(old, start, from),
          ...clip(written, start, end),
          ...clip(old, to, end),
        ]);
      }
      const part = span / FAN_OUT;
      return this.branch(
        Array.from({ length: FAN_OUT }, (_, at) =>
          visit(tree?.children![at], start + at * part, part),
        ),
      );
    };
    return visit(root, 0, spanFor(size));
  }

  private page(cells: readonly Cell[]): CellTree {
    if (cells.length === 0) return undefined;
    return memo(this.trees, keyOf(cells), () => ({ id: this.trees.size, cells }));
  }

  private branch(children: readonly CellTree[]): CellTree {
    if (!children.some(Boolean)) return undefined;
    const key = children.map((child) => child?.id).join();
    return memo(this.trees, key, () => ({ id: this.trees.size, children }));
  }
}
