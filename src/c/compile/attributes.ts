/** What attributes say about a declaration. */
import type { Placement } from '../layout.js';
import { isSpecifier } from '../syntax/keywords.js';
import { attributesOf, errorAt, tokenize, type Attribute, type Token } from '../syntax/tokens.js';
import { alignmentOf } from '../types.js';
import type { Context } from './context.js';
import { constantOf } from './expressions.js';

const BIGGEST_ALIGNMENT = 16;

/** Tokens that the compiler puts round the driver's own, at the same place. */
export const around = (
  at: Token,
  before: string,
  inner: readonly Token[],
  after: string,
): Token[] =>
  [tokenize(before), inner, tokenize(after)].flatMap((part) =>
    part === inner ? inner : part.map((token) => ({ ...token, site: at.site })),
  );

function alignmentAsked(c: Context, { token, args }: Attribute): number {
  if (args.length === 0) return BIGGEST_ALIGNMENT;
  const measured = isSpecifier(args[0].text) ? around(token, '_Alignof(', args, ')') : args;
  const named = c.unit.lookUp(c.scope, args[0].text, args[0].builtin);
  const value =
    named?.kind === 'type'
      ? alignmentOf(named.type)
      : Number(constantOf(c, c.unit.expressionIn(measured, token)));
  if (value < 0 || value & (value - 1)) throw errorAt(token, `${value} is not a power of two`);
  return value;
}

export const placementOf = (c: Context, token: Token): Placement => ({
  packed: attributesOf(token, 'packed').length > 0,
  aligned: Math.max(1, ...attributesOf(token, 'aligned').map((each) => alignmentAsked(c, each))),
});

const sectionOf = (token: Token): string =>
  attributesOf(token, 'section').at(-1)?.args[0]?.text ?? '';

/** Whether it is in a section that the kernel frees once the init has returned. */
export const isInitOnly = (token: Token): boolean => /^"(\.init\b|INIT")/.test(sectionOf(token));

/** Whether Windows may page it out. */
export const isPaged = (token: Token): boolean => sectionOf(token).startsWith('"PAGE');
