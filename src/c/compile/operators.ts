/** Arithmetic, comparison and pointer arithmetic on values. */
import type { Integer } from '../../engine/values.js';
import { ARITHMETIC, COMPARISONS, wrap, wrapping } from '../integers.js';
import { constant, type Operand } from '../ir.js';
import { failure } from '../run/actions.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import {
  INT,
  INT64,
  REAL,
  SIZE,
  commonType,
  isScalar,
  nameOfType,
  promoted,
  sizeOf,
} from '../types.js';
import type { IntegerType, PointerType } from '../types.js';
import type { Context } from './context.js';
import { requireComplete } from './specifiers.js';
import { convert, literal, typed, type Rvalue } from './values.js';

/** An operand that is zero exactly when the value is false. */
export function truthOf({ type, operand }: Rvalue, at: Token): Operand {
  if (!isScalar(type)) throw errorAt(at, `${nameOfType(type)} cannot be a condition`);
  return operand;
}

/** Makes the run fail, as `failure` says, wherever `wrong` is not zero. */
export function failIf(c: Context, wrong: Operand, args: readonly Operand[], at: Token): void {
  if (wrong.constant === 0) return;
  const fine = c.code.label();
  c.code.jumpUnless(wrong, fine);
  c.code.perform(failure, args, at);
  c.code.place(fine);
}

export function unary(c: Context, operator: string, value: Rvalue, at: Token): Rvalue {
  if (operator === '!')
    return typed(
      INT,
      c.code.compute((a: Integer) => (a === 0 ? 1 : 0), [truthOf(value, at)]),
    );
  if (value.type.kind === 'real' && operator !== '~')
    return realArithmetic(c, operator, literal(INT, 0), value, at);
  if (value.type.kind !== 'integer')
    throw errorAt(at, `${operator} cannot be applied to ${nameOfType(value.type)}`);
  const type = promoted(value.type);
  if (operator === '+') return typed(type, value.operand);
  const apply = (a: Integer): Integer =>
    wrap(operator === '-' ? -BigInt(a) : ~BigInt(a), 8 * type.size, type.signed);
  return typed(type, c.code.compute(apply, [value.operand]));
}

export function advance(
  c: Context,
  type: PointerType,
  base: Operand,
  index: Operand,
  sign: bigint,
  at: Token,
): Operand {
  const stride = Number(sign) * sizeOf(requireComplete(c, type.to, at));
  const [times, plus] = [wrapping('*', 64, true), wrapping('+', 64, false)];
  const move = (a: Integer, n: Integer): Integer => plus(a, times(n, stride));
  return c.code.compute(move, [base, index]);
}

function arithmetic(
  c: Context,
  operator: string,
  type: IntegerType,
  left: Rvalue,
  right: Rvalue,
  at: Token,
): Rvalue {
  const bits = 8 * type.size;
  const shifts = operator === '<<' || operator === '>>';
  const a = convert(c, left, type, at).operand;
  // A count beyond the width is undefined; x86 takes its low bits.
  const b = shifts
    ? c.code.compute((count: Integer) => Number(BigInt(count) & BigInt(bits - 1)), [right.operand])
    : convert(c, right, type, at).operand;
  if (operator === '/' || operator === '%') {
    const zero = c.code.compute((divisor: Integer) => (divisor === 0 ? 1 : 0), [b]);
    failIf(c, zero, [constant('assertion'), constant('divides by zero')], at);
  }
  if (left.random && typeof b.constant === 'number' && b.constant > 0) {
    if (operator === '%') left.random.range = b.constant;
    if (operator === '&') left.random.range = 2 ** b.constant.toString(2).length;
  }
  const apply = wrapping(operator, bits, type.signed);
  const role = operator === '&' ? 'mask' : operator === '>>' && b.constant ? 'shift' : undefined;
  return typed(type, c.code.compute(apply, [a, b], role));
}

const REAL_ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** Kernels do without floating point, but a compiler folds it away in such as `ms * 1E6`. */
function realArithmetic(
  c: Context,
  operator: string,
  left: Rvalue,
  right: Rvalue,
  at: Token,
): Rvalue {
  const combine = REAL_ARITHMETIC[operator];
  if (!combine || [left, right].some(({ type }) => type.kind !== 'real' && type.kind !== 'integer'))
    throw errorAt(at, `${operator} is not modelled for floating point`);
  const apply = (a: Integer, b: Integer): number => {
    const value = combine(Number(a), Number(b));
    if (!Number.isFinite(value)) throw errorAt(at, 'this floating-point result is not finite');
    return value;
  };
  return typed(REAL, c.code.compute(apply, [left.operand, right.operand]));
}

export function binary(
  c: Context,
  operator: string,
  left: Rvalue,
  right: Rvalue,
  at: Token,
): Rvalue {
  const [a, b] = [left.type, right.type];
  if (a.kind === 'real' || b.kind === 'real') return realArithmetic(c, operator, left, right, at);
  const integers = a.kind === 'integer' && b.kind === 'integer';
  if (operator in COMPARISONS && isScalar(a) && isScalar(b)) {
    const type = integers ? commonType(a, b) : SIZE;
    const operands = [left, right].map((side) => convert(c, side, type, at).operand);
    const compare = COMPARISONS[operator];
    const role = operator === '==' || operator === '!=' ? 'equals' : 'orders';
    return typed(
      INT,
      c.code.compute((x: Integer, y: Integer) => (compare(x, y) ? 1 : 0), operands, role),
    );
  }
  if (integers && operator in ARITHMETIC) {
    const type = operator === '<<' || operator === '>>' ? promoted(a) : commonType(a, b);
    return arithmetic(c, operator, type, left, right, at);
  }
  if (a.kind === 'pointer' && b.kind === 'integer' && (operator === '+' || operator === '-'))
    return typed(a, advance(c, a, left.operand, right.operand, operator === '+' ? 1n : -1n, at));
  if (a.kind === 'integer' && b.kind === 'pointer' && operator === '+')
    return binary(c, '+', right, left, at);
  if (a.kind === 'pointer' && b.kind === 'pointer' && operator === '-') {
    const stride = BigInt(sizeOf(requireComplete(c, a.to, at)) || 1);
    const distance = (x: Integer, y: Integer): Integer =>
      wrap(BigInt.asIntN(64, BigInt(x) - BigInt(y)) / stride, 64, true);
    return typed(INT64, c.code.compute(distance, [left.operand, right.operand]));
  }
  throw errorAt(at, `${operator} cannot be applied to ${nameOfType(a)} and ${nameOfType(b)}`);
}
