/** Integer arithmetic. A value is always held within the range of its type. */
import { toInteger, type Integer } from '../engine/values.js';

export const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  // The compiler checks divisors first; zero gets here only in code that never runs.
  '/': (a, b) => (b === 0n ? 0n : a / b),
  '%': (a, b) => (b === 0n ? 0n : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

export const COMPARISONS: Readonly<Record<string, (a: Integer, b: Integer) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

/** The same on numbers, for the commonest. Each is exact if its result is a safe integer. */
const QUICK: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b + 0,
};

/** An operator whose result wraps round at that width. */
export function wrapping(
  operator: string,
  bits: number,
  signed: boolean,
): (a: Integer, b: Integer) => Integer {
  const [exact, quick] = [ARITHMETIC[operator], QUICK[operator]];
  return (a, b) => {
    const near = quick && typeof a === 'number' && typeof b === 'number' ? quick(a, b) : NaN;
    return wrap(Number.isSafeInteger(near) ? near : exact(BigInt(a), BigInt(b)), bits, signed);
  };
}

export function wrap(value: Integer, bits: number, signed: boolean): Integer {
  if (typeof value === 'number') {
    const spare = 32 - bits;
    if (bits > 0 && spare >= 0)
      return signed ? (value << spare) >> spare : (value << spare) >>> spare;
    if (bits === 64 && (signed || value >= 0)) return value;
  }
  const whole = BigInt(value);
  return toInteger(signed ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole));
}

export const extractBits = (from: Integer, start: number, bits: number, signed: boolean): Integer =>
  wrap(start === 0 ? from : BigInt(from) >> BigInt(start), bits, signed);

export function insertBits(into: Integer, start: number, bits: number, value: Integer): Integer {
  const mask = ((1n << BigInt(bits)) - 1n) << BigInt(start);
  return toInteger((BigInt(into) & ~mask) | ((BigInt(value) << BigInt(start)) & mask));
}
