/** Functions that the compiler itself provides: gcc's, and those that only the headers can use. */
import type { Value } from '../../engine/values.js';
import { fromUtf8 } from '../bytes.js';
import { constant, type Action, type Fate } from '../ir.js';
import { pathInAllocation } from '../paths.js';
import { randomBelow } from '../run/choices.js';
import { formatted } from '../run/format.js';
import { child, optional, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import { HOST, INT, SIZE, VOID, integer, pointerTo, qualified, type CType } from '../types.js';
import { API_PREFIX, callKernel } from './calls.js';
import { dry, type Context } from './context.js';
import { constantOf, expression, unitsIn, valueOf } from './expressions.js';
import { typeNamed } from './specifiers.js';
import { convert, literal, NOTHING, typed, type Expression, type Rvalue } from './values.js';

type Builtin = (c: Context, args: readonly Node[], at: Token) => Expression;

const textOf = (node: Node): string => fromUtf8(unitsIn(node)[0]);

/** Declares the blocks that this call allocates, and gives their name. */
const layout: Builtin = (c, [storage], at) => {
  if (c.code.dry) return literal(HOST, '');
  const { name = 'memory', type = VOID } = c.destination ?? {};
  const held = type.kind === 'pointer' ? type.to : VOID;
  const path = (offset: number, size?: number): string => pathInAllocation(held, offset, size);
  const kernel = storage !== undefined && textOf(storage) === 'kernel';
  return literal(
    HOST,
    c.unit.declare({ name, storage: kernel ? 'kernel' : 'heap', path }, at).name,
  );
};

/** The type that a size such as `sizeof(T) + n` begins with. */
function typeMeasured(c: Context, size: Node): CType {
  const inner = size.children[0];
  if (size.type !== 'sizeof_expression') return inner ? typeMeasured(c, inner) : VOID;
  const named = optional(size, 'type');
  return named ? typeNamed(c, named) : expression(dry(c), child(size, 'value')).type;
}

/** Like `layout`, for a block that is known only by a given name and by its size. */
const layoutOf: Builtin = (c, [name, size], at) => {
  const destination = { name: textOf(name), type: pointerTo(typeMeasured(c, size)) };
  return layout({ ...c, destination }, [], at);
};

const format: Builtin = (c, nodes, at) => {
  const args = nodes.map((node) => valueOf(c, node));
  const fates = args.map(({ type }): Fate | undefined =>
    type.kind === 'pointer' ? undefined : 'result',
  );
  const operands = [constant(c.unit.dialect.longSize), ...args.map((arg) => arg.operand)];
  return typed(HOST, c.code.perform(formatted, operands, at, { fates: [undefined, ...fates] }));
};

const random: Builtin = (c, [limit], at) => {
  const narrowed: Rvalue['random'] = {};
  const action: Action = ([count], host, instruction) =>
    randomBelow(Math.min(Number(count), narrowed.range ?? Infinity), host, instruction);
  const { operand } = convert(c, valueOf(c, limit), SIZE, at);
  const result = c.code.perform(action, [operand], at, { fates: ['result'] });
  return { ...typed(integer(4, false), result), random: narrowed };
};

const list: Builtin = (c, nodes) =>
  typed(
    HOST,
    c.code.compute(
      (...items: Value[]) => items,
      nodes.map((node) => valueOf(c, node).operand),
    ),
  );

const FOR_HEADERS: Readonly<Record<string, Builtin>> = {
  __layout: layout,
  __layout_of: layoutOf,
  __format: format,
  __random: random,
  __list: list,
  __text: (_, [text]) => literal(HOST, textOf(text)),
  __mentioned: (c, [name]) => literal(INT, c.unit.mentioned.has(textOf(name)) ? 1 : 0),
  __ask: (c, [name, ...args], at) =>
    callKernel(
      c,
      textOf(name),
      args.map((arg) => valueOf(c, arg)),
      HOST,
      at,
    ),
  __once(c, [object], at) {
    const place = expression(c, object);
    if (place.kind === 'value' || place.kind === 'function')
      throw errorAt(at, 'this is not a variable');
    return { ...place, type: qualified(place.type, { volatile: true }) };
  },
  __constructed(_, __, at) {
    throw errorAt(at, 'this can only initialise a variable');
  },
};

const FOR_ALL: Readonly<Record<string, Builtin>> = {
  __builtin_expect: (c, [value]) => valueOf(c, value),
  __builtin_constant_p: (c, [value]) =>
    literal(INT, valueOf(dry(c), value).operand.register === undefined ? 1 : 0),
  _Static_assert(c, [condition, message], at) {
    if (constantOf(c, condition) !== 0) return NOTHING;
    throw errorAt(at, `static assertion failed${message ? `: ${textOf(message)}` : ''}`);
  },
};

export const isBuiltin = ({ text, builtin }: Token): boolean =>
  Object.hasOwn(FOR_ALL, text) ||
  (builtin && (Object.hasOwn(FOR_HEADERS, text) || text.startsWith(API_PREFIX)));

export function builtin(c: Context, name: Token, args: readonly Node[]): Expression {
  if (args.length === 0 && name.text !== '__layout')
    throw errorAt(name, 'this call needs an argument');
  return (FOR_ALL[name.text] ?? FOR_HEADERS[name.text])(c, args, name);
}

export function readClock(c: Context, name: Token): Rvalue {
  const { observed, unobserved } = c.unit.dialect.clocks[name.text];
  const action: Action = (args, host, instruction) => ({
    routine: host.isObserved(instruction) ? observed : unobserved,
    args,
  });
  return convert(c, typed(HOST, c.code.perform(action, [], name)), SIZE, name);
}
