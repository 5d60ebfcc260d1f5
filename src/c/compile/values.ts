/** What expressions yield, and how one is read, written, converted or has its address taken. */
import type { Cell } from '../../engine/address-space.js';
import { toInteger, type Integer, type Value } from '../../engine/values.js';
import { extractBits, insertBits, wrap } from '../integers.js';
import { constant, type Channel, type Operand, type Perform } from '../ir.js';
import { LIMITS } from '../limits.js';
import {
  loadRecord,
  loadScalar,
  loadSigned,
  storeRecord,
  storeScalar,
  storeSigned,
  stringAt,
} from '../run/actions.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import {
  INT,
  VOID,
  compatible,
  isScalar,
  isSigned,
  nameOfType,
  pointerTo,
  sizeOf,
  unqualified,
} from '../types.js';
import type { Bits, CType } from '../types.js';
import type { Context, FunctionSymbol, Global, Variable } from './context.js';
import { requireComplete } from './specifiers.js';

/** A struct's value is one integer made of all its bytes. */
export interface Rvalue {
  readonly kind: 'value';
  readonly type: CType;
  readonly operand: Operand;
  /** Set on a random number, which a `%` or `&` by a constant may narrow to a range. */
  readonly random?: { range?: number };
}

export type Lvalue = { readonly type: CType; readonly bits?: Bits; readonly member?: string } & (
  | { readonly kind: 'local'; readonly variable: Variable; readonly offset: number }
  | {
      readonly kind: 'memory';
      readonly address: Operand;
      /** The global that it is part of, when no pointer led here. */
      readonly global?: Global;
      readonly channel?: Channel;
    }
);

export type Expression =
  | Rvalue
  | Lvalue
  | { readonly kind: 'function'; readonly type: CType; readonly symbol: FunctionSymbol };

export const typed = (type: CType, operand: Operand): Rvalue => ({ kind: 'value', type, operand });
export const literal = (type: CType, value: Value): Rvalue => typed(type, constant(value));
export const NOTHING = literal(VOID, 0);

export function displaced(c: Context, address: Operand, offset: number): Operand {
  if (offset === 0) return address;
  const add = (base: Integer): Integer =>
    typeof base === 'number' ? base + offset : wrap(base + BigInt(offset), 64, false);
  return c.code.compute(add, [address]);
}

/** The part of an object at an offset. */
export function partOf(
  c: Context,
  whole: Lvalue,
  offset: number,
  type: CType,
  bits?: Bits,
): Lvalue {
  if (whole.kind === 'local') return { ...whole, type, bits, offset: whole.offset + offset };
  return { ...whole, type, bits, address: displaced(c, whole.address, offset) };
}

/** Like `addressOf`, for an address that the program itself never sees. */
export function locate(c: Context, place: Lvalue): Operand {
  if (place.kind === 'memory') return place.address;
  if (!c.code.dry) place.variable.inMemory = true;
  return displaced(c, { register: place.variable.register }, place.offset);
}

export function addressOf(c: Context, target: Expression, at: Token): Operand {
  if (target.kind === 'function')
    return constant(c.code.dry ? 1 : c.unit.addressOfFunction(target.symbol));
  if (target.kind === 'value' || target.bits) throw errorAt(at, 'this has no address');
  if (target.kind === 'memory' && !c.code.dry)
    for (const channel of [target.global, target.channel]) if (channel) channel.escapes = true;
  return locate(c, target);
}

function checkedSize(c: Context, type: CType, at: Token): number {
  const size = sizeOf(requireComplete(c, type, at));
  if (size > LIMITS.valueBytes)
    throw errorAt(at, `a struct of over ${LIMITS.valueBytes} bytes cannot be copied as a value`);
  return size;
}

/** Takes a part out of a value, or gives it the sign of its type. */
export function extract(
  c: Context,
  from: Operand,
  offset: number,
  type: CType,
  bits?: Bits,
): Operand {
  const [start, width] = [8 * offset + (bits?.start ?? 0), bits?.width ?? 8 * sizeOf(type)];
  const signed = isSigned(type);
  return c.code.compute(
    (whole: Integer) => extractBits(whole, start, width, signed),
    [from],
    'copy',
  );
}

function load(
  c: Context,
  address: Operand,
  { type, bits, member }: Lvalue,
  at: Token,
  channel?: Channel,
): Operand {
  const size = constant(bits?.bytes ?? checkedSize(c, type, at));
  if (type.kind === 'record') return c.code.perform(loadRecord, [address, size], at, { channel });
  const mode = constant(type.volatile ? 'marked' : 'plain');
  const raw = c.code.perform(
    isSigned(type) && !bits ? loadSigned : loadScalar,
    [address, size, mode],
    at,
    { channel, member },
  );
  return bits || isSigned(type) ? extract(c, raw, 0, type, bits) : raw;
}

/** Where a value of this type is cut into cells: at its scalars, so that pointers stay whole. */
function piecesOf(type: CType, offset: number): [offset: number, size: number][] {
  const size = sizeOf(type);
  if (isScalar(type)) return [[offset, size]];
  if (type.kind === 'array')
    return Array.from({ length: size && type.length! }, (_, index) =>
      piecesOf(type.of, offset + index * sizeOf(type.of)),
    ).flat();
  if (
    type.kind === 'record' &&
    !type.record.union &&
    !type.record.fields!.some((field) => field.bits)
  )
    return type.record.fields!.flatMap((field) => piecesOf(field.type, offset + field.offset));
  return Array.from({ length: Math.ceil(size / 8) }, (_, word) => [
    offset + 8 * word,
    Math.min(8, size - 8 * word),
  ]);
}

export const cellsOf = (type: CType, value: Integer): Cell[] =>
  piecesOf(type, 0).map(([offset, size]) => [
    offset,
    size,
    extractBits(value, 8 * offset, 8 * size, false),
  ]);

function store(
  c: Context,
  address: Operand,
  place: Lvalue,
  value: Operand,
  at: Token,
  channel?: Channel,
): void {
  const { type, bits } = place;
  const size = bits?.bytes ?? checkedSize(c, type, at);
  if (type.kind === 'record') {
    const cells = c.code.compute((whole: Integer) => cellsOf(type, whole), [value]);
    return void c.code.perform(storeRecord, [address, constant(size), cells], at);
  }
  const mode = constant(type.volatile ? 'marked' : 'plain');
  const raw = bits
    ? c.code.compute(
        (old: Integer, part: Integer) => insertBits(old, bits.start, bits.width, part),
        [c.code.perform(loadScalar, [address, constant(size), mode], at), value],
      )
    : c.code.compute((signed: Integer) => wrap(signed, 8 * size, false), [value], 'copy');
  const flow: Pick<Perform, 'fates' | 'channel' | 'member'> = {
    channel,
    member: place.member,
    fates: [undefined, undefined, 'stored'],
  };
  c.code.perform(
    isSigned(type) && !bits ? storeSigned : storeScalar,
    [address, constant(size), raw, mode],
    at,
    flow,
  );
}

const isWhole = ({ variable }: Lvalue & { kind: 'local' }): boolean =>
  variable.type.kind !== 'record';

function read(c: Context, place: Lvalue, at: Token): Operand {
  if (place.kind === 'memory') return load(c, place.address, place, at, place.channel);
  const { variable, offset, type, bits } = place;
  const own = { register: variable.register };
  const to = c.code.register();
  c.code.later(() => {
    if (variable.inMemory) c.code.move(to, load(c, displaced(c, own, offset), place, at));
    else c.code.move(to, isWhole(place) ? own : extract(c, own, offset, type, bits));
  });
  return { register: to };
}

/** `value` already has the type of `place`. */
export function write(c: Context, place: Lvalue, value: Operand, at: Token): void {
  if (place.kind === 'memory') {
    if (place.global && !c.code.dry) {
      place.global.written = true;
      c.unit.initSections.noteWrite(c, place.global, at);
    }
    return store(c, place.address, place, value, at, place.channel);
  }
  const { variable, offset, type, bits } = place;
  const own = { register: variable.register };
  const [start, width] = [8 * offset + (bits?.start ?? 0), bits?.width ?? 8 * sizeOf(type)];
  const insert = (whole: Integer, part: Integer): Integer => insertBits(whole, start, width, part);
  c.code.later(() => {
    if (variable.inMemory) return store(c, displaced(c, own, offset), place, value, at);
    const replaces =
      isWhole(place) || (type.kind === 'record' && sizeOf(type) === sizeOf(variable.type));
    c.code.move(variable.register, replaces ? value : c.code.compute(insert, [own, value]));
  });
}

/** The type that a value read from there has. */
export const typeRead = (type: CType, bits?: Bits): CType =>
  bits && bits.width < 32 ? INT : unqualified(type);

export function rvalue(c: Context, from: Expression, at: Token): Rvalue {
  if (from.kind === 'value') return from;
  const { type } = from;
  if (from.kind === 'function' || type.kind === 'function')
    return typed(pointerTo(type), addressOf(c, from, at));
  if (type.kind === 'array') return typed(pointerTo(type.of), addressOf(c, from, at));
  return type.kind === 'void' ? NOTHING : typed(typeRead(type, from.bits), read(c, from, at));
}

/** What converts any integer to that type. */
export function converterTo(type: CType): (value: Integer) => Integer {
  if (type.kind === 'integer' && type.boolean) return (value) => (value === 0 ? 0 : 1);
  const [bits, signed] = [8 * sizeOf(type), isSigned(type)];
  return (value) => wrap(value, bits, signed);
}

/** What converts a result or an argument from the kernel, which may also be a boolean or nothing. */
export function importerTo(type: CType): (value: Value) => Value {
  if (type.kind === 'host') return (value) => value;
  if (type.kind === 'void') return () => 0;
  const convert = converterTo(type);
  return (value) => convert(typeof value === 'bigint' ? toInteger(value) : Number(value ?? 0));
}

export function convert(c: Context, from: Rvalue, wanted: CType, at: Token): Rvalue {
  const type = unqualified(wanted);
  const source = from.type;
  if (type.kind === 'void') return NOTHING;
  if (source.kind === 'real' && type.kind === 'integer') {
    const fit = converterTo(type);
    const truncated = (real: number): Integer =>
      fit(type.boolean ? real : BigInt(Math.trunc(real)));
    return typed(type, c.code.compute(truncated, [from.operand]));
  }
  if (type.kind === 'host' && source.kind === 'pointer')
    return typed(type, c.code.perform(stringAt, [from.operand], at));
  if (type.kind === 'host' && source.kind !== 'void') return typed(type, from.operand);
  if (source.kind === 'host' && isScalar(type))
    return typed(type, c.code.compute(importerTo(type), [from.operand]));
  if (type.kind === 'record' && source.kind === 'record' && type.record === source.record)
    return from;
  if (
    type.kind === 'record' &&
    type.record.union &&
    type.record.fields?.some((field) => compatible(field.type, source))
  )
    return typed(
      type,
      c.code.compute((part: Integer) => wrap(part, 8 * sizeOf(source), false), [from.operand]),
    );
  if (!isScalar(type) || !isScalar(source))
    throw errorAt(at, `${nameOfType(source)} cannot be converted to ${nameOfType(type)}`);
  const fits =
    isSigned(type) === isSigned(source)
      ? sizeOf(type) >= sizeOf(source)
      : isSigned(type) && sizeOf(type) > sizeOf(source);
  if (fits && !(type.kind === 'integer' && type.boolean)) return typed(type, from.operand);
  return typed(type, c.code.compute(converterTo(type), [from.operand], 'copy'));
}
