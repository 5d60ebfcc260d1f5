/** Compiles expressions. */
import { toInteger, type Integer } from '../../engine/values.js';
import { utf8Of } from '../bytes.js';
import { constant } from '../ir.js';
import { LIMITS } from '../limits.js';
import {
  characterValue,
  integerLiteral,
  isWide,
  realLiteral,
  unitsOf,
} from '../syntax/literals.js';
import { child, describe, optional, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import {
  INT,
  REAL,
  SIZE,
  alignmentOf,
  findField,
  integer,
  isScalar,
  nameOfType,
  pointerTo,
  qualified,
  sizeOf,
} from '../types.js';
import type { CType } from '../types.js';
import { readClock } from './builtins.js';
import { call, callFunction, stubFor } from './calls.js';
import { conditional, logical, selection } from './conditionals.js';
import { dry, Refused, type Context, type Global } from './context.js';
import { newVariable } from './declarations.js';
import { compoundLiteral } from './initialisers.js';
import { advance, binary, failIf, unary } from './operators.js';
import { intType, plainChar, requireComplete, typeNamed } from './specifiers.js';
import { statementExpression } from './statements.js';
import {
  addressOf,
  convert,
  extract,
  literal,
  locate,
  partOf,
  rvalue,
  typed,
  typeRead,
  write,
} from './values.js';
import type { Expression, Lvalue, Rvalue } from './values.js';

export const valueOf = (c: Context, node: Node): Rvalue =>
  rvalue(c, expression(c, node), node.token);

export function constantOf(c: Context, node: Node): Integer {
  const { type, operand } = valueOf(dry(c), node);
  if (!isScalar(type) || operand.register !== undefined)
    throw errorAt(node.token, 'this must be a constant');
  return operand.constant as Integer;
}

function number(c: Context, token: Token): Rvalue {
  if (token.kind === 'char') return literal(INT, characterValue(token, plainChar(c).signed));
  const real = realLiteral(token);
  if (real !== undefined) return literal(REAL, real);
  const { value, decimal, unsigned, longs } = integerLiteral(token);
  const signs = unsigned ? [false] : decimal ? [true] : [true, false];
  const type = [0, 1, 2]
    .slice(longs)
    .flatMap((rank) => signs.map((signed) => intType(c, rank, signed)))
    .find(({ size, signed }) => value >> BigInt(8 * size - (signed ? 1 : 0)) === 0n);
  return literal(type ?? SIZE, toInteger(value));
}

/** The units of a run of adjacent literals, without the terminator, and the size of each. */
export function unitsIn({ strings = [], token }: Node): [units: number[], size: number] {
  const wide = strings.some(isWide);
  const units = strings.flatMap((part) => unitsOf(part, wide));
  if (units.length > LIMITS.initialisers)
    throw errorAt(token, `a string may have at most ${LIMITS.initialisers} characters`);
  return [units, strings.some(({ text }) => text[0] === 'U') ? 4 : wide ? 2 : 1];
}

function string(c: Context, units: readonly number[], size: number): Lvalue {
  const type: CType = {
    kind: 'array',
    of: size === 1 ? plainChar(c) : integer(size, false),
    length: units.length + 1,
  };
  return { kind: 'memory', type, address: constant(c.unit.addressOfString(units, size)) };
}

export function globalPlace(c: Context, global: Global): Lvalue {
  const address = constant(c.code.dry ? 1 : c.unit.addressOfGlobal(global));
  if (!c.code.dry) c.unit.initSections.noteUse(c, global);
  return { kind: 'memory', type: global.type, address, global, channel: global };
}

function identifier(c: Context, token: Token): Expression {
  const declared = c.unit.lookUp(c.scope, token.text, token.builtin);
  const meaning = stubFor(c, token, declared) ?? declared;
  switch (meaning?.kind) {
    case 'variable':
      return { kind: 'local', type: meaning.type, variable: meaning, offset: 0 };
    case 'enumerator':
      return literal(meaning.type, meaning.value);
    case 'function':
      return { kind: 'function', type: meaning.type, symbol: meaning };
    case 'type':
      throw errorAt(token, `${token.text} is a type, not a value`);
    case 'refused':
      throw new Refused();
    case 'global':
      if (!meaning.external) return globalPlace(c, meaning);
  }
  if (/^__(func|PRETTY_FUNCTION)__$/.test(token.text))
    return string(c, utf8Of(c.enclosing?.name ?? ''), 1);
  if (Object.hasOwn(c.unit.dialect.clocks, token.text)) return readClock(c, token);
  throw c.unit.refuse(token.text, token);
}

function dereference(pointer: Rvalue, at: Token): Lvalue {
  if (pointer.type.kind !== 'pointer')
    throw errorAt(at, `${nameOfType(pointer.type)} is not a pointer`);
  return { kind: 'memory', type: pointer.type.to, address: pointer.operand };
}

/** The library gives a member that is not in memory as a function, `__member_TAG_NAME`. */
function computedMember(c: Context, whole: Expression, record: string, name: Token): Rvalue {
  const getter = c.unit.lookUp(
    c.unit.libraryScope,
    `__member_${record.split(' ')[1]}_${name.text}`,
    true,
  );
  if (getter?.kind !== 'function') throw c.unit.refuse(`${record}.${name.text}`, name);
  return callFunction(c, getter, [typed(pointerTo(whole.type), addressOf(c, whole, name))], name);
}

/** Gives a value a place, for an array in it to have an address. */
function temporary(c: Context, { type, operand }: Rvalue, at: Token): Lvalue {
  const variable = newVariable(c, { ...at, text: 'temporary' }, type);
  const place: Lvalue = { kind: 'local', type, variable, offset: 0 };
  write(c, place, operand, at);
  return place;
}

function member(c: Context, node: Node): Expression {
  const [argument, { token }] = [child(node, 'argument'), child(node, 'field')];
  const arrow = child(node, 'operator').token.text === '->';
  let whole = arrow ? dereference(valueOf(c, argument), token) : expression(c, argument);
  if (whole.kind === 'function' || whole.type.kind !== 'record')
    throw errorAt(token, `${nameOfType(whole.type)} has no member ${token.text}`);
  requireComplete(c, whole.type, token);
  const { record } = whole.type;
  const path = findField(record, token.text);
  if (!path && record.builtin) return computedMember(c, whole, record.name, token);
  if (!path) throw errorAt(token, `${record.name} has no member ${token.text}`);
  const offset = path.reduce((sum, field) => sum + field.offset, 0);
  const { bits, type: declared } = path.at(-1)!;
  const type = qualified(declared, whole.type);
  if (whole.kind === 'value' && type.kind === 'array') whole = temporary(c, whole, token);
  if (whole.kind === 'value')
    return typed(typeRead(type, bits), extract(c, whole.operand, offset, type, bits));
  const part = { ...partOf(c, whole, offset, type, bits), member: token.text };
  return part.kind === 'memory' &&
    record.builtin &&
    (!part.global || c.unit.dialect.timeFields.includes(token.text))
    ? { ...part, channel: c.unit.channelOf(token.text) }
    : part;
}

/** `reach` is how far beyond the last element the index may go. */
function element(c: Context, node: Node, reach: number): Lvalue {
  const { token } = node;
  const array = expression(c, child(node, 'argument'));
  if (array.kind === 'value' || array.kind === 'function' || array.type.kind !== 'array') {
    const base = rvalue(c, array, token);
    return dereference(binary(c, '+', base, valueOf(c, child(node, 'index')), token), token);
  }
  const { type, operand: index } = valueOf(c, child(node, 'index'));
  if (type.kind !== 'integer') throw errorAt(token, `${nameOfType(type)} cannot be an index`);
  const { of, length = 0 } = array.type;
  // An array of one may be an old way of writing an open-ended one.
  if (length > 1) {
    const outside = c.code.compute(
      (at: Integer) => (at < 0 || at >= length + reach ? 1 : 0),
      [index],
    );
    const name = nameFor(child(node, 'argument'));
    const message = c.code.compute(
      (at: Integer) => `uses ${name}[${at}], which has ${length} elements`,
      [index],
    );
    failIf(c, outside, [constant('out-of-bounds'), message], token);
  }
  const address = advance(c, pointerTo(of), locate(c, array), index, 1n, token);
  return { ...(array.kind === 'memory' ? array : {}), kind: 'memory', type: of, address };
}

/** The name that best stands for an object. */
function nameFor(node: Node): string {
  if (node.type === 'field_expression') return child(node, 'field').token.text;
  const marked = node.type === 'call_expression' && node.token.text === '__once';
  const inner = optional(node, marked ? 'arguments' : 'argument') ?? node.children[0];
  return inner ? nameFor(inner) : node.token.text;
}

function target(c: Context, node: Node): Lvalue {
  const place = expression(c, node);
  if (
    place.kind === 'value' ||
    place.kind === 'function' ||
    !/integer|pointer|record|host/.test(place.type.kind)
  )
    throw errorAt(node.token, 'this cannot be assigned to');
  return place;
}

function assign(c: Context, place: Lvalue, value: Rvalue, at: Token): Rvalue {
  const { type, bits } = place;
  const { operand } = convert(c, value, type, at);
  write(c, place, operand, at);
  return typed(
    typeRead(type, bits),
    bits ? extract(c, operand, 0, type, { ...bits, start: 0 }) : operand,
  );
}

function assignment(c: Context, node: Node): Rvalue {
  const [left, { token }] = [child(node, 'left'), child(node, 'operator')];
  const place = target(c, left);
  const destination = { name: nameFor(left), type: place.type };
  const right = valueOf({ ...c, destination }, child(node, 'right'));
  if (token.text === '=') return assign(c, place, right, token);
  return assign(
    c,
    place,
    binary(c, token.text.slice(0, -1), rvalue(c, place, token), right, token),
    token,
  );
}

function update(c: Context, node: Node): Rvalue {
  const operator = child(node, 'operator');
  const { token } = operator;
  const place = target(c, child(node, 'argument'));
  const before = rvalue(c, place, token);
  const after = assign(c, place, binary(c, token.text[0], before, literal(INT, 1), token), token);
  return node.children[0] === operator ? after : before;
}

function pointerOperation(c: Context, node: Node): Expression {
  const argument = child(node, 'argument');
  if (node.token.text === '*') return dereference(valueOf(c, argument), node.token);
  const object =
    argument.type === 'subscript_expression' ? element(c, argument, 1) : expression(c, argument);
  return typed(pointerTo(object.type), addressOf(c, object, node.token));
}

function cast(c: Context, node: Node): Rvalue {
  const type = typeNamed(c, child(node, 'type'));
  const informs = c.destination && type.kind === 'pointer' && type.to.kind !== 'void';
  const inner = informs ? { ...c, destination: { name: c.destination!.name, type } } : c;
  return convert(c, valueOf(inner, child(node, 'value')), type, node.token);
}

function measure(c: Context, node: Node, how: (type: CType) => number): Rvalue {
  const named = optional(node, 'type');
  const type = named ? typeNamed(c, named) : expression(dry(c), child(node, 'value')).type;
  return literal(
    intType(c, c.unit.dialect.longSize === 8 ? 1 : 2, false),
    how(requireComplete(c, type, node.token)),
  );
}

export function expression(c: Context, node: Node): Expression {
  if (c.unit.expressionsLeft-- <= 0)
    throw errorAt(node.token, 'what is nested or repeated here makes too many expressions');
  switch (node.type) {
    case 'identifier':
      return identifier(c, node.token);
    case 'number_literal':
      return number(c, node.token);
    case 'string_literal':
      return string(c, ...unitsIn(node));
    case 'parenthesized_expression':
      return expression(c, node.children[0]);
    case 'compound_statement':
      return statementExpression(c, node);
    case 'comma_expression':
      valueOf(c, child(node, 'left'));
      return valueOf(c, child(node, 'right'));
    case 'field_expression':
      return member(c, node);
    case 'subscript_expression':
      return element(c, node, 0);
    case 'call_expression':
      return call(c, node);
    case 'assignment_expression':
      return assignment(c, node);
    case 'update_expression':
      return update(c, node);
    case 'pointer_expression':
      return pointerOperation(c, node);
    case 'unary_expression':
      return unary(c, node.token.text, valueOf(c, child(node, 'argument')), node.token);
    case 'binary_expression': {
      const { token } = child(node, 'operator');
      if (token.text === '&&' || token.text === '||') return logical(c, token.text, node);
      const left = valueOf(c, child(node, 'left'));
      return binary(c, token.text, left, valueOf(c, child(node, 'right')), token);
    }
    case 'conditional_expression':
      return conditional(c, node);
    case 'generic_expression':
      return selection(c, node);
    case 'cast_expression':
      return cast(c, node);
    case 'sizeof_expression':
      return measure(c, node, sizeOf);
    case 'alignof_expression':
      return measure(c, node, alignmentOf);
    case 'compound_literal_expression':
      return compoundLiteral(c, node);
    default:
      throw errorAt(node.token, `syntax error: unexpected ${describe(node)}`);
  }
}
