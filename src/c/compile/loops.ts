/** Tells loops that count their turns from those that may go on for ever. */
import { child, optional, type Node } from '../syntax/parser.js';

const EXITS = new Set(['break_statement', 'return_statement', 'goto_statement']);

function nodesOf(root: Node): Node[] {
  const nodes = [root];
  for (const { children } of nodes) for (const node of children) nodes.push(node);
  return nodes;
}

const exits = (node: Node): boolean => EXITS.has(node.type) || node.children.some(exits);

const spelling = (node: Node): string =>
  node.children.length === 0 ? node.token.text : node.children.map(spelling).join(' ');

/** What `++`, `--`, `+=` or `-=` changes. */
function steppedBy(node: Node): Node | undefined {
  if (node.type === 'update_expression') return optional(node, 'argument');
  const operator = optional(node, 'operator')?.token.text;
  return operator === '+=' || operator === '-=' ? optional(node, 'left') : undefined;
}

export const steps = (expression: Node): boolean => nodesOf(expression).some(steppedBy);

/** Macros wrap their statements in `do ... while (0)`, or put a `for` with `__one_turn` before one. */
export function runsOnce(loop: Node): boolean {
  const condition = optional(loop, 'condition');
  return condition !== undefined && /^(0|false)$|^! __one_turn\b/.test(spelling(condition));
}

/** Whether a test that can end the loop looks at something that the loop steps. */
export function isCounted(loop: Node): boolean {
  if (runsOnce(loop)) return true;
  const nodes = nodesOf(loop);
  const update = optional(loop, 'update');
  // A `for` that assigns its next element walks a list.
  const walkers = (update ? nodesOf(update) : []).flatMap((node) =>
    node.type === 'assignment_expression' ? child(node, 'left') : [],
  );
  const counters = new Set(
    [...walkers, ...nodes.flatMap((node) => steppedBy(node) ?? [])].map(spelling),
  );
  if (counters.size === 0) return false;
  const tests = (node: Node): boolean =>
    nodesOf(child(node, 'condition')).some((part) => counters.has(spelling(part)));
  const own = optional(loop, 'condition') !== undefined && tests(loop);
  return own || nodes.some((node) => node.type === 'if_statement' && tests(node) && exits(node));
}
