/** What runs when control leaves a scope: `cleanup` attributes and `__finally` blocks. */
import { attributesOf, type Token } from '../syntax/tokens.js';
import { around } from './attributes.js';
import type { Cleanup, Context, Target, Variable } from './context.js';
import { valueOf } from './expressions.js';

export function addCleanup({ scope }: Context, emit: () => void): void {
  scope.cleanup = { emit, outer: scope.cleanup };
}

/** `cleanup(f)` calls `f(&variable)`. The headers' `at_exit(expression)` needs no address. */
export function addCleanupsOf(c: Context, variable: Variable): void {
  const { token } = variable;
  const calls = attributesOf(token, 'cleanup').map(({ args }): Token[] => [
    ...args,
    ...around(token, '(&', [token], ')'),
  ]);
  variable.inMemory ||= calls.length > 0;
  for (const tokens of [...calls, ...attributesOf(token, 'at_exit').map(({ args }) => args)]) {
    const node = c.unit.expressionIn(tokens, token);
    addCleanup(c, () => c.unit.attempt(() => valueOf(c, node)));
  }
}

/** Emits the cleanups that are due at `from` and no longer at `to`, the innermost first. */
export function unwind(from: Cleanup | undefined, to?: Cleanup): void {
  const kept = new Set<Cleanup>();
  for (let each = to; each; each = each.outer) kept.add(each);
  for (let each = from; each && !kept.has(each); each = each.outer) each.emit();
}

export const closeScope = ({ scope }: Context): void =>
  unwind(scope.cleanup, scope.parent?.cleanup);

export const targetHere = (c: Context): Target => ({
  label: c.code.label(),
  cleanup: c.scope.cleanup,
});

export function jumpTo(c: Context, target: Target, endless?: boolean): void {
  const { cleanup } = c.scope;
  // What is due at a label further down is not yet known.
  if (cleanup && target.missing) c.code.later(() => unwind(cleanup, target.cleanup));
  else unwind(cleanup, target.cleanup);
  c.code.jump(target.label, endless);
}
