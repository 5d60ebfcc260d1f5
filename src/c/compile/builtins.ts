/** Functions that the compiler itself provides: gcc's, and those that only the headers can use. */
import { toInteger, type Integer, type Value } from '../../engine/values.js';
import { fromUtf8 } from '../bytes.js';
import { ARITHMETIC } from '../integers.js';
import { constant, type Action, type Fate } from '../ir.js';
import { partsOfAllocation } from '../paths.js';
import { randomBelow } from '../run/choices.js';
import { formatted } from '../run/format.js';
import { child, optional, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import { HOST, INT, SIZE, VOID, compatible, integer, pointerTo, qualified } from '../types.js';
import type { CType, PointerType } from '../types.js';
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
  const kernel = storage !== undefined && textOf(storage) === 'kernel';
  return literal(
    HOST,
    c.unit.declare({ name, storage: kernel ? 'kernel' : 'heap', ...partsOfAllocation(held) }, at)
      .name,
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

/** A function of one unsigned word, which is a constant if the word is. */
const ofWord =
  (type: CType, apply: (word: bigint) => Integer): Builtin =>
  (c, [node], at) => {
    const { operand } = convert(c, valueOf(c, node), SIZE, at);
    return typed(
      type,
      c.code.compute((word: Integer) => apply(BigInt(word)), [operand]),
    );
  };

const FOR_HEADERS: Readonly<Record<string, Builtin>> = {
  __layout: layout,
  __layout_of: layoutOf,
  __format: format,
  __random: random,
  __list: list,
  __assuming(c, [text, value]) {
    if (!c.code.dry) c.unit.assumptions.add(textOf(text));
    return expression(c, value);
  },
  __is_exact(c, [operator, ...nodes]) {
    const combine = ARITHMETIC[textOf(operator)];
    const test = (a: Integer, b: Integer, result: Integer): number =>
      combine(BigInt(a), BigInt(b)) === BigInt(result) ? 1 : 0;
    return typed(
      INT,
      c.code.compute(
        test,
        nodes.map((node) => valueOf(c, node).operand),
      ),
    );
  },
  __bit_length: ofWord(INT, (word) => (word === 0n ? 0 : word.toString(2).length)),
  __bit_count: ofWord(INT, (word) => word.toString(2).replaceAll('0', '').length),
  __reversed: ofWord(SIZE, (word) =>
    toInteger(BigInt(`0x${word.toString(16).padStart(16, '0').match(/../g)!.reverse().join('')}`)),
  ),
  __in_loop: (c) => literal(INT, c.looping ? 1 : 0),
  __same_target(c, pointers) {
    const [a, b] = pointers.map((node) => valueOf(dry(c), node).type as PointerType);
    return literal(INT, compatible(a.to, b.to) ? 1 : 0);
  },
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
  __data_race(c, [value]) {
    c.code.excusing++;
    try {
      return valueOf(c, value);
    } finally {
      c.code.excusing--;
    }
  },
  __constructed(_, __, at) {
    throw errorAt(at, 'this can only initialise a variable');
  },
};

const FOR_ALL: Readonly<Record<string, Builtin>> = {
  __builtin_expect: (c, [value]) => valueOf(c, value),
  __builtin_constant_p: (c, [value]) =>
    literal(INT, valueOf(dry(c), value).operand.register === undefined ? 1 : 0),
  __builtin_choose_expr: (c, [test, yes, no]) =>
    expression(c, constantOf(c, test) === 0 ? no : yes),
  _Static_assert(c, [condition, message], at) {
    if (constantOf(c, condition) !== 0) return NOTHING;
    throw errorAt(at, `static assertion failed${message ? `: ${textOf(message)}` : ''}`);
  },
};

export const isBuiltin = ({ text, builtin }: Token): boolean =>
  Object.hasOwn(FOR_ALL, text) ||
  (builtin && (Object.hasOwn(FOR_HEADERS, text) || text.startsWith(API_PREFIX)));

export function builtin(c: Context, name: Token, args: readonly Node[]): Expression {
  const least = { __layout: 0, __in_loop: 0, __builtin_choose_expr: 3 }[name.text] ?? 1;
  if (args.length < least) throw errorAt(name, 'this call needs more arguments');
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
