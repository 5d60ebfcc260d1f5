/** Finds, in a scenario's source, the mistakes that running it cannot always show. */
import type { AnyNode, Node } from 'acorn';
import { InputError, type Site } from '../engine/errors.js';
import { acorn, acornWalk, readFile } from '../host/index.js';
import { decodeText } from '../host/text.js';

type Walk = typeof import('acorn-walk');

const isGenerator = (node: Node | null | undefined): boolean =>
  (node as { generator?: boolean } | undefined)?.generator === true;

function rootOf(node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression') return rootOf(node.object);
  return node.type === 'Identifier' ? node.name : undefined;
}

function boundBy(pattern: AnyNode | null): string[] {
  if (pattern?.type === 'ArrayPattern') return pattern.elements.flatMap(boundBy);
  if (pattern?.type === 'ObjectPattern') return pattern.properties.flatMap(boundBy);
  if (pattern?.type === 'Property') return boundBy(pattern.value);
  if (pattern?.type === 'RestElement') return boundBy(pattern.argument);
  if (pattern?.type === 'AssignmentPattern') return boundBy(pattern.left);
  return pattern?.type === 'Identifier' ? [pattern.name] : [];
}

function declaredIn(scope: Node, walk: Walk): Set<string> {
  const names = new Set<string>();
  walk.full(scope, (found) => {
    const node = found as AnyNode;
    const patterns =
      node.type === 'VariableDeclarator' ? [node.id] : 'params' in node ? node.params : [];
    for (const name of patterns.flatMap(boundBy)) names.add(name);
  });
  return names;
}

const wordOf = (name: string): string => name.replaceAll('$', '\\$');

const MAPPERS = ['forEach', 'map', 'flatMap', 'from', 'reduce'];

function calledName(callee: AnyNode): string | undefined {
  if (callee.type === 'MemberExpression' && !callee.computed) return calledName(callee.property);
  return callee.type === 'Identifier' ? callee.name : undefined;
}

/** The expressions whose value this one is, or is only tested for. */
function operandsOf(node: AnyNode): AnyNode[] {
  if (node.type === 'LogicalExpression') return [node.left, node.right].flatMap(operandsOf);
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].flatMap(operandsOf);
  if (node.type === 'SequenceExpression') return node.expressions.flatMap(operandsOf);
  if (node.type === 'ChainExpression') return operandsOf(node.expression);
  return node.type === 'UnaryExpression' ? operandsOf(node.argument) : [node];
}

/** The expressions whose value a statement throws away, or takes as a condition. */
function droppedBy(node: AnyNode): AnyNode[] {
  if (node.type === 'ExpressionStatement') return operandsOf(node.expression);
  return 'test' in node && node.test ? operandsOf(node.test) : [];
}

/** Not every scenario comes from a file. */
function textOf(file: string): string {
  try {
    return decodeText(readFile(file));
  } catch {
    return '';
  }
}

/** `site` is where the text of `code` begins. */
export function lint(code: (...args: never[]) => unknown, site: Site): void {
  const [{ parseExpressionAt }, walk] = [acorn(), acornWalk()];
  let tree: Node;
  try {
    tree = parseExpressionAt(code.toString(), 0, {
      ecmaVersion: 'latest',
      locations: true,
      sourceType: 'module',
    });
  } catch {
    return; // A bound or native function has no source to read.
  }
  const text = textOf(site.file);
  const sources = `${code.toString()}\n${text}`;
  /** A compiler may have moved lines, so the nearest that has the same start is given. */
  const refuse = (node: Node, start: RegExp, reason: string): never => {
    const guess = site.line + node.loc!.start.line - 1;
    const lines = text.split('\n').flatMap((line, index) => (start.test(line) ? index + 1 : []));
    const [line = guess] = lines.sort((a, b) => Math.abs(a - guess) - Math.abs(b - guess));
    throw new InputError(reason, { file: site.file, line });
  };
  const namesGenerator = (name: string): boolean =>
    new RegExp(
      `(function\\s*|[{,]\\s*)\\*\\s*${wordOf(name)}\\s*[(<]|\\b${wordOf(name)}\\s*[=:]\\s*function\\s*\\*`,
    ).test(sources);

  /** Whether calling this gives a generator. */
  function makesGenerator(callee: AnyNode): boolean {
    if (callee.type === 'ArrowFunctionExpression' && callee.body.type === 'CallExpression')
      return makesGenerator(callee.body.callee);
    const name = calledName(callee);
    return isGenerator(callee) || (name !== undefined && namesGenerator(name));
  }

  function checkDropped(node: AnyNode, inHandler: boolean): void {
    if (node.type !== 'CallExpression') return;
    const name = calledName(node.callee);
    if (name === undefined) return;
    const start = new RegExp(`(?<!\\*\\s*[\\w.]*)\\b${wordOf(name)}\\(`);
    const isMethod = node.callee.type === 'MemberExpression';
    if (isMethod && MAPPERS.includes(name) && node.arguments.some(makesGenerator))
      refuse(
        node,
        start,
        `${name}() does not run a generator; write a for loop, with yield* in it`,
      );
    // A method of the language's own may share its name with one of the scenario's generators.
    const isOwn =
      !isMethod || ![[], new Map(), new Set(), '', console, Math].some((it) => name in Object(it));
    if (inHandler && isOwn && namesGenerator(name))
      refuse(node, start, `${name}() does nothing without yield* in front of it`);
  }

  walk.fullAncestor(tree, (found, _, ancestors) => {
    const node = found as AnyNode;
    const handler = ancestors.find(isGenerator);
    for (const dropped of droppedBy(node)) checkDropped(dropped, handler !== undefined);
    if (!handler || (node.type !== 'AssignmentExpression' && node.type !== 'UpdateExpression'))
      return;
    const name = rootOf(node.type === 'UpdateExpression' ? node.argument : node.left);
    if (!name || declaredIn(handler, walk).has(name)) return;
    const word = wordOf(name);
    refuse(
      node,
      new RegExp(
        `(?<!(let|var|const) )\\b${word}\\b[\\w.[\\]]*\\s*(\\+\\+|--|\\W{0,2}=[^=])|(\\+\\+|--)${word}`,
      ),
      `a handler changes the JavaScript variable ${name}, which the model cannot see; use shared() for that`,
    );
  });
}
