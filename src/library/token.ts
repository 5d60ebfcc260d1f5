/**
 * A replay token is `1.` and then, in base64url: the options, the ending, the moves, a fingerprint
 * of what the driver did on the way, and a checksum. Numbers take seven bits a byte.
 */
import { VIOLATION_KINDS } from '../../machines/core/protocol.js';
import type { Ending } from '../explore/finding.js';
import { KERNELS, PREEMPTIONS, type Config } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import { hashText } from '../engine/values.js';

const VERSION = 1;
const ENDINGS = ['none', 'fault', 'race', 'hang', 'suspect'] as const;
const BOUNDS = ['repeats', 'interrupts', 'leaps', 'overrun', 'turns'] as const;
const SWITCHES = ['failAlloc', 'signals', 'outcomes', 'timed'] as const;
const MAX_MOVES = 1_000_000;

/** Threads are numbered from 1 in the order of their spawning; 0 is the end of the run. */
export interface Recording {
  readonly config: Config;
  readonly ending: Ending | 'none';
  /** The threads that race. */
  readonly threads: readonly number[];
  readonly moves: readonly { readonly thread: number; readonly choices: readonly number[] }[];
  readonly fingerprint: number;
}

const bitsOf = (flags: readonly boolean[]): number =>
  flags.reduce((bits, flag, at) => bits | (Number(flag) << at), 0);
const checksum = (numbers: readonly number[]): number => hashText(numbers.join()) & 0x1fffff;

const toBase64Url = (bytes: readonly number[]): string =>
  btoa(bytes.map((byte) => String.fromCharCode(byte)).join(''))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

const fromBase64Url = (text: string): number[] =>
  Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0));

export function encodeToken({ config, ending, threads, moves, fingerprint }: Recording): string {
  const numbers = [
    KERNELS.indexOf(config.kernel) +
      4 * PREEMPTIONS.indexOf(config.preempt) +
      16 * ENDINGS.indexOf(ending),
    config.cpus + 16 * bitsOf(SWITCHES.map((name) => config[name])),
    bitsOf(VIOLATION_KINDS.map((kind) => config.allow.includes(kind))),
    ...BOUNDS.map((name) => config.bounds[name]),
    fingerprint,
    threads.length,
    ...threads,
  ];
  // A burst is a thread, whether its first move chooses, how many moves there are, and the choices.
  for (let at = 0; at < moves.length;) {
    const { thread, choices } = moves[at];
    let length = 1;
    while (moves[at + length]?.thread === thread && moves[at + length].choices.length === 0)
      length++;
    numbers.push(
      2 * thread + Number(choices.length > 0),
      length,
      ...(choices.length > 0 ? [choices.length, ...choices] : []),
    );
    at += length;
  }
  const bytes: number[] = [];
  for (let number of [checksum(numbers), ...numbers]) {
    for (; number > 127; number >>>= 7) bytes.push((number & 127) | 128);
    bytes.push(number);
  }
  return `${VERSION}.${toBase64Url(bytes)}`;
}

function numbersIn(token: string): number[] {
  const damaged = new InputError('this replay token is damaged: copy all of it, from the report');
  const [, version, body] = /^(\d+)\.([\w-]+)$/.exec(String(token).trim()) ?? [];
  if (!body) throw damaged;
  if (Number(version) !== VERSION)
    throw new InputError(
      `this replay token has format ${version}, and this bottomhalf reads format ${VERSION}`,
    );
  if (body.length % 4 === 1) throw damaged;
  const bytes = fromBase64Url(body);
  const numbers: number[] = [];
  let [number, scale] = [0, 1];
  for (const byte of bytes) {
    number += (byte & 127) * scale;
    scale *= 128;
    if (byte > 127) continue;
    numbers.push(number);
    [number, scale] = [0, 1];
  }
  if (scale !== 1 || toBase64Url(bytes) !== body || numbers.shift() !== checksum(numbers))
    throw damaged;
  return numbers;
}

export function decodeToken(token: string): Recording {
  const numbers = numbersIn(token);
  const next = (): number => numbers.shift() ?? 0;
  const [kinds, machine, allowed] = [next(), next(), next()];
  const config = {
    kernel: KERNELS[kinds & 3],
    preempt: PREEMPTIONS[(kinds >> 2) & 3],
    cpus: machine & 15,
    allow: VIOLATION_KINDS.filter((_, at) => allowed & (1 << at)),
    bounds: Object.fromEntries(BOUNDS.map((name) => [name, next()])),
    ...Object.fromEntries(SWITCHES.map((name, at) => [name, Boolean(machine & (16 << at))])),
  } as unknown as Config;
  const fingerprint = next();
  const threads = numbers.splice(0, next());
  const moves: Recording['moves'][number][] = [];
  while (numbers.length > 0) {
    const [head, length] = [next(), next()];
    const choices = head & 1 ? numbers.splice(0, next()) : [];
    if (moves.length + length > MAX_MOVES)
      throw new InputError(`a replay token may hold at most ${MAX_MOVES} moves`);
    for (let at = 0; at < length; at++)
      moves.push({ thread: head >> 1, choices: at === 0 ? choices : [] });
  }
  return { config, ending: ENDINGS[kinds >> 4], threads, moves, fingerprint };
}
