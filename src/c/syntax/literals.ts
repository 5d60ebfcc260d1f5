/** The values of number, character and string literals. */
import { utf8Of } from '../bytes.js';
import { errorAt, type Token } from './tokens.js';

export interface IntegerLiteral {
  readonly value: bigint;
  readonly decimal: boolean;
  readonly unsigned: boolean;
  /** The number of `l`s in the suffix. */
  readonly longs: number;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|i64)?|ll?u)$/;

export function realLiteral({ text }: Token): number | undefined {
  const match = /^(\d*\.\d*(e[-+]?\d+)?|\d+e[-+]?\d+)[fl]?$/i.exec(text);
  return match && Number.isFinite(Number(match[1])) ? Number(match[1]) : undefined;
}

export function integerLiteral(token: Token): IntegerLiteral {
  const text = token.text.toLowerCase();
  const match = INTEGER.exec(text);

  if (!match) throw errorAt(token, `${token.text} is not a number`);
  const [, digits, suffix] = match;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (value >> 64n) throw errorAt(token, `${token.text} does not fit in 64 bits`);
  const longs = suffix.includes('i64') ? 2 : suffix.replace('u', '').length;
  return { value, decimal: digits[0] !== '0', unsigned: suffix.includes('u'), longs };
}

const ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
};

export const isWide = ({ text }: Token): boolean => /^[LuU]["']/.test(text);

/** The bytes between the quotes, or the UTF-16 units of a wide literal. */
export function unitsOf(token: Token, wide = isWide(token)): number[] {
  const body = token.text.slice(token.text.search(/["']/) + 1, -1);
  const encode = (text: string): number[] =>
    wide ? text.split('').map((unit) => unit.charCodeAt(0)) : utf8Of(text);
  const mask = wide ? 0xffff : 0xff;
  const parts = body.matchAll(/\\(?:([0-7]{1,3})|x([\da-fA-F]+)|u([\da-fA-F]{4})|(.))|([^\\]+)/g);
  return [...parts].flatMap(([, octal, hex, universal, escaped, plain]) => {
    if (octal || hex) return (octal ? parseInt(octal, 8) : parseInt(hex, 16)) & mask;
    if (universal) return encode(String.fromCharCode(parseInt(universal, 16)));
    return escaped ? (ESCAPES[escaped] ?? encode(escaped)) : encode(plain);
  });
}

/** Several characters, as in a pool tag, make an int with the first in the highest byte. */
export function characterValue(token: Token, signed = true): number {
  const units = unitsOf(token);
  if (isWide(token)) return units[0];
  if (units.length === 1 && signed) return (units[0] << 24) >> 24;
  return units.reduce((value, unit) => (value << 8) | unit, 0);
}
