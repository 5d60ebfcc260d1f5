/** C types, and how they are laid out on a 64-bit little-endian machine. */

interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
}

export interface IntegerType extends Qualifiers {
  readonly kind: 'integer';
  readonly size: number;
  readonly signed: boolean;
  readonly boolean?: boolean;
  /** The second type of its size and sign: plain `char`, and `long long` or Windows' `long`. */
  readonly twin?: boolean;
  /** Passed to the kernel, it only says how long to wait. */
  readonly delay?: boolean;
}

export interface PointerType extends Qualifiers {
  readonly kind: 'pointer';
  readonly to: CType;
}

export interface ArrayType extends Qualifiers {
  readonly kind: 'array';
  readonly of: CType;
  readonly length?: number;
}

export interface RecordType extends Qualifiers {
  readonly kind: 'record';
  readonly record: RecordDefinition;
}

export interface FunctionType extends Qualifiers {
  readonly kind: 'function';
  readonly returns: CType;
  readonly parameters: readonly CType[];
  /** It takes further arguments, or was declared with `()`. */
  readonly variadic: boolean;
}

/** What the headers hand to the kernel besides integers: text, lists and records. */
export interface HostType extends Qualifiers {
  readonly kind: 'host';
  /** The kernel only writes it to the log. */
  readonly logged?: boolean;
}

export type CType =
  | IntegerType
  | PointerType
  | ArrayType
  | RecordType
  | FunctionType
  | HostType
  /** A real is only ever a constant, as in `0.5 * HZ`. */
  | ({ readonly kind: 'void' | 'real' } & Qualifiers);

/** Where a bit-field lies in the `bytes` at the field's offset, which an access to it covers. */
export type Bits = { readonly start: number; readonly width: number; readonly bytes: number };

export interface Field {
  /** Empty for an anonymous struct or union. */
  readonly name: string;
  readonly type: CType;
  readonly offset: number;
  readonly bits?: Bits;
}

export interface Shape {
  readonly fields: readonly Field[];
  readonly size: number;
  readonly alignment: number;
}

/** A struct or union. Its members are looked at only when its shape is first needed. */
export class RecordDefinition {
  /** Defined by the built-in headers. */
  builtin = false;
  defined = false;
  private pending?: () => Shape;
  private known?: Shape;

  /** `name` is such as `struct peer`. */
  constructor(
    readonly name: string,
    readonly union: boolean,
  ) {}

  define(shape: () => Shape): void {
    this.defined = true;
    this.pending = shape;
  }

  /** Gives nothing while the type is incomplete, as it is among its own members. */
  complete(): Shape | undefined {
    const { pending } = this;
    this.pending = undefined;
    return (this.known ??= pending?.());
  }

  get fields(): readonly Field[] | undefined {
    return this.complete()?.fields;
  }

  get size(): number {
    return this.complete()?.size ?? 0;
  }

  get alignment(): number {
    return this.complete()?.alignment ?? 1;
  }
}

export const integer = (size: number, signed: boolean, twin = false): IntegerType => ({
  kind: 'integer',
  size,
  signed,
  twin,
});
export const pointerTo = (to: CType): PointerType => ({ kind: 'pointer', to });

export const VOID: CType = { kind: 'void' };
export const REAL: CType = { kind: 'real' };
export const HOST: CType = { kind: 'host' };
export const BOOL: IntegerType = { ...integer(1, false), boolean: true };
export const INT = integer(4, true);
export const INT64 = integer(8, true);
export const SIZE = integer(8, false);

export const isScalar = (type: CType): type is IntegerType | PointerType =>
  type.kind === 'integer' || type.kind === 'pointer';

export const isSigned = (type: CType): boolean => type.kind === 'integer' && type.signed;

export function qualified(type: CType, by: Qualifiers): CType {
  if (!by.const && !by.volatile) return type;
  if (type.kind === 'array') return { ...type, of: qualified(type.of, by) };
  return { ...type, const: type.const || by.const, volatile: type.volatile || by.volatile };
}

export const unqualified = (type: CType): CType =>
  type.const || type.volatile ? { ...type, const: false, volatile: false } : type;

export const isConstant = (type: CType): boolean =>
  type.kind === 'array' ? isConstant(type.of) : type.const === true;

export function sizeOf(type: CType): number {
  if (type.kind === 'integer') return type.size;
  if (type.kind === 'array') return sizeOf(type.of) * (type.length ?? 0);
  if (type.kind === 'record') return type.record.size;
  return type.kind === 'pointer' ? 8 : 1;
}

export function alignmentOf(type: CType): number {
  if (type.kind === 'array') return alignmentOf(type.of);
  return type.kind === 'record' ? type.record.alignment : sizeOf(type);
}

export const promoted = (type: IntegerType): IntegerType =>
  type.size < 4 ? INT : integer(type.size, type.signed, type.twin);

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.size !== b.size) return a.size > b.size ? a : b;
  return integer(a.size, a.signed && b.signed, a.twin || b.twin);
}

/** C's compatible types. Qualifiers count only beneath a pointer. */
export function compatible(a: CType, b: CType): boolean {
  const same = (x: CType, y: CType): boolean =>
    !x.const === !y.const && !x.volatile === !y.volatile && compatible(x, y);
  if (a.kind === 'integer' && b.kind === 'integer')
    return (
      a.size === b.size && a.signed === b.signed && !a.twin === !b.twin && !a.boolean === !b.boolean
    );
  if (a.kind === 'pointer' && b.kind === 'pointer') return same(a.to, b.to);
  if (a.kind === 'record' && b.kind === 'record') return a.record === b.record;
  if (a.kind === 'array' && b.kind === 'array')
    return compatible(a.of, b.of) && (a.length ?? b.length) === (b.length ?? a.length);
  if (a.kind !== 'function' || b.kind !== 'function') return a.kind === b.kind;
  return (
    compatible(a.returns, b.returns) &&
    a.parameters.length === b.parameters.length &&
    a.parameters.every((parameter, index) => compatible(parameter, b.parameters[index]))
  );
}

export function nameOfType(type: CType): string {
  if (type.kind === 'record') return type.record.name;
  if (type.kind === 'void') return 'void';
  return `${/^[aeiou]/.test(type.kind) ? 'an' : 'a'} ${type.kind === 'host' ? 'text' : type.kind}`;
}

/** The fields that lead to a named one, through any anonymous members. */
export function findField({ fields = [] }: RecordDefinition, name: string): Field[] | undefined {
  for (const field of fields) {
    if (field.name === name) return [field];
    const inner = !field.name && field.type.kind === 'record' && findField(field.type.record, name);
    if (inner) return [field, ...inner];
  }
  return undefined;
}
