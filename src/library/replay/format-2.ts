/** Writes and reads format 2. docs/tokens.md gives its layout. */
import type { Config } from '../../engine/config.js';
import { InputError } from '../../engine/errors.js';
import { range } from '../../engine/values.js';
import { KINDS } from './format-1/read.js';
import { damaged, type Reader } from './numbers.js';
import type { Format2, Leg, Mark } from './recording.js';
import { DEED_HASHES } from './story.js';

/** A token leaves out the options that have these values. They never change, even if defaults do. */
const USUAL: Readonly<Record<string, unknown>> = {
  kernel: '6.12',
  cpus: 2,
  preempt: 'full',
  allow: [],
  failAlloc: false,
  signals: false,
  thorough: false,
  outcomes: false,
  timed: false,
  'bounds.repeats': 3,
  'bounds.turns': 20,
  'bounds.interrupts': 2,
  'bounds.leaps': 1,
  'bounds.overrun': 64,
};

/** These take one byte each, and any other word is spelt out. So this list never changes either. */
const WORDS: readonly string[] = [
  ...['', 'none', 'fault', 'race', 'hang', 'suspect'],
  ...KINDS,
  ...['true', '"2.6.31"', '"windows"', '"voluntary"', '"none"'],
  ...Object.keys(USUAL),
];

function spell(word: string): number[] {
  if (WORDS.includes(word)) return [2 * WORDS.indexOf(word)];
  return [2 * word.length + 1, ...range(word.length).map((at) => word.charCodeAt(at))];
}

function readWord(reader: Reader): string {
  const head = reader.next();
  if (head % 2 === 0) return WORDS[head / 2];
  return reader
    .take(head >>> 1)
    .map((code) => String.fromCharCode(code))
    .join('');
}

/** The options as one list, in which a bound is `bounds.NAME`. */
export const flattened = ({ bounds = {}, ...rest }: { bounds?: object }): [string, unknown][] => [
  ...Object.entries(rest),
  ...Object.entries(bounds).map(([name, value]): [string, unknown] => [`bounds.${name}`, value]),
];

function writeOptions(config: Config): number[] {
  const unusual = flattened(config)
    .map(([name, value]) => [name, JSON.stringify(value)])
    .filter(([name, text]) => text !== undefined && text !== JSON.stringify(USUAL[name]));
  return [unusual.length, ...unusual.flat().flatMap(spell)];
}

function readOptions(reader: Reader): Config {
  const options = Object.entries(USUAL);
  try {
    for (let left = reader.next(); left > 0; left--)
      options.push([readWord(reader).toString(), JSON.parse(readWord(reader))]);
  } catch (error) {
    throw error instanceof InputError ? error : damaged(2);
  }
  const isBound = ([name]: [string, unknown]): boolean => name.startsWith('bounds.');
  const bounds = options.filter(isBound).map(([name, value]) => [name.split('.')[1], value]);
  return {
    ...Object.fromEntries(options.filter((option) => !isBound(option))),
    bounds: Object.fromEntries(bounds),
  } as unknown as Config;
}

export const MAX_MARKS = 3;

const packMark = ({ deed, times }: Mark): number => (times - 1) * DEED_HASHES + deed;
const unpackMark = (number: number): Mark => ({
  deed: number % DEED_HASHES,
  times: Math.floor(number / DEED_HASHES) + 1,
});

export function writeFormat2(recording: Format2): number[] {
  const { config, ending, kind = '', place, source, fingerprint, threads, names } = recording;
  const named = new Set<number>();
  const legs = recording.legs.flatMap(({ thread, length, choices, marks }) => {
    const isNew = !named.has(thread);
    named.add(thread);
    return [
      8 * thread + 2 * marks.length + Number(choices.length > 0),
      length,
      ...(isNew ? [names.get(thread)!] : []),
      ...(choices.length > 0 ? [choices.length, ...choices] : []),
      ...marks.map(packMark),
    ];
  });
  return [
    ...writeOptions(config),
    ...[ending, kind].flatMap(spell),
    ...[place, source, fingerprint, threads.length, ...threads],
    ...legs,
  ];
}

export function readFormat2(reader: Reader): Format2 {
  const config = readOptions(reader);
  const ending = readWord(reader) as Format2['ending'];
  const kind = (readWord(reader) || undefined) as Format2['kind'];
  const [place, source, fingerprint] = reader.take(3);
  const threads = reader.list();
  const names = new Map<number, number>();
  const legs: Leg[] = [];
  while (!reader.done) {
    const [head, length] = reader.take(2);
    const thread = head >>> 3;
    if (!names.has(thread)) names.set(thread, reader.next());
    const choices = head & 1 ? reader.list() : [];
    const marks = reader.take((head >>> 1) & MAX_MARKS).map(unpackMark);
    legs.push({ thread, length, choices, marks });
  }
  return { format: 2, config, ending, kind, place, source, fingerprint, threads, names, legs };
}
