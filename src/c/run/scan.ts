/** `sscanf`, for integers, characters and words. */
import type { Address, Cell } from '../../engine/address-space.js';
import { InputError } from '../../engine/errors.js';
import { store, storeCells } from '../../engine/memory.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { utf8Of } from '../bytes.js';
import { wrap } from '../integers.js';

const DIRECTIVE = /\s+|%(\*?)(\d*)(hh|h|ll|l|L|z)?([^%])|%%|[^]/g;
const SIZES: Readonly<Record<string, number>> = { hh: 1, h: 2, '': 4 };
const PATTERNS: Readonly<Record<string, RegExp>> = {
  d: /^-?\d+/,
  u: /^\d+/,
  i: /^-?(0x[\da-f]+|0[0-7]*|\d+)/i,
  x: /^(0x)?[\da-f]+/i,
  o: /^[0-7]+/,
  s: /^\S+/,
  c: /^[^]+/,
};

function integerIn(text: string, letter: string): bigint {
  if (text.startsWith('-')) return -integerIn(text.slice(1), letter);
  if (letter === 'x') return BigInt(text.replace(/^(0x)?/i, '0x'));
  return BigInt(letter === 'o' || (letter === 'i' && /^0\d/.test(text)) ? `0o${text}` : text);
}

function* put(to: Address, text: string, letter: string, size: number): Steps {
  if (letter !== 's' && letter !== 'c')
    return yield* store(to, size, wrap(integerIn(text, letter), 8 * size, false), 'plain');
  const bytes = utf8Of(letter === 's' ? `${text}\0` : text);
  yield* storeCells(
    to,
    bytes.length,
    bytes.map((byte, at): Cell => [at, 1, byte]),
  );
}

export const scan = procedure(
  'sscanf',
  function* (_, input: string, format: string, ...targets: Address[]): Steps<number> {
    let [rest, count] = [input, 0];
    for (const [whole, skipped, width, length = '', letter] of format.matchAll(DIRECTIVE)) {
      if (letter === undefined) {
        if (/\s/.test(whole)) rest = rest.trimStart();
        else if (rest[0] === whole[0]) rest = rest.slice(1);
        else break;
        continue;
      }
      if (!(letter in PATTERNS)) throw new InputError(`sscanf()'s ${whole} is not modelled`);
      if (letter !== 'c') rest = rest.trimStart();
      const text = PATTERNS[letter].exec(
        rest.slice(0, Number(width) || (letter === 'c' ? 1 : Infinity)),
      )?.[0];
      if (text === undefined) break;
      rest = rest.slice(text.length);
      if (!skipped) yield* put(targets[count++] ?? 0, text, letter, SIZES[length] ?? 8);
    }
    return count;
  },
  { entry: 'local' },
);
