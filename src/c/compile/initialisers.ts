/** Initialisers, with their designators and the braces that they may leave out. */
import type { Cell } from '../../engine/address-space.js';
import type { Integer } from '../../engine/values.js';
import { extractBits, insertBits } from '../integers.js';
import { constant } from '../ir.js';
import { LIMITS } from '../limits.js';
import { fill } from '../run/actions.js';
import { child, childrenIn, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import { VOID, findField, isScalar, pointerTo, sizeOf, type Bits, type CType } from '../types.js';
import { Builder } from './builder.js';
import { callFunction } from './calls.js';
import { dry, type Context, type Global, type Variable } from './context.js';
import { newGlobal, newVariable } from './declarations.js';
import { constantOf, expression, globalPlace, unitsIn, valueOf } from './expressions.js';
import { noteUnknownNames } from './refusals.js';
import { requireComplete, typeNamed } from './specifiers.js';
import {
  addressOf,
  cellsOf,
  convert,
  literal,
  locate,
  partOf,
  typed,
  write,
  type Lvalue,
  type Rvalue,
} from './values.js';

interface Slot {
  readonly type: CType;
  readonly offset: number;
  readonly bits?: Bits;
  readonly name?: string;
}

/** A number is one character of a string. */
type Item = Slot & { readonly value: Node | number };

/** A struct or array that is being filled, and the index of its next part. */
type Cursor = { readonly whole: Slot; index: number };

const bare = (node: Node): Node =>
  node.type === 'parenthesized_expression' ? bare(node.children[0]) : node;

/** `__constructed(f, ...)` has `f` called with the object's address and the other arguments. */
const isConstruction = ({ type, token }: Node): boolean =>
  type === 'call_expression' && token.builtin && token.text === '__constructed';

const fillsArray = (type: CType, node: Node): boolean =>
  type.kind === 'array' && type.of.kind === 'integer' && bare(node).type === 'string_literal';

function partAt({ type, offset, name }: Slot, index: number): Slot | undefined {
  if (type.kind === 'array')
    return index < (type.length ?? Infinity)
      ? { type: type.of, offset: offset + index * sizeOf(type.of), name }
      : undefined;
  const field = type.kind === 'record' ? type.record.fields?.[index] : undefined;
  return field && { ...field, offset: offset + field.offset };
}

const tooMany = (at: Token): Error =>
  errorAt(at, `an initialiser may have at most ${LIMITS.initialisers} values`);

class Flattener {
  readonly items: Item[] = [];
  /** How many elements the outermost array was given. */
  length = 0;
  private designated = 0;

  constructor(private readonly c: Context) {}

  fill(slot: Slot, node: Node, outermost = false): void {
    const { type, offset } = slot;
    if (this.items.length > LIMITS.initialisers) throw tooMany(node.token);
    if (type.kind === 'array' && fillsArray(type, node)) {
      const [units] = unitsIn(bare(node));
      if (outermost) this.length = units.length + 1;
      for (const [index, value] of units.slice(0, type.length).entries())
        this.items.push({ type: type.of, offset: offset + index * sizeOf(type.of), value });
    } else if (node.type !== 'initializer_list') {
      this.items.push({ ...slot, value: node });
    } else if (
      isScalar(type) ||
      (node.children.length === 1 && fillsArray(type, node.children[0]))
    ) {
      if (node.children.length > 0) this.fill(slot, node.children[0], outermost);
    } else this.fillList(slot, node, outermost);
  }

  private fillList(whole: Slot, list: Node, outermost: boolean): void {
    let cursors: Cursor[] = [{ whole, index: 0 }];
    for (const entry of list.children) {
      const designated = entry.type === 'initializer_pair';
      const value = designated ? child(entry, 'value') : entry;
      this.c.unit.attempt(
        () => {
          const starts = designated
            ? this.designate([{ whole, index: 0 }], childrenIn(entry, 'designator'))
            : [cursors];
          for (cursors of starts) {
            this.fillNext(cursors, value);
            if (outermost)
              this.length = Math.max(this.length, cursors[0].index + (cursors.length > 1 ? 1 : 0));
          }
        },
        () => noteUnknownNames(this.c, value),
      );
    }
  }

  private fillNext(cursors: Cursor[], value: Node): void {
    const step = (cursor: Cursor): void => {
      const { type } = cursor.whole;
      cursor.index = type.kind === 'record' && type.record.union ? Infinity : cursor.index + 1;
    };
    for (;;) {
      const cursor = cursors.at(-1)!;
      const slot = partAt(cursor.whole, cursor.index);
      if (!slot) {
        if (cursors.length === 1) throw errorAt(value.token, 'there are too many initialisers');
        cursors.pop();
        step(cursors.at(-1)!);
      } else if (this.takesWhole(slot.type, value)) {
        this.fill(slot, value);
        return step(cursor);
      } else cursors.push({ whole: slot, index: 0 });
    }
  }

  /** Otherwise the value starts on the first part, as if its braces had been left out. */
  private takesWhole(type: CType, value: Node): boolean {
    if (isScalar(type) || sizeOf(type) === 0 || value.type === 'initializer_list') return true;
    if (fillsArray(type, value) || isConstruction(value)) return true;
    const given = expression(dry(this.c), value).type;
    return type.kind === 'record' && given.kind === 'record' && given.record === type.record;
  }

  /** The cursors that point at each part that the designators name. */
  private designate(cursors: Cursor[], [designator, ...rest]: Node[]): Cursor[][] {
    return this.pathsOf(cursors.at(-1)!.whole.type, designator).flatMap((path) => {
      if (++this.designated > 4 * LIMITS.initialisers) throw tooMany(designator.token);
      const moved = cursors.map((cursor) => ({ ...cursor }));
      path.forEach((index, depth) => {
        const cursor = moved.at(-1)!;
        cursor.index = index;
        if (depth + 1 < path.length || rest.length > 0)
          moved.push({ whole: partAt(cursor.whole, index)!, index: 0 });
      });
      return rest.length > 0 ? this.designate(moved, rest) : [moved];
    });
  }

  private pathsOf(type: CType, designator: Node): number[][] {
    if (designator.type.startsWith('subscript')) {
      const [first, last] = [0, -1].map((end) =>
        Number(constantOf(this.c, designator.children.at(end)!)),
      );
      if (
        type.kind !== 'array' ||
        first < 0 ||
        last < first ||
        last >= (type.length ?? LIMITS.initialisers)
      )
        throw errorAt(designator.token, 'this index is outside the array');
      return Array.from(
        { length: Math.min(last - first, LIMITS.initialisers + 1) + 1 },
        (_, index) => [first + index],
      );
    }
    const { token } = designator.children.at(-1) ?? designator;
    if (type.kind !== 'record')
      throw errorAt(token, `only a struct or union can have a member ${token.text}`);
    const path = findField(type.record, token.text);
    if (!path && type.record.builtin)
      throw this.c.unit.refuse(`${type.record.name}.${token.text}`, token);
    if (!path) throw errorAt(token, `${type.record.name} has no member ${token.text}`);
    const holders = [type, ...path.map((field) => field.type)] as (typeof type)[];
    return [path.map((field, depth) => holders[depth].record.fields!.indexOf(field))];
  }
}

function flatten(c: Context, type: CType, node: Node): Flattener {
  const flattener = new Flattener(c);
  flattener.fill({ type, offset: 0 }, node, true);
  return flattener;
}

/** Gives an array that was declared without a length the length of its initialiser. */
export const completedBy = (c: Context, type: CType, node: Node): CType =>
  type.kind === 'array' && type.length === undefined
    ? { ...type, length: flatten(c, type, node).length }
    : type;

/** A global's size. Its initialiser may fill a flexible array at its end. */
export function sizeOfGlobal({ type, initialiser }: Global): number {
  const last = type.kind === 'record' ? type.record.fields?.at(-1)?.type : undefined;
  if (!initialiser || last?.kind !== 'array' || last.length !== undefined) return sizeOf(type);
  const { items } = flatten(initialiser.context, type, initialiser.node);
  return items.reduce(
    (size, item) => Math.max(size, item.offset + sizeOf(item.type)),
    sizeOf(type),
  );
}

function valueFor(c: Context, { type, value, name }: Item, owner: Token): Rvalue {
  if (typeof value === 'number') return convert(c, literal(pointerTo(VOID), value), type, owner);
  const destination = { name: name ?? owner.text, type };
  return convert(c, valueOf({ ...c, destination }, value), type, value.token);
}

function construct(c: Context, object: Lvalue, node: Node): void {
  const [constructor, ...rest] = child(node, 'arguments').children;
  const target = expression(c, constructor);
  if (target.kind !== 'function') throw errorAt(node.token, 'expected a function');
  const address = typed(pointerTo(object.type), addressOf(c, object, node.token));
  callFunction(c, target.symbol, [address, ...rest.map((arg) => valueOf(c, arg))], node.token);
}

export function initialiseLocal(c: Context, variable: Variable, node: Node): void {
  const { type, token } = variable;
  const whole: Lvalue = { kind: 'local', type, variable, offset: 0 };
  if (node.type === 'initializer_list' || type.kind === 'array')
    c.code.later(() => {
      if (!variable.inMemory) return c.code.move(variable.register, constant(0));
      c.code.perform(fill, [locate(c, whole), constant(0), constant(sizeOf(type))], token);
    });
  for (const item of flatten(c, type, node).items) {
    const part = partOf(c, whole, item.offset, item.type, item.bits);
    if (typeof item.value !== 'number' && isConstruction(item.value))
      construct(c, part, item.value);
    else write(c, part, valueFor(c, item, token).operand, token);
  }
}

/** Later values replace earlier ones, and bit-fields share bytes, so contents are kept by the byte. */
function cellsFrom(written: readonly (readonly [Slot, Integer])[]): Cell[] {
  const bytes = new Map<number, Integer>();
  const sizes = new Map<number, number>();
  const gather = (offset: number, size: number): Integer => {
    let value: Integer = 0;
    for (let at = 0; at < size; at++)
      value = insertBits(value, 8 * at, 8, bytes.get(offset + at) ?? 0);
    return value;
  };
  for (const [{ type, offset, bits }, value] of written) {
    const pieces: Cell[] = bits
      ? [[0, bits.bytes, insertBits(gather(offset, bits.bytes), bits.start, bits.width, value)]]
      : cellsOf(type, value);
    for (const [start, size, piece] of pieces) {
      sizes.set(offset + start, size);
      for (let at = 0; at < size; at++)
        bytes.set(offset + start + at, extractBits(piece as Integer, 8 * at, 8, false));
    }
  }
  const cells: Cell[] = [];
  let end = 0;
  for (const offset of [...bytes.keys()].sort((a, b) => a - b)) {
    if (offset < end) continue;
    const size = sizes.get(offset) ?? 1;
    cells.push([offset, size, gather(offset, size)]);
    end = offset + size;
  }
  return cells;
}

export function initialiseGlobal(global: Global): void {
  if (!global.initialiser) return;
  const { node, context } = global.initialiser;
  const c: Context = { ...context, code: new Builder(), enclosing: undefined };
  const written: [Slot, Integer][] = [];

  function initialise(item: Item): void {
    const value = typeof item.value === 'number' ? undefined : bare(item.value);
    if (value && isConstruction(value)) {
      const statics = { ...c, code: c.unit.statics };
      return construct(statics, partOf(c, globalPlace(c, global), item.offset, item.type), value);
    }
    if (value?.type === 'compound_literal_expression' && item.type.kind === 'record') {
      for (const inner of flatten(c, item.type, child(value, 'value')).items)
        initialise({ ...inner, offset: item.offset + inner.offset });
      return;
    }
    const { operand } = valueFor(c, item, global.token);
    if (operand.register !== undefined)
      throw errorAt(value!.token, `the initial value of ${global.token.text} must be a constant`);
    written.push([item, operand.constant as Integer]);
  }

  for (const item of flatten(c, global.type, node).items)
    c.unit.attempt(
      () => initialise(item),
      () => typeof item.value !== 'number' && noteUnknownNames(c, item.value),
    );
  for (const cell of cellsFrom(written)) global.cells.push(cell);
}

export function compoundLiteral(c: Context, node: Node): Lvalue {
  const value = child(node, 'value');
  const type = completedBy(
    c,
    requireComplete(c, typeNamed(c, child(node, 'type')), node.token),
    value,
  );
  const token = { ...node.token, text: 'literal' };
  if (!c.enclosing)
    return globalPlace(c, { ...newGlobal(token, type), initialiser: { node: value, context: c } });
  const variable = newVariable(c, token, type);
  initialiseLocal(c, variable, value);
  return { kind: 'local', type, variable, offset: 0 };
}
