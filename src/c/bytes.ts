/** C's strings are UTF-8 bytes. A byte string holds one of them in each character. */

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export const utf8Of = (text: string): number[] => [...encoder.encode(text)];

export const fromUtf8 = (bytes: readonly number[]): string =>
  decoder.decode(Uint8Array.from(bytes));

const byteString = (bytes: Iterable<number>): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');

export const toBytes = (text: string): string => byteString(encoder.encode(text));

export const fromBytes = (text: string): string =>
  decoder.decode(Uint8Array.from(text, (character) => character.charCodeAt(0)));
