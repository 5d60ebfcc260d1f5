/** What the command line prints, and its exit status. */
import { format } from '../report/format.js';
import { shortPaths } from '../report/paths.js';
import type { CheckResult, RunResult } from '../report/results.js';
import { grouped, painter, printable } from '../report/text.js';
import { formatOptions, type SharedFlags } from './options.js';
import type { Abandoned } from './supervisor.js';

export const EXIT = {
  verified: 0,
  completed: 0,
  cut: 0,
  violation: 1,
  error: 2,
  inconclusive: 3,
} as const;

/** Of several files, the status that comes first here is the command's. */
const GRAVITY = [EXIT.error, EXIT.violation, EXIT.inconclusive, EXIT.verified];

function setStatus(status: number): void {
  process.exitCode = GRAVITY.find((code) => code === status || code === process.exitCode);
}

function json(file: string, result: CheckResult | RunResult, verbose = false): string {
  return JSON.stringify({ file, ...result, events: undefined }, (field, value: unknown) => {
    if (field === 'eventIndex') return undefined;
    return field === 'rows' && !verbose
      ? (value as { type: string }[]).filter(({ type }) => type !== 'inner')
      : value;
  });
}

export function printResult(
  file: string,
  result: CheckResult | RunResult,
  flags: SharedFlags,
): void {
  console.log(
    flags.json ? json(file, result, flags.verbose) : format(result, formatOptions(file, flags)),
  );
  setStatus(EXIT['verdict' in result ? result.verdict : result.status]);
}

/** The driver may not even have been read, so nothing is said of its kernel or its bounds. */
export function printAbandoned(file: string, known: Abandoned, flags: SharedFlags): void {
  const { abandoned: reason, states, seconds } = known;
  const lists = { violations: [], boundsReached: [], unreached: [], assumptions: [], notTried: [] };
  const stats = { states, transitions: 0, seconds, bytes: 0 };
  const paint = painter(formatOptions(file, flags).color ?? false);
  console.log(
    flags.json
      ? JSON.stringify({ file, verdict: 'inconclusive', reason, ...lists, stats })
      : `${paint('yellow', 'inconclusive')}: ${printable(file)}\n` +
          `  Explored ${grouped(states)} states in ${seconds.toFixed(2)} s.\n` +
          `  Not complete: ${reason}.`,
  );
  setStatus(EXIT.inconclusive);
}

export function printError(message: string): void {
  console.error(`bottomhalf: ${shortPaths(message).split('\n').map(printable).join('\n')}`);
  setStatus(EXIT.error);
}
