/** The operators that evaluate only some of their operands. */
import type { Integer } from '../../engine/values.js';
import { constant } from '../ir.js';
import { child, optional, type Node } from '../syntax/parser.js';
import { errorAt } from '../syntax/tokens.js';
import { INT, VOID, commonType, compatible, nameOfType, pointerTo, type CType } from '../types.js';
import { dry, type Context } from './context.js';
import { expression, valueOf } from './expressions.js';
import { truthOf } from './operators.js';
import { typeNamed } from './specifiers.js';
import { convert, literal, typed, type Expression, type Rvalue } from './values.js';

export function logical(c: Context, operator: '&&' | '||', node: Node): Rvalue {
  const settledAs = operator === '&&' ? 0 : 1;
  const test = (side: Node, wanted: number): Rvalue['operand'] =>
    c.code.compute(
      (value: Integer) => (value === 0 ? 1 - wanted : wanted),
      [truthOf(valueOf(c, side), side.token)],
    );
  const goesOn = test(child(node, 'left'), 1 - settledAs);
  if (goesOn.constant === 0) return literal(INT, settledAs);
  if (goesOn.constant === 1) return typed(INT, test(child(node, 'right'), 1));
  const [result, end] = [c.code.register(), c.code.label()];
  c.code.move(result, constant(settledAs));
  c.code.jumpUnless(goesOn, end);
  c.code.move(result, test(child(node, 'right'), 1));
  c.code.place(end);
  return typed(INT, { register: result });
}

function typeOfEither({ type: a }: Rvalue, { type: b }: Rvalue): CType {
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'integer' && b.kind === 'integer') return commonType(a, b);
  // The other side is then NULL, or a pointer that says less.
  return a.kind === 'integer' ||
    (a.kind === 'pointer' && a.to.kind === 'void' && b.kind === 'pointer')
    ? b
    : a;
}

export function conditional(c: Context, node: Node): Rvalue {
  const { code } = c;
  const test = valueOf(c, child(node, 'condition'));
  const truth = truthOf(test, node.token);
  const consequence = optional(node, 'consequence');
  const ifTrue = (inner: Context): Rvalue => (consequence ? valueOf(inner, consequence) : test);
  const ifFalse = (inner: Context): Rvalue => valueOf(inner, child(node, 'alternative'));
  if (truth.register === undefined) {
    const taken = truth.constant !== 0;
    const [yes, no] = [ifTrue(taken ? c : dry(c)), ifFalse(taken ? dry(c) : c)];
    return convert(c, taken ? yes : no, typeOfEither(yes, no), node.token);
  }
  // The first arm is converted after the second, once their common type is known.
  const [otherwise, convertFirst, end] = [code.label(), code.label(), code.label()];
  const result = code.register();
  code.jumpUnless(truth, otherwise);
  const yes = ifTrue(c);
  code.jump(convertFirst);
  code.place(otherwise);
  const no = ifFalse(c);
  const type = typeOfEither(yes, no);
  code.move(result, convert(c, no, type, node.token).operand);
  code.jump(end);
  code.place(convertFirst);
  code.move(result, convert(c, yes, type, node.token).operand);
  code.place(end);
  return typed(type, { register: result });
}

/** `_Generic`. Its children are the keyword, the subject, and then types and values in turn. */
export function selection(
  c: Context,
  { token, children: [, subject, ...choices] }: Node,
): Expression {
  const { type } = valueOf(dry(c), subject);
  const isDefault = (node: Node): boolean => node.token.text === 'default';
  const types = choices.filter((_, index) => index % 2 === 0);
  const chosen =
    types.find(
      (node) => !isDefault(node) && compatible(pointerTo(type), pointerTo(typeNamed(c, node))),
    ) ?? types.find(isDefault);
  if (!chosen)
    throw errorAt(token, `this _Generic has no case for ${nameOfType(type)} of that type`);
  return expression(c, choices[choices.indexOf(chosen) + 1]);
}
