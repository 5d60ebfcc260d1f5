/** What a scenario holds in place of pointers. */
import type { Address, Block } from '../engine/address-space.js';
import { InputError } from '../engine/errors.js';
import { load, store, toBlock, type Mode } from '../engine/memory.js';
import { procedure, UNSEEN } from '../engine/procedure.js';
import { compound, perform, type Call } from './calls.js';

/** Every field takes this many bytes, whatever it holds. */
export const WORD = 8;
/** Every struct has room for this many bytes of fields and kernel objects. */
export const STRUCT_SIZE = 1024;
/** Every struct begins with a list node. */
const FIRST_FIELD = 2 * WORD;

export class Pointer {
  constructor(/** @internal */ readonly address: Address) {}
}

/** What memory can hold. */
export type Data = number | bigint | string | boolean | null | Pointer;

/** `0` declares a number, `false` a boolean and `null` a pointer, not that one value. */
export type Widened<T> = [T] extends [null] ? Pointer | null : Unliteral<T>;

type Unliteral<T> = T extends boolean
  ? boolean
  : T extends number
    ? number
    : T extends string
      ? string
      : T;

export type Fields<T> = { [Field in keyof T]: Widened<T[Field]> };

type Reader<Key extends unknown[], T> = (...key: Key) => Call<T>;

const reader = <Key extends unknown[], T>(
  name: string,
  mode: Mode,
  find: (...key: Key) => Address,
): Reader<Key, T> => compound(name, (...key: Key) => perform<T>(load, find(...key), WORD, mode));

const writer = <Args extends unknown[]>(
  name: string,
  mode: Mode,
  find: (key: never) => Address,
): ((...args: Args) => Call) =>
  compound(name, (...args: Args) =>
    perform<void>(store, find(args[0] as never), WORD, args.at(-1), mode),
  );

/** A variable. `readOnce` and `writeOnce` are marked accesses, which do not race with each other. */
export class Shared<T> extends Pointer {
  readonly read = reader<[], T>('read', 'plain', () => this.address);
  readonly readOnce = reader<[], T>('readOnce', 'marked', () => this.address);
  readonly write = writer<[value: T]>('write', 'plain', () => this.address);
  readonly writeOnce = writer<[value: T]>('writeOnce', 'marked', () => this.address);
}

export class SharedArray<T> extends Pointer {
  private readonly at = (index: number): Address => this.address + WORD * index;
  readonly read = reader<[index: number], T>('read', 'plain', this.at);
  readonly readOnce = reader<[index: number], T>('readOnce', 'marked', this.at);
  readonly write = writer<[index: number, value: T]>('write', 'plain', this.at);
  readonly writeOnce = writer<[index: number, value: T]>('writeOnce', 'marked', this.at);
}

/** The layout of a struct: its fields, and the kernel objects that are declared `in` it. */
export class StructType<T> {
  /** @internal */
  readonly offsets = new Map<string, number>();
  /** @internal The first block of this type. */
  block!: Block;
  declare private readonly fields: T;
  private end = FIRST_FIELD;

  constructor(readonly name: string) {}

  /** @internal */
  add(field: string, size: number): number {
    if (this.offsets.has(field))
      throw new InputError(`${this.name} already has a field called ${field}`);
    if (this.end + size > STRUCT_SIZE) throw new InputError(`${this.name} has too many fields`);
    this.offsets.set(field, this.end);
    return (this.end += size) - size;
  }

  /** @internal */
  readonly path = (offset: number, size?: number): string => {
    if (offset < FIRST_FIELD)
      return size === undefined && offset === 0 ? '' : `.list.${offset === 0 ? 'next' : 'prev'}`;
    const [field, start] = [...this.offsets].findLast(([, at]) => at <= offset) ?? ['', 0];
    return `.${field}${offset === start ? '' : `+${offset - start}`}`;
  };
}

type FieldReader<T> = <Field extends keyof T & string>(field: Field) => Call<T[Field]>;
type FieldWriter<T> = <Field extends keyof T & string>(field: Field, value: T[Field]) => Call;

export class Struct<T> extends Pointer {
  private readonly at = (field: string): Address => {
    const offset = this.type.offsets.get(field);
    if (offset === undefined)
      throw new InputError(`${this.type.name} has no field called ${field}`);
    return this.address + offset;
  };
  readonly read = reader('read', 'plain', this.at) as FieldReader<T>;
  readonly readOnce = reader('readOnce', 'marked', this.at) as FieldReader<T>;
  readonly write = writer('write', 'plain', this.at) as FieldWriter<T>;
  readonly writeOnce = writer('writeOnce', 'marked', this.at) as FieldWriter<T>;

  constructor(
    address: Address,
    /** @internal */
    readonly type: StructType<T>,
  ) {
    super(address);
  }
}

export type Setup = {
  readonly handler?: string;
  readonly offset?: number;
  readonly [option: string]: unknown;
};

/** A timer, a lock, a work item... `Kind` keeps one from being passed for another. */
export class KernelObject<Kind extends string> extends Pointer {
  constructor(
    address: Address,
    readonly kind: Kind,
    /** The handler and the options that it was declared with, for the calls that initialise it. */
    readonly setup: Setup = {},
  ) {
    super(address);
  }

  /** For an object declared `in` a type: the one in that struct. */
  of(struct: Struct<unknown> | Pointer): KernelObject<Kind> {
    if (this.setup.offset === undefined)
      throw new InputError(`this ${this.kind} was not declared in a struct`);
    return new KernelObject(struct.address + this.setup.offset, this.kind, this.setup);
  }
}

/** Allocates with `allocate`, which gives 0 on failure, and gives the fields their declared values. */
export function* allocateStruct<T>(
  type: StructType<T>,
  allocate: (layout: string, size: number) => Call<Struct<T> | 0>,
): Call<Struct<T> | null> {
  if (!(type instanceof StructType))
    throw new InputError('an allocation takes a type, from type()');
  const struct = yield* allocate(type.name, STRUCT_SIZE);
  if (struct === 0) return null;
  yield* perform(initialise, struct, type.name);
  return struct;
}

const initialise = procedure(
  'initialise',
  function* (k, address: Address, type: string) {
    for (const [offset, size, value] of k.space.named(type).cells!)
      yield* toBlock(k.space.blockAt(address)!, { type: 'STORE', offset, size, value });
  },
  UNSEEN,
);
