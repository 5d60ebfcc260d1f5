/** Gathers everything that is not modelled, so that one error can name it all. */
import { formatSite, InputError } from '../../engine/errors.js';
import type { Node } from '../syntax/parser.js';
import type { Token } from '../syntax/tokens.js';
import { isBuiltin } from './builtins.js';
import type { Context } from './context.js';
import { expression } from './expressions.js';
import type { Unit } from './unit.js';
import { rvalue } from './values.js';

/** Looks through a construct that was abandoned, for further names that are unknown. */
export function noteUnknownNames(c: Context, node: Node): void {
  const { unit } = c;
  const { token } = node;
  if (node.type === 'identifier' && node.field !== 'declarator' && node.field !== 'name') {
    const meaning = unit.lookUp(c.scope, token.text, token.builtin);
    const known = isBuiltin(token) || unit.stubs.includes(token.text);
    // Any other name may be a local that the abandoned code would have declared.
    const telling = node.field === 'function' || /^[A-Z][A-Z\d_]+$/.test(token.text);
    if (!meaning && !known && telling) unit.refuse(token.text, token);
    if (meaning?.kind === 'function' || meaning?.kind === 'global')
      unit.attempt(() => rvalue(c, expression(c, node), token));
  }
  for (const part of node.children) noteUnknownNames(c, part);
}

/** An unknown macro can make nonsense of the text round it, so it takes a syntax error's place. */
export function blamed(unit: Unit, error: unknown, unknown: readonly Token[]): unknown {
  if (!(error instanceof InputError) || !error.reason.startsWith('syntax error')) return error;
  const { file, line = 0 } = error.site ?? {};
  const near = unknown.filter(
    ({ site }) => site && site.file === file && Math.abs(site.line - line) <= 1,
  );
  for (const token of near) unit.refuse(token.text, token);
  return near.length > 0 ? new Unmodelled(unit) : error;
}

export class Unmodelled extends InputError {
  /** How many names were refused. */
  readonly count: number;

  constructor({ refusals, dialect }: Unit) {
    const all = [...refusals].sort(([, a], [, b]) =>
      a?.file === b?.file
        ? (a?.line ?? 0) - (b?.line ?? 0)
        : (a?.file ?? '') < (b?.file ?? '')
          ? -1
          : 1,
    );
    const [[first, site]] = all;
    const kernel = dialect.kernel === 'windows' ? 'Windows' : `Linux ${dialect.kernel}`;
    const list = all.map(([name, at]) => `\n  ${name}${at ? `  ${formatSite(at)}` : ''}`).join('');
    const what = all.length === 1 ? `${first} is` : `${all.length} names are`;
    const advice = 'If a function is harmless, say so with --stub NAME. Define a macro with -D.';
    super(
      `${what} not defined here or modelled for ${kernel}${all.length === 1 ? '.' : `:${list}`}\n${advice}`,
      site,
    );
    this.count = all.length;
  }
}
