/**
 * Memory for the modular search. There each field of a block is an actor of its own, so that parts
 * of a driver which use different fields share no state. The block's own actor keeps only its size
 * and what it held at first.
 */
import type { Block, Cell } from './address-space.js';
import { filled, joined, type BlockEvent } from './block-store.js';
import { clip } from './cell-tree.js';
import { NeedsRealCpus } from './dedicated.js';
import type { Steps } from './procedure.js';
import { send } from './steps.js';
import type { Value } from './values.js';

const WORD = 8;
const MAX_RANGE = 16_384;

type Segment = readonly [start: number, end: number];

function segmentsIn({ startsField }: Block, from: number, to: number): Segment[] {
  if (to - from > MAX_RANGE) throw new NeedsRealCpus('a large range is copied or filled');
  const isCut = (offset: number): boolean => offset % WORD === 0 || startsField?.(offset) === true;
  const segments: Segment[] = [];
  let start = from;
  while (!isCut(start)) start--;
  for (let end = start + 1; start < to; end++) {
    if (!isCut(end)) continue;
    segments.push([start, end]);
    start = end;
  }
  return segments;
}

const shifted = (cells: readonly Cell[], by: number): Cell[] =>
  cells.map(([offset, size, value]) => [offset + by, size, value]);

const actorOf = ({ name }: Block, [start]: Segment): string => `variable:${name}+${start}`;

function* cellsOf(block: Block, segment: Segment): Steps<readonly Cell[]> {
  const written = yield* send<Cell[] | null>(actorOf(block, segment), { type: 'GET' });
  const [offset, size] = [segment[0], segment[1] - segment[0]];
  return (
    written ??
    shifted(yield* send<Cell[]>(`memory:${block.name}`, { type: 'SLICE', offset, size }), offset)
  );
}

function* read(block: Block, from: number, to: number): Steps<Cell[]> {
  const cells: Cell[] = [];
  for (const segment of segmentsIn(block, from, to))
    cells.push(...clip(yield* cellsOf(block, segment), from, to));
  return shifted(cells, -from);
}

function* write(block: Block, from: number, to: number, cells: readonly Cell[]): Steps {
  for (const segment of segmentsIn(block, from, to)) {
    const [start, end] = segment;
    const old = start < from || to < end ? yield* cellsOf(block, segment) : [];
    const value = [...clip(old, start, from), ...clip(cells, start, end), ...clip(old, to, end)];
    yield* send(actorOf(block, segment), { type: 'SET', value });
  }
}

const residentsOf = ({ name }: Block): string => `set:residents of ${name}`;
const housing = (actor: string): string => `variable:${actor} is set up`;

function* evict(block: Block, from: number, to: number): Steps<string[]> {
  const evicted: string[] = [];
  for (const item of yield* send<string[]>(residentsOf(block), { type: 'LIST' })) {
    const [offset, actor] = JSON.parse(item) as [number, string];
    if (offset < from || offset >= to) continue;
    yield* send(residentsOf(block), { type: 'REMOVE', item });
    evicted.push(actor);
  }
  return evicted;
}

/** Ends what `LODGE` began. It is no part of `EVICT`, so that each object can go in a step of its own. */
export const unhouse = (actor: string): Steps => send(housing(actor), { type: 'SET', value: null });

export function* toSegments(block: Block, event: BlockEvent): Steps<Value | void> {
  const from = 'offset' in event ? event.offset : 0;
  const to = from + ('size' in event ? event.size : 0);
  switch (event.type) {
    case 'LOAD':
      return joined(yield* read(block, from, to));
    case 'SLICE':
      return yield* read(block, from, to);
    case 'STORE':
      return yield* write(block, from, to, [[from, event.size, event.value]]);
    case 'FILL':
      return yield* write(block, from, to, filled(event.byte, from, to));
    case 'PASTE':
      return yield* write(block, from, to, shifted(event.cells, from));
    case 'HOUSES':
      return (yield* send<Value>(housing(event.actor), { type: 'GET' })) === true;
    case 'LODGE':
      yield* send(residentsOf(block), { type: 'ADD', item: JSON.stringify([from, event.actor]) });
      return yield* send(housing(event.actor), { type: 'SET', value: true });
    case 'EVICT':
      return yield* evict(block, from, to);
    default:
      return yield* send<Value>(`memory:${block.name}`, event);
  }
}
