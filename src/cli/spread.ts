/** Splits the work of `check` among machines and threads: by file, or by run when sampling. */
import { InvalidArgumentError } from 'commander';
import { findings } from '../report/causes.js';
import type { CheckResult } from '../report/results.js';
import { keyOf, range } from '../engine/values.js';
import type { CheckFlags } from './options.js';

/** `index` counts from 0. */
export type Shard = { readonly index: number; readonly count: number };

export function parseShard(text: string): Shard {
  const [, number, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).map(Number);
  if (!(number >= 1 && number <= count))
    throw new InvalidArgumentError('Write it as I/N, with I from 1 to N.');
  return { index: number - 1, count };
}

/** This shard's files, each with the flags of the parts that it is checked in. */
export function plan(
  files: string[],
  flags: CheckFlags,
  { index, count }: Shard,
  jobs: number,
): [string, CheckFlags[]][] {
  if ((flags.strategy ?? 'exhaustive') === 'exhaustive')
    return files.filter((_, at) => at % count === index).map((file) => [file, [flags]]);
  const parts = range(jobs).map((job) => ({
    ...flags,
    share: { first: index + job * count, stride: jobs * count },
  }));
  return files.map((file) => [file, parts]);
}

const SAMPLED = /(\d+) schedules? (?:was|were)/;

const union = <T>(lists: readonly (readonly T[])[]): T[] => [
  ...new Map(lists.flat().map((item) => [keyOf(item), item])).values(),
];

/** One result from those of several shares of a file's sampled runs. */
export function combine(parts: readonly CheckResult[], all = false): CheckResult {
  const [first] = parts;
  if (parts.length === 1) return first;
  const each = <T>(pick: (part: CheckResult) => T): T[] => parts.map(pick);
  const total = (pick: (part: CheckResult) => number): number => each(pick).reduce((a, b) => a + b);
  const found = findings(
    parts.flatMap(({ violations }) => violations),
    all,
  );
  const sampled = total(({ reason = '' }) => Number(SAMPLED.exec(reason)?.[1] ?? 0));
  const [reason] = each((part) => part.reason ?? '').sort((a, b) => b.length - a.length);
  return {
    ...first,
    verdict: found.violations.length > 0 ? 'violation' : 'inconclusive',
    reason: reason.replace(SAMPLED, sampled === 1 ? '1 schedule was' : `${sampled} schedules were`),
    ...found,
    ...(first.outcomes && { outcomes: union(each(({ outcomes }) => outcomes!)).sort() }),
    boundsReached: union(each(({ boundsReached }) => boundsReached)),
    assumptions: union(each(({ assumptions }) => assumptions)),
    notTried: union(each(({ notTried }) => notTried)),
    unreached: first.unreached.filter((name) =>
      parts.every(({ unreached }) => unreached.includes(name)),
    ),
    stats: {
      states: total(({ stats }) => stats.states),
      transitions: total(({ stats }) => stats.transitions),
      seconds: Math.max(...each(({ stats }) => stats.seconds)),
      bytes: total(({ stats }) => stats.bytes),
    },
  };
}
