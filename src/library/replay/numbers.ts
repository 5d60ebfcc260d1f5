/** A token's body is whole numbers after a checksum: seven bits to a byte, in base64url. */
import { InputError } from '../../engine/errors.js';
import { hashText } from '../../engine/values.js';

export const damaged = (format?: number): InputError =>
  new InputError(
    `this replay token${format ? ` of format ${format}` : ''} is damaged: copy all of it, from the report`,
  );

/** Format 1 left its own number out. */
const checksum = (format: number, numbers: readonly number[]): number =>
  hashText(`${format === 1 ? '' : `${format}.`}${numbers.join()}`) & 0x1fffff;

const toBase64Url = (bytes: readonly number[]): string =>
  btoa(bytes.map((byte) => String.fromCharCode(byte)).join(''))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

const fromBase64Url = (text: string): number[] =>
  Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));

export function pack(format: number, numbers: readonly number[]): string {
  const bytes: number[] = [];
  for (let number of [checksum(format, numbers), ...numbers]) {
    for (; number > 127; number >>>= 7) bytes.push((number & 127) | 128);
    bytes.push(number);
  }
  return `${format}.${toBase64Url(bytes)}`;
}

export class Reader {
  private readonly numbers: number[] = [];
  private at = 1;

  constructor(
    private readonly format: number,
    body: string,
  ) {
    if (body.length % 4 === 1) throw damaged(format);
    const bytes = fromBase64Url(body);
    let [number, scale] = [0, 1];
    for (const byte of bytes) {
      number += (byte & 127) * scale;
      scale *= 128;
      if (byte > 127) continue;
      this.numbers.push(number);
      [number, scale] = [0, 1];
    }
    const [sum, ...rest] = this.numbers;
    if (scale !== 1 || toBase64Url(bytes) !== body || sum !== checksum(format, rest))
      throw damaged(format);
  }

  get done(): boolean {
    return this.at === this.numbers.length;
  }

  take(count: number): number[] {
    if (!(this.at + count <= this.numbers.length)) throw damaged(this.format);
    return this.numbers.slice(this.at, (this.at += count));
  }

  next(): number {
    return this.take(1)[0];
  }

  /** A count, and then that many numbers. */
  list(): number[] {
    return this.take(this.next());
  }
}
