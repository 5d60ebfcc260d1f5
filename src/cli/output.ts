/** What the command line prints, and its exit status. */
import { format } from '../report/format.js';
import { shortPaths } from '../report/paths.js';
import type { CheckResult, RunResult } from '../report/results.js';
import { printable } from '../report/text.js';
import { InputError } from '../engine/errors.js';
import { formatOptions, type SharedFlags } from './options.js';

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

export function messageOf(error: unknown, file?: string): string {
  const { message = String(error) } = Object(error) as Partial<Error>;
  if (!(error instanceof InputError))
    return `${file ? `${file}: ` : ''}internal error, please report it: ${message}`;
  return file && !error.site && !message.includes(file) ? `${file}: ${message}` : message;
}

export function printError(message: string): void {
  console.error(`bottomhalf: ${shortPaths(message).split('\n').map(printable).join('\n')}`);
  setStatus(EXIT.error);
}
