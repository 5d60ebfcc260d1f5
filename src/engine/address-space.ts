import { InputError } from './errors.js';
import type { Routine } from './program.js';
import { hashText, type Value } from './values.js';

/** A block's base plus an offset. Always a safe integer, and never below `BLOCK_SPAN`. */
export type Address = number;

/** Blocks are this far apart, with the base in the middle, so that a stray pointer keeps its name. */
export const BLOCK_SPAN = 2 ** 25;
export const MAX_BLOCK_SIZE = BLOCK_SPAN / 4;

/** `size` bytes at `offset`. Integers are stored unsigned, and split as little-endian bytes. */
export type Cell = readonly [offset: number, size: number, value: Value];

export interface Layout {
  /** Unique in the program. Further blocks from one allocation site are `name#2`, `name#3`... */
  readonly name: string;
  /**
   * - `static` and `constant` exist from the start; a `constant` cannot be written.
   * - `heap` must be freed before the module goes; `kernel` is the kernel's to free.
   * - `stack` belongs to one call of a function.
   */
  readonly storage: 'static' | 'constant' | 'heap' | 'stack' | 'kernel';
  /** Size and contents of a block that exists from the start; the rest of it is zero. */
  readonly size?: number;
  readonly cells?: readonly Cell[];
  /**
   * The path to what is at an offset, such as `.timer` or `[2].next`. Different offsets must get
   * different paths. `size` is given for an access to a value, and absent for a kernel object.
   */
  readonly path?: (offset: number, size?: number) => string;
  /** Whether a scalar begins at an offset. Without it, only each eighth byte is taken to. */
  readonly startsField?: (offset: number) => boolean;
  /** Called with the address before each access, to enforce a rule such as "not at high IRQL". */
  readonly guard?: Routine;
}

export interface Block extends Layout {
  readonly base: Address;
  readonly space: AddressSpace;
}

/** Names and addresses. An address is a hash of the name, so it is the same in every schedule. */
export class AddressSpace {
  /** Whether each field of a block is an actor of its own; see `segments.ts`. */
  segmented = false;
  private readonly byName = new Map<string, Block>();
  private readonly byIndex = new Map<number, Block>();
  private readonly objects = new Map<string, Address>();

  get blocks(): Iterable<Block> {
    return this.byName.values();
  }

  /** Gives the block of that name, declaring it the first time. */
  declare(layout: Layout): Block {
    const known = this.byName.get(layout.name);
    if (known) return known;
    let index = (hashText(layout.name) >>> 5) + 1;
    while (this.byIndex.has(index)) index++;
    const block = { ...layout, base: (index + 0.5) * BLOCK_SPAN, space: this };
    this.byName.set(layout.name, block);
    this.byIndex.set(index, block);
    return block;
  }

  named(name: string): Block {
    const block = this.byName.get(name);
    if (!block) throw new InputError(`there is no memory called ${name}`);
    return block;
  }

  blockAt(address: Value): Block | undefined {
    if (typeof address !== 'number') return undefined;
    return this.byIndex.get(Math.floor(address / BLOCK_SPAN));
  }

  /** The driver's name for an address, such as `dev.timer`. */
  nameOf(address: Address, size?: number): string {
    const block = this.blockAt(address);
    if (!block) return address === 0 ? 'NULL' : `0x${address.toString(16)}`;
    const offset = address - block.base;
    const plain = offset === 0 ? '' : offset < 0 ? `${offset}` : `+${offset}`;
    return block.name + (offset >= 0 && block.path ? block.path(offset, size) : plain);
  }

  /** The id of the actor of that kind which lives at an address. */
  actorAt(kind: string, address: Address): string {
    const id = `${kind}:${this.nameOf(address)}`;
    this.objects.set(id, address);
    return id;
  }

  addressOf(actor: string): Address {
    return this.objects.get(actor) ?? 0;
  }

  /** Like `show`, but a pointer to the start of a block stands for the block, not its first field. */
  showData(value: Value): string {
    const block = this.blockAt(value);
    return block?.base === value ? block!.name : this.show(value);
  }

  /** A value as a report shows it: pointers by name. */
  show(value: Value): string {
    if (this.blockAt(value)) return this.nameOf(value as Address);
    if (Array.isArray(value)) return `[${value.map((item) => this.show(item)).join(', ')}]`;
    if (typeof value !== 'object' || value === null) return value === null ? 'NULL' : String(value);
    const fields = Object.entries(value).map(([name, item]) => `${name}: ${this.show(item)}`);
    return `{ ${fields.join(', ')} }`;
  }
}
