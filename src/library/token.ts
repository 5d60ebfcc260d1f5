/** A replay token is its format's number, a dot, and a body. docs/tokens.md describes each format. */
import { InputError } from '../engine/errors.js';
import { readFormat1 } from './replay/format-1/read.js';
import { readFormat2, writeFormat2 } from './replay/format-2.js';
import { damaged, pack, Reader } from './replay/numbers.js';
import type { Format2, Recording } from './replay/recording.js';

const READERS = [readFormat1, readFormat2];
const MAX_MOVES = 1_000_000;

export const encodeToken = (recording: Format2): string => pack(2, writeFormat2(recording));

export function decodeToken(token: string): Recording {
  const [, digits, body] = /^(\d+)\.([\w-]+)$/.exec(String(token).trim()) ?? [];
  if (!body) throw damaged();
  const format = Number(digits);
  const read = READERS[format - 1];
  if (!read)
    throw new InputError(
      `this replay token has format ${digits}, and this bottomhalf reads formats 1 and 2`,
    );
  const recording = read(new Reader(format, body));
  const { ending, legs } = recording;
  if (!ending || legs.some(({ length }) => length === 0)) throw damaged(format);
  if (legs.reduce((moves, { length }) => moves + length, 0) > MAX_MOVES)
    throw new InputError(`a replay token may hold at most ${MAX_MOVES} moves`);
  return recording;
}
