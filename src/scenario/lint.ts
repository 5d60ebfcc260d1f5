/** Finds, in a scenario's source, the two mistakes that running it cannot always show. */
import type { AnyNode, Node } from 'acorn';
import { InputError, type Site } from '../engine/errors.js';
import { acorn, acornWalk, readFile } from '../host/index.js';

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

/** Not every scenario comes from a file. */
function textOf(file: string): string {
  try {
    return new TextDecoder().decode(readFile(file));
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
  walk.fullAncestor(tree, (found, _, ancestors) => {
    const node = found as AnyNode;
    const handler = ancestors.find(isGenerator);
    if (!handler) return;
    if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression') {
      const name = rootOf(node.type === 'UpdateExpression' ? node.argument : node.left);
      const word = name?.replaceAll('$', '\\$');
      if (name && !declaredIn(handler, walk).has(name))
        refuse(
          node,
          new RegExp(
            `(?<!(let|var|const) )\\b${word}\\b[\\w.[\\]]*\\s*(\\+\\+|--|\\W{0,2}=[^=])|(\\+\\+|--)${word}`,
          ),
          `a handler changes the JavaScript variable ${name}, which the model cannot see; use shared() for that`,
        );
    }
    if (
      node.type === 'ExpressionStatement' &&
      node.expression.type === 'CallExpression' &&
      node.expression.callee.type === 'Identifier'
    ) {
      const { name } = node.expression.callee;
      const word = name.replaceAll('$', '\\$');
      if (
        new RegExp(`function\\s*\\*\\s*${word}\\b|\\b${word}\\s*=\\s*function\\s*\\*`).test(sources)
      )
        refuse(
          node,
          new RegExp(`(?<!\\*\\s*)\\b${word}\\(`),
          `${name}() does nothing without yield* in front of it`,
        );
    }
  });
}
