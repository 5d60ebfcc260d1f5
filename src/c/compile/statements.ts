/** Compiles statements. */
import { memo, type Integer } from '../../engine/values.js';
import { constant, type Label } from '../ir.js';
import { child, describe, optional, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import { HOST, VOID, nameOfType, promoted } from '../types.js';
import { callKernel } from './calls.js';
import { addCleanup, closeScope, jumpTo, targetHere, unwind } from './cleanups.js';
import { scopeIn, type Context, type Switch, type Target } from './context.js';
import { declare, isDeclaration } from './declarations.js';
import { constantOf, valueOf } from './expressions.js';
import { leave } from './functions.js';
import { isCounted, runsOnce, steps } from './loops.js';
import { truthOf } from './operators.js';
import { noteUnknownNames } from './refusals.js';
import { convert, converterTo, literal, NOTHING, type Rvalue } from './values.js';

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
  const c = { ...inBlock(outer), looping: outer.looping || !runsOnce(node) };
  const [start, condition] = [optional(node, 'initializer'), optional(node, 'condition')];
  const testsLast = node.type === 'do_statement';
  if (start && isDeclaration(start)) declare(c, start);
  else evaluate(c, start);
  const [top, continueTo, breakTo] = [c.code.label(), targetHere(c), targetHere(c)];
  c.code.place(top);
  if (condition && !testsLast) jumpUnless(c, condition, breakTo.label);
  statement({ ...c, breakTo, continueTo }, child(node, 'body'));
  c.code.place(continueTo.label);
  evaluate(c, optional(node, 'update'));
  if (condition && testsLast) jumpUnless(c, condition, breakTo.label);
  c.code.jump(top, !isCounted(node));
  c.code.place(breakTo.label);
  closeScope(c);
}

function switchStatement(c: Context, node: Node): void {
  const { code } = c;
  const condition = child(node, 'condition');
  const [dispatch, breakTo] = [code.label(), targetHere(c)];
  const found: Switch = { cases: [] };
  let value: Rvalue | undefined;
  guarded(c, condition, () => (value = valueOf(c, condition)));
  code.jump(dispatch);
  statement({ ...c, breakTo, switch: found }, child(node, 'body'));
  code.jump(breakTo.label);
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
  code.jump(found.otherwise ?? breakTo.label);
  code.place(breakTo.label);
}

function caseLabel(c: Context, node: Node, value: Node | undefined): void {
  const { switch: found } = c;
  if (!found) throw errorAt(node.token, `this ${node.token.text} is not in a switch`);
  const label = c.code.label();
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
}

function caseStatement(c: Context, node: Node): void {
  const value = optional(node, 'value');
  caseLabel(c, node, value);
  for (const inner of node.children.slice(value ? 2 : 1)) statement(c, inner);
}

function loneCase(c: Context, node: Node): void {
  caseLabel(c, node, node.token.text === 'case' ? child(node, 'condition').children[0] : undefined);
  statement(c, child(node, 'body'));
}

function labelNamed(c: Context, token: Token): Target {
  const fresh = { label: c.code.label(), missing: token };
  if (c.code.dry) return fresh;
  const local = c.unit.lookUp(c.scope, `label ${token.text}`, false);
  return memo(c.enclosing!.labels, local?.kind === 'label' ? local : token.text, () => fresh);
}

/** Gives the statement that has the label. */
function placeLabel(c: Context, node: Node): Node {
  const target = labelNamed(c, node.token);
  if (!target.missing) throw errorAt(node.token, `the label ${node.token.text} is defined twice`);
  Object.assign(target, { missing: undefined, cleanup: c.scope.cleanup });
  c.code.place(target.label);
  return node.children.at(-1)!;
}

/** Microsoft's `__try`. Nothing in the model raises an exception. */
function tryStatement(outer: Context, node: Node): void {
  const c = inBlock(outer);
  const clause = node.children.at(-1)!;
  const handler = child(clause, 'body');
  if (clause.type === 'seh_finally_clause') {
    // It is compiled again at each way out, and some of those only once the function is done.
    const scope = scopeIn(outer.scope);
    addCleanup(c, () => statement({ ...outer, scope }, handler));
  } else {
    const assumed = 'nothing raises an exception, so no __except block runs';
    callKernel(c, 'assume', [literal(HOST, assumed)], VOID, node.token);
  }
  const leaveTo = targetHere(c);
  statement({ ...c, leaveTo }, child(node, 'body'));
  c.code.place(leaveTo.label);
  closeScope(c);
}

function returnStatement(c: Context, node: Node): void {
  const { name, returns } = c.enclosing!;
  const given = node.children[1];
  let result = constant(0);
  if (given)
    guarded(c, given, () => {
      const value = valueOf({ ...c, destination: { name: `${name}()`, type: returns } }, given);
      result = convert(c, value, returns, given.token).operand;
    });
  unwind(c.scope.cleanup);
  leave(c, result, node.token);
}

export function statement(c: Context, node: Node): void {
  if (isDeclaration(node)) return declare(c, node);
  switch (node.type) {
    case 'compound_statement': {
      const block = inBlock(c);
      for (const inner of node.children) statement(block, inner);
      return closeScope(block);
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
    case 'lone_case':
      return loneCase(c, node);
    case 'seh_try_statement':
      return tryStatement(c, node);
    case 'seh_leave_statement':
      if (!c.leaveTo) throw errorAt(node.token, 'this __leave is not in a __try');
      return jumpTo(c, c.leaveTo);
    case 'labeled_statement':
      return statement(c, placeLabel(c, node));
    case 'goto_statement':
      return jumpTo(c, labelNamed(c, child(node, 'label').token), !c.counting);
    case 'return_statement':
      return returnStatement(c, node);
    case 'break_statement':
    case 'continue_statement': {
      const target = node.type === 'break_statement' ? c.breakTo : c.continueTo;
      if (!target) throw errorAt(node.token, `this ${node.token.text} is not in a loop`);
      return jumpTo(c, target);
    }
    default:
      throw errorAt(node.token, `a ${describe(node)} inside a function is not modelled`);
  }
}

/** `({ ... })`, whose value is that of its last statement. */
export function statementExpression(outer: Context, node: Node): Rvalue {
  if (!outer.enclosing) throw errorAt(node.token, 'a block can only be a value inside a function');
  const c = inBlock(outer);
  for (const inner of node.children.slice(0, -1)) statement(c, inner);
  let last = node.children.at(-1);
  while (last?.type === 'labeled_statement') last = placeLabel(c, last);
  const result = last?.type === 'expression_statement' ? last.children[0] : undefined;
  if (last && !result) statement(c, last);
  const value = result ? valueOf(c, result) : NOTHING;
  closeScope(c);
  return value;
}
