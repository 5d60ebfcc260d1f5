/** Tells loops that count their turns from those that may go on for ever. */
import { child, optional, type Node } from '../syntax/parser.js';

const EXITS = new Set(['break_statement', 'return_statement', 'goto_statement']);

const nodesOf = (node: Node): Node[] => [node, ...node.children.flatMap(nodesOf)];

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
  const exits = nodes.filter(
    (node) => node.type === 'if_statement' && nodesOf(node).some(({ type }) => EXITS.has(type)),
  );
  return [loop, ...exits]
    .flatMap((node) => optional(node, 'condition') ?? [])
    .flatMap(nodesOf)
    .some((node) => counters.has(spelling(node)));
}
