/** Turns specifiers and declarators into types. */
import { MAX_BLOCK_SIZE } from '../../engine/address-space.js';
import { wrap } from '../integers.js';
import { layOut, type Member } from '../layout.js';
import { child, childrenIn, describe, optional, type Node } from '../syntax/parser.js';
import { attributesOf, errorAt, type Token } from '../syntax/tokens.js';
import { BOOL, HOST, INT, INT64, VOID, integer, pointerTo, qualified, sizeOf } from '../types.js';
import { RecordDefinition, type CType, type IntegerType, type Shape } from '../types.js';
import { placementOf } from './attributes.js';
import { dry, Refused, scopeIn, type Context } from './context.js';
import { constantOf, expression, valueOf } from './expressions.js';

export interface Declared {
  readonly name?: Token;
  readonly type: CType;
  /** The names of the parameters, if it is a function. */
  readonly parameters?: readonly (Token | undefined)[];
}

/** Types that exist for the built-in headers to talk to the kernel with. */
export const HEADER_TYPES = new Map<string, CType>([
  ['__value', HOST],
  ['__log', { kind: 'host', logged: true }],
  ['__delay', { ...INT64, delay: true }],
]);

export const hasSpecifier = (node: Node, word: string): boolean =>
  node.children.some(
    ({ type, token }) =>
      (type === 'type_qualifier' || type === 'storage_class_specifier') && token.text === word,
  );

const withQualifiers = (type: CType, node: Node): CType =>
  qualified(type, { const: hasSpecifier(node, 'const'), volatile: hasSpecifier(node, 'volatile') });

/** Refuses a type whose size is needed but not known. */
export function requireComplete(c: Context, type: CType, at: Token): CType {
  if (type.kind === 'array') requireComplete(c, type.of, at);
  if (type.kind === 'record' && !type.record.fields) throw c.unit.refuse(type.record.name, at);
  return type;
}

function namedType(c: Context, token: Token): CType {
  if (token.text === 'void') return VOID;
  if (token.text === '_Bool') return BOOL;
  const meaning = c.unit.lookUp(c.scope, token.text, token.builtin);
  if (meaning?.kind === 'type') return meaning.type;
  if (meaning?.kind === 'refused') throw new Refused();
  if (meaning) throw errorAt(token, `${token.text} is not a type`);
  const special = token.builtin && HEADER_TYPES.get(token.text);
  if (special) return special;
  throw c.unit.refuse(token.text, token);
}

function basicType(c: Context, node: Node): CType {
  const words = node.token.text.split(' ');
  const other = words.find((word) => !/^(char|short|int|long|signed|unsigned)$/.test(word));
  if (other === 'float' || other === 'double') throw c.unit.refuse(other, node.token);
  if (other && words.length > 1) throw errorAt(node.token, `${words.join(' ')} is not a type`);
  if (other) return namedType(c, node.token);
  const signed = !words.includes('unsigned');
  if (words.join() === 'char') return plainChar(c);
  if (words.includes('char') || words.includes('short'))
    return integer(words.includes('char') ? 1 : 2, signed);
  return intType(c, words.filter((word) => word === 'long').length, signed);
}

export const plainChar = ({ unit }: Context): IntegerType =>
  integer(1, !unit.dialect.library.macro('__CHAR_UNSIGNED__'), true);

/** `int`, `long` or `long long`. */
export function intType(c: Context, longs: number, signed: boolean): IntegerType {
  const sizes = [4, c.unit.dialect.longSize, 8];
  return integer(sizes[longs] ?? 8, signed, longs > 0 && sizes[longs] === sizes[longs - 1]);
}

function membersOf(c: Context, declaration: Node): Member[] {
  if (declaration.type !== 'field_declaration')
    throw errorAt(declaration.token, `a ${describe(declaration)} cannot be a member`);
  const base = baseType(c, declaration);
  if (!optional(declaration, 'declarator')) {
    const anonymous = base.kind === 'record' && !optional(child(declaration, 'type'), 'name');
    return anonymous ? [{ name: '', type: requireComplete(c, base, declaration.token) }] : [];
  }
  return declaration.children.flatMap((node, index) => {
    if (node.field !== 'declarator') return [];
    const { name = node.token, type } = applyDeclarator(c, base, node);
    requireComplete(c, type, name);
    const clause = declaration.children[index + 1];
    const member = { name: name.text, type, ...placementOf(c, name) };
    if (clause?.type !== 'bitfield_clause') return member;
    const width = Number(constantOf(c, clause.children[0]));
    if (type.kind !== 'integer' || width < 0 || width > 8 * type.size)
      throw errorAt(name, `${name.text} cannot be a bit-field of ${width} bits`);
    return { ...member, width };
  });
}

function recordType(c: Context, node: Node): CType {
  const [tag, body] = [optional(node, 'name')?.token, optional(node, 'body')];
  const name = `${node.token.text} ${tag?.text ?? '(unnamed)'}`;
  const known = tag && (body ? c.scope.names.get(name) : c.unit.lookUp(c.scope, name, tag.builtin));
  let type = known?.kind === 'type' ? known.type : undefined;
  if (type?.kind !== 'record') {
    const union = node.token.text === 'union';
    type = { kind: 'record', record: new RecordDefinition(name, union) };
    let scope = c.scope;
    while (!body && scope.parent) scope = scope.parent;
    if (tag) scope.names.set(name, { kind: 'type', type });
  }
  if (body) define(c, type.record, body);
  return type;
}

function shapeOf(c: Context, record: RecordDefinition, body: Node): Shape {
  const members: Member[] = [];
  for (const declaration of body.children)
    c.unit.attempt(() => members.push(...membersOf(c, declaration)));
  const [pack] = attributesOf(body.token, 'pack');
  const shape = layOut(members, {
    ...placementOf(c, body.token),
    union: record.union,
    pack: pack && Number(pack.args[0].text),
    microsoft: c.unit.dialect.kernel === 'windows',
  });
  if (shape.size > MAX_BLOCK_SIZE)
    throw errorAt(body.token, `${record.name} has more than ${MAX_BLOCK_SIZE} bytes`);
  return shape;
}

function define(c: Context, record: RecordDefinition, body: Node): void {
  if (record.defined) throw errorAt(body.token, `${record.name} is defined twice`);
  record.builtin = body.token.builtin;
  record.define(() => shapeOf(c, record, body));
  // The headers' entries load in any order, so theirs must wait: they may point at each other.
  if (c.scope !== c.unit.libraryScope) record.complete();
}

function enumType(c: Context, node: Node): CType {
  const [tag, body] = [optional(node, 'name')?.token, optional(node, 'body')];
  if (!body) {
    const known = tag && c.unit.lookUp(c.scope, `enum ${tag.text}`, tag.builtin);
    return known?.kind === 'type' ? known.type : INT;
  }
  let [next, least, most] = [0n, 0n, 0n];
  for (const enumerator of body.children) {
    const given = optional(enumerator, 'value');
    if (given) c.unit.attempt(() => (next = BigInt(constantOf(c, given))));
    const type = BigInt.asIntN(32, next) === next ? INT : integer(next >> 32n ? 8 : 4, next < 0n);
    const value = wrap(next, 8 * type.size, type.signed);
    c.scope.names.set(enumerator.token.text, { kind: 'enumerator', type, value });
    [least, most] = [next < least ? next : least, next > most ? next : most];
    next++;
  }
  // gcc makes an enum unsigned if it can; Microsoft's compiler never does.
  const microsoft = c.unit.dialect.kernel === 'windows';
  const fit = least < 0n ? BigInt.asIntN : BigInt.asUintN;
  const size = (placementOf(c, body.token).packed ? [1, 2, 4] : [4]).find((bytes) =>
    [least, most].every((value) => fit(8 * bytes, value) === value),
  );
  const type = integer(size ?? 8, least < 0n || microsoft);
  if (tag) c.scope.names.set(`enum ${tag.text}`, { kind: 'type', type });
  return type;
}

function typeofType(c: Context, declaration: Node): CType {
  const operand = declaration.children.find(
    (node) => node.children[0]?.type === 'alignas_qualifier',
  )?.children[0].children[1];
  if (!operand) throw errorAt(declaration.token, 'typeof needs a type or an expression');
  return operand.type === 'type_descriptor'
    ? typeNamed(c, operand)
    : expression(dry(c), operand).type;
}

/** The type that a declaration's specifiers give. */
export function baseType(c: Context, declaration: Node): CType {
  const node = child(declaration, 'type');
  if (node.token.text === 'typeof') return withQualifiers(typeofType(c, declaration), declaration);
  return withQualifiers(specifiedType(c, node), declaration);
}

export function specifiedType(c: Context, node: Node): CType {
  if (node.type === 'struct_specifier' || node.type === 'union_specifier')
    return recordType(c, node);
  if (node.type === 'enum_specifier') return enumType(c, node);
  if (node.type === 'macro_type_specifier') throw c.unit.refuse(node.token.text, node.token);
  return basicType(c, node);
}

function arrayOf(c: Context, of: CType, declarator: Node): CType {
  const size = optional(declarator, 'size');
  requireComplete(c, of, declarator.token);
  if (!size) return { kind: 'array', of };
  if (c.enclosing && valueOf(dry(c), size).operand.register !== undefined)
    throw errorAt(size.token, 'an array of variable length is not modelled');
  const length = Number(constantOf(c, size));
  if (length < 0) throw errorAt(size.token, 'the size of this array is negative');
  if (length * Math.max(sizeOf(of), 1) > MAX_BLOCK_SIZE)
    throw errorAt(size.token, `an array may have at most ${MAX_BLOCK_SIZE} bytes`);
  return { kind: 'array', of, length };
}

function functionOf(c: Context, returns: CType, list: Node): Declared {
  const inner = { ...c, scope: scopeIn(c.scope) };
  const given = list.children.filter((node) => node.type !== 'variadic_parameter');
  const declared = given
    .map((node) => {
      if (node.type !== 'parameter_declaration') throw c.unit.refuse(node.token.text, node.token);
      return applyDeclarator(inner, baseType(inner, node), optional(node, 'declarator'));
    })
    .filter(({ type }) => type.kind !== 'void');
  const parameters = declared.map(({ type }) =>
    type.kind === 'array' ? pointerTo(type.of) : type.kind === 'function' ? pointerTo(type) : type,
  );
  const variadic = given.length === 0 || given.length < list.children.length;
  const type: CType = { kind: 'function', returns, parameters, variadic };
  return { type, parameters: declared.map(({ name }) => name) };
}

export function applyDeclarator(c: Context, type: CType, node: Node | undefined): Declared {
  if (!node) return { type };
  const inner = optional(node, 'declarator');
  switch (node.type.replace('abstract_', '')) {
    case 'init_declarator':
      return applyDeclarator(c, type, inner);
    case 'parenthesized_declarator':
      return applyDeclarator(c, type, node.children.at(-1));
    case 'pointer_declarator':
      return applyDeclarator(c, withQualifiers(pointerTo(type), node), inner);
    case 'array_declarator':
      return applyDeclarator(c, arrayOf(c, type, node), inner);
    case 'function_declarator': {
      const extra = node.children.find((part) => part.field === null);
      if (extra) throw c.unit.refuse(extra.token.text, extra.token);
      const declared = functionOf(c, type, child(node, 'parameters'));
      return { parameters: declared.parameters, ...applyDeclarator(c, declared.type, inner) };
    }
    default:
      if (node.children.length > 0 || node.token.kind !== 'name')
        throw errorAt(node.token, `syntax error at ${node.token.text}`);
      return { name: node.token, type };
  }
}

/** The type in a cast or `sizeof`. */
export const typeNamed = (c: Context, descriptor: Node): CType =>
  applyDeclarator(c, baseType(c, descriptor), optional(descriptor, 'declarator')).type;

/** The names that a declaration would declare, found without looking at its types. */
export function namesDeclared(declaration: Node): Token[] {
  return childrenIn(declaration, 'declarator').map((declarator) => {
    let node = declarator;
    while (node.children.length > 0) node = optional(node, 'declarator') ?? node.children.at(-1)!;
    return node.token;
  });
}
