/** Declarations, at file scope and in blocks. */
import { POISON } from '../../engine/block-store.js';
import { constant } from '../ir.js';
import { wrap } from '../integers.js';
import { child, childrenIn, describe, optional, type Node } from '../syntax/parser.js';
import { attributesOf, errorAt, type Token } from '../syntax/tokens.js';
import { VOID, isSigned, sizeOf, type CType } from '../types.js';
import { addCleanupsOf } from './cleanups.js';
import { dry, type Context, type Global, type Variable } from './context.js';
import { expression, valueOf } from './expressions.js';
import { completedBy, initialiseLocal } from './initialisers.js';
import { noteUnknownNames } from './refusals.js';
import {
  applyDeclarator,
  baseType,
  hasSpecifier,
  namesDeclared,
  requireComplete,
  specifiedType,
} from './specifiers.js';
import { write } from './values.js';

/** Larger structs are cheaper in memory than in a register. */
const MAX_REGISTER_BYTES = 64;

export function newVariable(c: Context, token: Token, type: CType): Variable {
  const inMemory =
    type.kind === 'array' || sizeOf(requireComplete(c, type, token)) > MAX_REGISTER_BYTES;
  if (type.kind === 'void') throw errorAt(token, `${token.text} cannot be void`);
  const variable: Variable = {
    kind: 'variable',
    token,
    type,
    register: c.code.register(),
    inMemory,
  };
  if (!c.code.dry) c.enclosing?.variables.push(variable);
  return variable;
}

export const newGlobal = (token: Token, type: CType): Global => ({
  kind: 'global',
  token,
  type,
  external: true,
  cells: [],
  written: false,
  escapes: false,
});

function declareGlobal(
  c: Context,
  name: Token,
  type: CType,
  external: boolean,
  value?: Node,
): void {
  const scope = external && c.enclosing ? c.unit.driverScope : c.scope;
  const known = scope.names.get(name.text);
  const global = known?.kind === 'global' ? known : newGlobal(name, type);
  if (value && global.initialiser) throw errorAt(name, `${name.text} is defined twice`);
  if (!external) requireComplete(c, type, name);
  scope.names.set(name.text, global);
  global.external &&= external && !value;
  if (value) global.initialiser = { node: value, context: c };
  if (type.kind === 'array' && (value || type.length !== undefined))
    global.type = value ? completedBy(c, type, value) : type;
}

function declareLocal(c: Context, name: Token, declared: CType, value?: Node): void {
  const type = value ? completedBy(c, declared, value) : declared;
  const variable = newVariable(c, name, type);
  c.scope.names.set(name.text, variable);
  c.code.later(() => {
    if (variable.inMemory || type.kind === 'host') return;
    const poison = BigInt(`0x0${POISON.toString(16).repeat(sizeOf(type))}`);
    c.code.move(variable.register, constant(wrap(poison, 8 * sizeOf(type), isSigned(type))));
  });
  if (value) initialiseLocal(c, variable, value);
  addCleanupsOf(c, variable);
}

function declareOne(c: Context, declaration: Node, base: CType, declarator: Node): void {
  const { name, type } = applyDeclarator(c, base, declarator);
  if (!name) throw errorAt(declarator.token, 'this declaration has no name');
  const value = optional(declarator, 'value');
  if (name.text === '') return;
  if (hasSpecifier(declaration, 'typedef')) {
    c.scope.names.set(name.text, { kind: 'type', type });
  } else if (type.kind === 'function') {
    const scope = c.enclosing ? c.unit.driverScope : c.scope;
    if (!scope.names.has(name.text))
      scope.names.set(name.text, { kind: 'function', token: name, type });
  } else {
    const external = hasSpecifier(declaration, 'extern');
    const lasting = !c.enclosing || external || hasSpecifier(declaration, 'static');
    if (lasting) declareGlobal(c, name, type, external, value);
    else declareLocal(c, name, type, value);
  }
}

function declareLabels(c: Context, declaration: Node): void {
  for (const { text } of namesDeclared(declaration))
    c.scope.names.set(`label ${text}`, { kind: 'label', label: c.code.label() });
}

/** `__auto_type`. A local's value is compiled only once, since macros nest these. */
function declareInferred(c: Context, declaration: Node): void {
  const declarator = child(declaration, 'declarator');
  const value = child(declarator, 'value');
  if (!c.enclosing || hasSpecifier(declaration, 'static'))
    return declareOne(c, declaration, valueOf(dry(c), value).type, declarator);
  const { token } = declarator;
  const { type, operand } = valueOf({ ...c, destination: { name: token.text, type: VOID } }, value);
  const variable = newVariable(c, token, type);
  c.scope.names.set(token.text, variable);
  write(c, { kind: 'local', type, variable, offset: 0 }, operand, token);
  addCleanupsOf(c, variable);
}

/** Marks the names of a declaration that was refused, so that their uses are passed over. */
function abandon(c: Context, node: Node): void {
  for (const { text } of namesDeclared(node))
    if (!c.scope.names.has(text)) c.scope.names.set(text, { kind: 'refused' });
  // At file scope it may name functions that are defined further down.
  if (c.enclosing) noteUnknownNames(c, node);
  else c.unit.jobs.push(() => noteUnknownNames(c, node));
}

export const isDeclaration = ({ type }: Node): boolean =>
  /^(declaration|(struct|union|enum)_specifier)$/.test(type);

export function declare(c: Context, node: Node): void {
  c.unit.attempt(
    () => {
      if (node.type.endsWith('_specifier')) return void specifiedType(c, node);
      const word = child(node, 'type').token.text;
      if (word === '__label__') return declareLabels(c, node);
      if (word === '__auto_type') return declareInferred(c, node);
      const base = baseType(c, node);
      for (const declarator of childrenIn(node, 'declarator'))
        declareOne(c, node, base, declarator);
    },
    () => abandon(c, node),
  );
}

function defineFunction(c: Context, node: Node): void {
  const {
    name,
    type,
    parameters = [],
  } = applyDeclarator(c, baseType(c, node), child(node, 'declarator'));
  if (!name || type.kind !== 'function')
    throw errorAt(name ?? node.token, 'syntax error: only a function can have a body');
  const known = c.scope.names.get(name.text);
  if (known && (known.kind !== 'function' || known.definition))
    throw errorAt(name, `${name.text} is defined twice`);
  const definition = { parameters, body: child(node, 'body'), scope: c.scope };
  const attributes = [known?.token, name].flatMap((token) => token?.attributes ?? []);
  for (const each of attributesOf(definition.body.token, 'code_seg'))
    attributes.unshift({ ...each, name: 'section' });
  const token = { ...name, attributes };
  c.scope.names.set(name.text, { kind: 'function', token, type, definition });
}

export function declareAtFileScope(c: Context, node: Node): void {
  if (isDeclaration(node)) return declare(c, node);
  c.unit.attempt(
    () => {
      if (node.type === 'function_definition') return defineFunction(c, node);
      if (node.type === 'expression_statement' && node.children.length === 0) return;
      if (node.token.text === '_Static_assert') return void expression(c, node.children[0]);
      throw errorAt(node.token, `syntax error: ${describe(node)} outside a function`);
    },
    () => abandon(c, node),
  );
}
