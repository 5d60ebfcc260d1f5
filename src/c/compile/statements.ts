/** Compiles statements. */
import type { Integer } from '../../engine/values.js';
import { constant, type Label } from '../ir.js';
import { child, describe, optional, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import { nameOfType, promoted } from '../types.js';
import { scopeIn, type Context, type Enclosing, type Switch } from './context.js';
import { declare, isDeclaration } from './declarations.js';
import { constantOf, valueOf } from './expressions.js';
import { leave } from './functions.js';
import { isCounted, steps } from './loops.js';
import { truthOf } from './operators.js';
import { noteUnknownNames } from './refusals.js';
import { convert, converterTo, NOTHING, type Rvalue } from './values.js';

const inBlock = (c: Context): Context => ({ ...c, scope: scopeIn(c.scope) });

/** Compiles a full expression, and goes on after it even if it is refused. */
function guarded(c: Context, node: Node, work: () => void): void {
  c.unit.attempt(work, () => noteUnknownNames(c, node));
}

function jumpUnless(c: Context, condition: Node, target: Label): void {
  guarded(c, condition, () =>
    c.code.jumpUnless(truthOf(valueOf(c, condition), condition.token), target),
  );
}

function evaluate(c: Context, node: Node | undefined): void {
  if (node) guarded(c, node, () => valueOf(c, node));
}

function ifStatement(outer: Context, node: Node): void {
  const c = steps(child(node, 'condition')) ? { ...outer, counting: true } : outer;
  const [otherwise, end] = [c.code.label(), c.code.label()];
  jumpUnless(c, child(node, 'condition'), otherwise);
  statement(c, child(node, 'consequence'));
  c.code.jump(end);
  c.code.place(otherwise);
  const alternative = optional(node, 'alternative');
  if (alternative) statement(c, alternative.children.at(-1)!);
  c.code.place(end);
}

function loop(outer: Context, node: Node): void {
  const c = inBlock(outer);
  const [top, continueTo, breakTo] = [c.code.label(), c.code.label(), c.code.label()];
  const [start, condition] = [optional(node, 'initializer'), optional(node, 'condition')];
  const testsLast = node.type === 'do_statement';
  if (start && isDeclaration(start)) declare(c, start);
  else evaluate(c, start);
  c.code.place(top);
  if (condition && !testsLast) jumpUnless(c, condition, breakTo);
  statement({ ...c, breakTo, continueTo }, child(node, 'body'));
  c.code.place(continueTo);
  evaluate(c, optional(node, 'update'));
  if (condition && testsLast) jumpUnless(c, condition, breakTo);
  c.code.jump(top, !isCounted(node));
  c.code.place(breakTo);
}

function switchStatement(c: Context, node: Node): void {
  const { code } = c;
  const condition = child(node, 'condition');
  const [dispatch, breakTo] = [code.label(), code.label()];
  const found: Switch = { cases: [] };
  let value: Rvalue | undefined;
  guarded(c, condition, () => (value = valueOf(c, condition)));
  code.jump(dispatch);
  statement({ ...c, breakTo, switch: found }, child(node, 'body'));
  code.jump(breakTo);
  code.place(dispatch);
  if (value && value.type.kind !== 'integer')
    throw errorAt(condition.token, `a switch cannot test ${nameOfType(value.type)}`);
  if (value?.type.kind === 'integer') {
    const fit = converterTo(promoted(value.type));
    const outside = (tested: Integer, low: Integer, high: Integer): number =>
      tested < low || tested > high ? 1 : 0;
    for (const { low, high, label } of found.cases)
      code.jumpUnless(
        code.compute(outside, [value.operand, constant(fit(low)), constant(fit(high))], 'equals'),
        label,
      );
  }
  code.jump(found.otherwise ?? breakTo);
  code.place(breakTo);
}

function caseStatement(c: Context, node: Node): void {
  const { switch: found } = c;
  if (!found) throw errorAt(node.token, `this ${node.token.text} is not in a switch`);
  const [value, label] = [optional(node, 'value'), c.code.label()];
  c.code.place(label);
  if (!value) found.otherwise = label;
  else
    guarded(c, value, () => {
      const isRange = optional(value, 'operator')?.token.text === '...';
      const [low, high] = ['left', 'right'].map((end) =>
        constantOf(c, isRange ? child(value, end) : value),
      );
      found.cases.push({ low, high, label });
    });
  for (const inner of node.children.slice(value ? 2 : 1)) statement(c, inner);
}

function labelNamed(c: Context, token: Token): NonNullable<ReturnType<Enclosing['labels']['get']>> {
  const labels: Enclosing['labels'] = c.code.dry ? new Map() : c.enclosing!.labels;
  if (!labels.has(token.text))
    labels.set(token.text, { label: c.code.label(), token, placed: false });
  return labels.get(token.text)!;
}

function labelled(c: Context, node: Node): void {
  const entry = labelNamed(c, node.token);
  if (entry.placed) throw errorAt(node.token, `the label ${node.token.text} is defined twice`);
  entry.placed = true;
  c.code.place(entry.label);
  statement(c, node.children.at(-1)!);
}

function returnStatement(c: Context, node: Node): void {
  const { name, returns } = c.enclosing!;
  const given = node.children[1];
  if (!given) return leave(c, constant(0), node.token);
  guarded(c, given, () => {
    const value = valueOf({ ...c, destination: { name: `${name}()`, type: returns } }, given);
    leave(c, convert(c, value, returns, given.token).operand, node.token);
  });
}

export function statement(c: Context, node: Node): void {
  if (isDeclaration(node)) return declare(c, node);
  switch (node.type) {
    case 'compound_statement': {
      const block = inBlock(c);
      for (const inner of node.children) statement(block, inner);
      return;
    }
    case 'expression_statement':
      return evaluate(c, node.children[0]);
    case 'if_statement':
      return ifStatement(c, node);
    case 'while_statement':
    case 'do_statement':
    case 'for_statement':
      return loop(c, node);
    case 'switch_statement':
      return switchStatement(c, node);
    case 'case_statement':
      return caseStatement(c, node);
    case 'labeled_statement':
      return labelled(c, node);
    case 'goto_statement':
      return c.code.jump(labelNamed(c, child(node, 'label').token).label, !c.counting);
    case 'return_statement':
      return returnStatement(c, node);
    case 'break_statement':
    case 'continue_statement': {
      const target = node.type === 'break_statement' ? c.breakTo : c.continueTo;
      if (!target) throw errorAt(node.token, `this ${node.token.text} is not in a loop`);
      return c.code.jump(target);
    }
    default:
      throw errorAt(node.token, `a ${describe(node)} inside a function is not modelled`);
  }
}

/** `({ ... })`, whose value is that of its last statement. */
export function statementExpression(outer: Context, node: Node): Rvalue {
  if (!outer.enclosing) throw errorAt(node.token, 'a block can only be a value inside a function');
  const c = inBlock(outer);
  const last = node.children.at(-1);
  const result = last?.type === 'expression_statement' ? last.children[0] : undefined;
  for (const inner of result ? node.children.slice(0, -1) : node.children) statement(c, inner);
  return result ? valueOf(c, result) : NOTHING;
}
