/** Reads format 1, which numbered things by their place in the lists below. They never change. */
import type { Config } from '../../../engine/config.js';
import type { Reader } from '../numbers.js';
import type { Format1, Leg } from '../recording.js';

const KERNELS = ['6.12', '2.6.31', 'windows'] as const;
const PREEMPTIONS = ['full', 'voluntary', 'none'] as const;
const ENDINGS = ['none', 'fault', 'race', 'hang', 'suspect'] as const;
const BOUNDS = ['repeats', 'interrupts', 'leaps', 'overrun', 'turns'] as const;
const SWITCHES = ['failAlloc', 'signals', 'outcomes', 'timed'] as const;

export const KINDS = [
  'use-after-free',
  'double-free',
  'null-dereference',
  'out-of-bounds',
  'active-object',
  'run-after-unload',
  'deadlock',
  'livelock',
  'sleep-in-atomic',
  'api-misuse',
  'data-race',
  'assertion',
  'leak',
] as const;

export function readFormat1(reader: Reader): Format1 {
  const [kinds, machine, allowed] = reader.take(3);
  const config = {
    kernel: KERNELS[kinds & 3],
    preempt: PREEMPTIONS[(kinds >> 2) & 3],
    cpus: machine & 15,
    allow: KINDS.filter((_, at) => allowed & (1 << at)),
    bounds: Object.fromEntries(BOUNDS.map((name) => [name, reader.next()])),
    ...Object.fromEntries(SWITCHES.map((name, at) => [name, Boolean(machine & (16 << at))])),
    thorough: false,
  } as unknown as Config;
  const fingerprint = reader.next();
  const threads = reader.list();
  const legs: Leg[] = [];
  while (!reader.done) {
    const [head, length] = reader.take(2);
    legs.push({ thread: head >> 1, length, choices: head & 1 ? reader.list() : [], marks: [] });
  }
  return { format: 1, config, ending: ENDINGS[kinds >> 4], threads, legs, fingerprint };
}
