/** `printf`, with the extensions that kernels add. */
import type { Address, AddressSpace } from '../../engine/address-space.js';
import { load } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import type { Integer, Value } from '../../engine/values.js';
import { fromBytes, toBytes } from '../bytes.js';
import { wrap } from '../integers.js';
import { LIMITS } from '../limits.js';
import { reading, readString } from './actions.js';

const CONVERSION =
  /%([-+ #0]*)(\d+|\*)?(?:\.(\d+|\*)?)?(hh|h|ll|l|L|z|Z|t|j|w|I64|I32|I)?(p[A-Za-z\d]*|[^])/g;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
const BITS: Readonly<Record<string, number>> = { hh: 8, h: 16, '': 32, I32: 32 };

interface Specification {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

function numeral(
  value: Integer,
  letter: string,
  { flags, width, precision }: Specification,
): string {
  const magnitude = value < 0 ? -value : value;
  let digits = magnitude === 0 && precision === 0 ? '' : magnitude.toString(RADIXES[letter]);
  digits = digits.padStart(precision ?? 0, '0');
  let prefix =
    value < 0 ? '-' : 'di'.includes(letter) ? (/\+/.exec(flags) ?? / /.exec(flags) ?? [''])[0] : '';
  if (flags.includes('#') && letter === 'o' && digits[0] !== '0') prefix = '0';
  if (flags.includes('#') && 'xX'.includes(letter) && value !== 0) prefix = '0x';
  if (flags.includes('0') && !flags.includes('-') && precision === undefined)
    digits = digits.padStart(width - prefix.length, '0');
  return letter === 'X' ? (prefix + digits).toUpperCase() : prefix + digits;
}

function* stringFor(
  space: AddressSpace,
  value: Value,
  form: string,
  limit?: number,
): Steps<string> {
  if (typeof value === 'string') return toBytes(value);
  if (value === 0) return '(null)';
  let address = value as Address;
  const unit = /^(S|ls|ws|wZ)$/.test(form) ? 2 : 1;
  if (form.endsWith('Z')) {
    // A counted string of Windows: a length in bytes, and then a pointer.
    limit = ((yield* load(address, 2, 'plain')) as number) / unit;
    address = (yield* load(address + 8, 8, 'plain')) as Address;
  }
  const text = yield* readString(space, address, limit, unit);
  return unit === 2 ? toBytes(text) : text;
}

function* format(
  space: AddressSpace,
  longSize: number,
  template: Value,
  ...args: Value[]
): Steps<string> {
  const pattern = yield* stringFor(space, template, 's');
  const next = (): Value => args.shift() ?? 0;
  const nextInteger = (bits: number, signed: boolean): Integer => {
    const value = next();
    return typeof value === 'number' || typeof value === 'bigint' ? wrap(value, bits, signed) : 0;
  };
  const amount = (text: string): number =>
    Math.max(
      -LIMITS.valueBytes,
      Math.min(LIMITS.valueBytes, Number(text === '*' ? nextInteger(32, true) : text)),
    );
  let [output, end] = ['', 0];
  for (const match of pattern.matchAll(CONVERSION)) {
    const [whole, flags, widthText = '0', precisionText, length = '', letter] = match;
    const signedWidth = amount(widthText);
    const width = Math.abs(signedWidth);
    const given = /^%[^a-zA-Z]*\./.test(whole) ? amount(precisionText ?? '0') : -1;
    const precision = given < 0 ? undefined : given;
    let text = letter === '%' ? '%' : whole;
    if (letter in RADIXES) {
      const value = nextInteger(
        length === 'l' ? 8 * longSize : (BITS[length] ?? 64),
        'di'.includes(letter),
      );
      text = numeral(value, letter, {
        flags: signedWidth < 0 ? `${flags}-` : flags,
        width,
        precision,
      });
    } else if (letter === 'c') text = String.fromCharCode(nextInteger(8, false) as number);
    else if (letter[0] === 'p') text = toBytes(space.nameOf(nextInteger(64, false) as Address));
    else if ('sSZ'.includes(letter))
      text = yield* stringFor(space, next(), length + letter, precision);
    output += pattern.slice(end, match.index);
    output += flags.includes('-') || signedWidth < 0 ? text.padEnd(width) : text.padStart(width);
    end = match.index + whole.length;
  }
  return fromBytes(output + pattern.slice(end));
}

/** Takes `sizeof(long)`, the format and its arguments. */
export const formatted = reading(format);
