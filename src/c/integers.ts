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

export function wrap(value: Integer, bits: number, signed: boolean): Integer {
  if (typeof value === 'number') {
    if (bits === 32) return signed ? value | 0 : value >>> 0;
    if (bits === 64 && (signed || value >= 0)) return value;
  }
  const whole = BigInt(value);
  return toInteger(signed ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole));
}

export const extractBits = (from: Integer, start: number, bits: number, signed: boolean): Integer =>
  wrap(BigInt(from) >> BigInt(start), bits, signed);

export function insertBits(into: Integer, start: number, bits: number, value: Integer): Integer {
  const mask = ((1n << BigInt(bits)) - 1n) << BigInt(start);
  return toInteger((BigInt(into) & ~mask) | ((BigInt(value) << BigInt(start)) & mask));
}
