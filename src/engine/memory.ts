/** Loads, stores and atomics: the same for every kernel, and for TypeScript and C. */
import { BLOCK_SPAN, type Address, type Block, type Cell } from './address-space.js';
import type { BlockEvent, Validity } from './block-store.js';
import { procedure, type ProcedureOptions, type Steps } from './procedure.js';
import type { Access, Context } from './program.js';
import { toSegments, unhouse } from './segments.js';
import { call, fail, pause, send, share } from './steps.js';
import { toInteger, type Integer, type Value } from './values.js';

const NULL_PAGE = BLOCK_SPAN / 32;

/** A local's block is used again, so it must stay whole to be wiped. */
const isSegmented = ({ space, storage }: Block): boolean => space.segmented && storage !== 'stack';

export const toBlock = <Reply = void>(block: Block, event: BlockEvent): Steps<Reply> =>
  isSegmented(block)
    ? (toSegments(block, event) as Steps<Reply>)
    : send<Reply>(`memory:${block.name}`, event);

/** Gives the block that holds `size` usable bytes at an address, or reports why there is none. */
export function* validate(k: Context, address: Address, size: number, verb: string): Steps<Block> {
  const block = k.space.blockAt(address);
  if (!block) {
    if (address >= 0 && address < NULL_PAGE)
      return yield* fail('null-dereference', `${verb} memory through a NULL pointer`);
    const where = k.space.nameOf(address);
    return yield* fail('out-of-bounds', `${verb} memory through the wild pointer ${where}`);
  }
  const offset = address - block.base;
  const found = yield* toBlock<Validity>(block, { type: 'CHECK', offset, size });
  if (found === 'ok') return block;
  const what = `${verb} ${k.space.nameOf(address, verb === 'uses' ? undefined : size)}`;
  if (found === 'freed') return yield* fail('use-after-free', what, { freed: block.name });
  return yield* fail('out-of-bounds', `${what}, which is outside ${block.name}`);
}

/** Pauses before an access and checks it. Gives the block and the offset in it. */
function* reach(k: Context, access: Access): Steps<[Block, number]> {
  const { address, size, write } = access;
  const storage = k.space.blockAt(address)?.storage;
  const constant = storage === 'constant';
  // A wild pointer races with nothing, and may be too large for an address.
  if (!constant) yield { op: 'pause', merge: 'private', access: storage && access };
  const block = yield* validate(k, address, size, write ? 'writes' : 'reads');
  if (constant && write) yield* fail('api-misuse', `writes ${block.name}, which is read-only`);
  if (block.guard) yield* call(block.guard, [address]);
  return [block, address - block.base];
}

export type Mode = Access['mode'];

/** Accesses to a function's own variables and to constants would only clutter a report. */
const shown = (text: NonNullable<ProcedureOptions['show']>): ProcedureOptions => ({
  entry: 'local',
  symmetric: true,
  show(args, result, space) {
    const storage = space.blockAt(args[0])?.storage;
    return storage === 'stack' || storage === 'constant' ? null : text(args, result, space);
  },
});

export const load = procedure(
  'read',
  function* (k, address: Address, size: number, mode: Mode): Steps<Value> {
    const [block, offset] = yield* reach(k, { address, size, mode, write: false });
    return yield* toBlock<Value>(block, { type: 'LOAD', offset, size });
  },
  shown(([address, size], result, space) => {
    const read = `read ${space.nameOf(address as Address, size as number)}`;
    return result === undefined ? read : `${read}: ${space.showData(result)}`;
  }),
);

export const store = procedure(
  'write',
  function* (k, address: Address, size: number, value: Value, mode: Mode): Steps {
    const [block, offset] = yield* reach(k, { address, size, mode, write: true });
    yield* toBlock(block, { type: 'STORE', offset, size, value });
  },
  shown(
    ([address, size, value], _, space) =>
      `${space.nameOf(address as Address, size as number)} = ${space.showData(value)}`,
  ),
);

const ARITHMETIC = {
  add: (old: bigint, operand: bigint): bigint => old + operand,
  and: (old: bigint, operand: bigint): bigint => old & operand,
  or: (old: bigint, operand: bigint): bigint => old | operand,
  xor: (old: bigint, operand: bigint): bigint => old ^ operand,
};

/** `cmpxchg` stores only over `other`; `add_unless` adds unless it finds `other`. */
export type Update = keyof typeof ARITHMETIC | 'xchg' | 'cmpxchg' | 'add_unless';

function updated(old: Value, size: number, update: Update, operand: Value, other: Value): Value {
  if (update === 'xchg') return operand;
  if (update === 'cmpxchg') return old === other ? operand : old;
  if (update === 'add_unless' && old === other) return old;
  const combine = ARITHMETIC[update === 'add_unless' ? 'add' : update];
  const value = combine(BigInt(old as Integer), BigInt(operand as Integer));
  return toInteger(BigInt.asUintN(8 * size, value));
}

/** An atomic read-modify-write on unsigned values. Gives the old value. */
export const modify = procedure(
  'atomic',
  function* (k, address: Address, size: number, update: Update, operand: Value, other?: Value) {
    const [block, offset] = yield* reach(k, { address, size, mode: 'marked', write: true });
    const old = yield* toBlock<Value>(block, { type: 'LOAD', offset, size });
    const value = updated(old, size, update, operand, other);
    yield* toBlock(block, { type: 'STORE', offset, size, value });
    return old;
  },
  shown(([address, size, update, operand], old, space) => {
    const name = space.nameOf(address as Address, size as number);
    const signed =
      update === 'add' ? BigInt.asIntN(8 * (size as number), BigInt(operand as Integer)) : operand;
    const was = old === undefined ? '' : `: was ${space.showData(old)}`;
    return `atomic ${update as string}(${name}, ${space.showData(signed)})${was}`;
  }),
);

const dispose = procedure('free', function* (k, actor: string) {
  if (k.config.dedicated) {
    // One step for all of a block's objects would join the parts that they belong to.
    if (k.self.central) yield* pause();
    yield* unhouse(actor);
  }
  yield* share(actor, k.self.id);
  yield* send(actor, { type: 'FREE' });
});

/** Tells each kernel object in a range that its memory is going. */
export function* evict(block: Block, offset: number, size: number): Steps {
  for (const actor of yield* toBlock<string[]>(block, { type: 'EVICT', offset, size }))
    yield* dispose(actor);
}

export const memset = procedure(
  'memset',
  function* (k, address: Address, byte: number, size: number): Steps {
    if (size === 0) return;
    const [block, offset] = yield* reach(k, { address, size, mode: 'plain', write: true });
    yield* evict(block, offset, size);
    yield* toBlock(block, { type: 'FILL', offset, size, byte: byte & 0xff });
  },
  shown(([to, byte, size], _, space) => `memset(${space.showData(to)}, ${byte}, ${size})`),
);

/** Reads a range as cells at offsets from its start. */
export const loadCells = procedure(
  'read',
  function* (k, address: Address, size: number): Steps<readonly Cell[]> {
    const [block, offset] = yield* reach(k, { address, size, mode: 'plain', write: false });
    return yield* toBlock<Cell[]>(block, { type: 'SLICE', offset, size });
  },
  shown(([address], _, space) => `read ${space.showData(address)}`),
);

export const storeCells = procedure(
  'write',
  function* (k, address: Address, size: number, cells: readonly Cell[]): Steps {
    const [block, offset] = yield* reach(k, { address, size, mode: 'plain', write: true });
    yield* evict(block, offset, size);
    yield* toBlock(block, { type: 'PASTE', offset, size, cells });
  },
  shown(([address], _, space) => `write ${space.showData(address)}`),
);

export const memcpy = procedure(
  'memcpy',
  function* (_, to: Address, from: Address, size: number): Steps {
    if (size > 0) yield* storeCells(to, size, yield* loadCells(from, size));
  },
  shown(
    ([to, from, size], _, space) =>
      `memcpy(${space.showData(to)}, ${space.showData(from)}, ${size})`,
  ),
);
