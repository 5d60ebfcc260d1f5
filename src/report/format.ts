/** Results as text. */
import { formatSite } from '../engine/errors.js';
import { refuseUnknownOptions } from '../engine/options.js';
import { memo } from '../engine/values.js';
import { groupByCause } from './causes.js';
import { diagram } from './diagram.js';
import { shortPaths } from './paths.js';
import type { CheckResult, ReportedViolation, RunResult } from './results.js';
import { grouped, painter, printable, shellWord, WIDTH, wrap } from './text.js';

export interface FormatOptions {
  readonly color?: boolean;
  /** Show the kernel's inner steps. */
  readonly verbose?: boolean;
  /** The file and any options that `bottomhalf replay` needs. Without it, the library call is shown. */
  readonly command?: readonly string[];
}

const MAX_OUTCOMES = 100;
const SEQUENTIAL = 'memory is sequentially consistent';

const say = (text: string, indent = ''): string[] =>
  wrap(indent + shortPaths(text), WIDTH, `${indent}  `);
const plural = (count: number, noun: string): string =>
  `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

function replayLines(token: string, command: readonly string[] | undefined): string[] {
  if (!command) return [`Replay: replay(scenario, '${token}')`];
  const words = ['bottomhalf', 'replay', ...command].map((word) => printable(shellWord(word)));
  const line = `Replay: ${words.join(' ')}`;
  if (line.length + token.length < WIDTH) return [`${line} ${token}`];
  // A shell joins lines that end in a backslash.
  return [
    `${line} \\`,
    ...token
      .match(new RegExp(`.{1,${WIDTH - 1}}`, 'g'))!
      .map((part, at, all) => (at < all.length - 1 ? `${part}\\` : part)),
  ];
}

function violationLines(
  violation: ReportedViolation,
  { color = false, verbose = false, command }: FormatOptions,
): string[] {
  const paint = painter(color);
  const { kind, message, site, hint, trace, replay } = violation;
  return [
    ...say(`${kind}: ${message}`).map((line) => paint('red', line)),
    ...(site ? say(`at ${formatSite({ file: site.file, line: site.line })}`, '  ') : []),
    '',
    ...diagram(trace, paint, verbose),
    '',
    ...(hint ? say(hint) : []),
    ...replayLines(replay, command),
    '',
  ];
}

/** The worst violation in full, and a line for each other kind that has the same cause. */
function causeLines(group: readonly ReportedViolation[], options: FormatOptions): string[] {
  if (group.length === 1 || options.verbose)
    return group.flatMap((violation) => violationLines(violation, options));
  const [worst, ...others] = group;
  const byKind = new Map<string, ReportedViolation[]>();
  for (const other of others) memo(byKind, other.kind, () => []).push(other);
  const listed = [...byKind].flatMap(([kind, [{ message, site }, ...more]]) => {
    const where = site ? `, at ${formatSite({ file: site.file, line: site.line })}` : '';
    return say(
      `- ${kind}: ${message}${where}${more.length > 0 ? `; and ${more.length} more` : ''}`,
      '  ',
    );
  });
  return [
    ...violationLines(worst, options),
    `The same cause leads to ${others.length} more, which --verbose shows in full:`,
    ...listed,
    '',
  ];
}

/** A line for each option, with what it would try. */
function notTriedLines({ notTried }: CheckResult): string[] {
  const byOption = new Map<string, string[]>();
  for (const { what, option } of notTried) memo(byOption, option, () => []).push(what);
  const lines = [...byOption].flatMap(([option, all]) =>
    say(`- ${all.join('; ')} (${option})`, '    '),
  );
  return lines.length > 0 ? ['  Not tried:', ...lines] : [];
}

export function machineOf({ kernel, cpus }: CheckResult | RunResult): string {
  return `${kernel === 'windows' ? 'Windows' : `Linux ${kernel}`}, ${plural(cpus, 'CPU')}`;
}

function outcomeLines(outcomes: NonNullable<CheckResult['outcomes']>): string[] {
  const listed = outcomes
    .slice(0, MAX_OUTCOMES)
    .flatMap((log) => say(`- ${log.length > 0 ? log.join(' | ') : '(nothing)'}`, '  '));
  const more = outcomes.length > MAX_OUTCOMES ? ['  ... --json lists them all'] : [];
  return [`  ${plural(outcomes.length, 'outcome')}:`, ...listed, ...more];
}

function checkLines(result: CheckResult, options: FormatOptions): string[] {
  const { verdict, violations, stats, reason } = result;
  const paint = painter(options.color ?? false);
  const preempt = result.kernel === 'windows' ? '' : `, pre-emption ${result.preempt}`;
  const groups = groupByCause(violations);
  const causes = groups.length < violations.length ? `${plural(groups.length, 'cause')} of ` : '';
  const headline =
    verdict === 'violation' ? causes + plural(violations.length, 'violation') : verdict;
  const lines = [
    ...groups.flatMap((group) => causeLines(group, options)),
    ...say(`${headline}: ${result.scenario} (${machineOf(result)}${preempt})`).map((line) =>
      paint(
        ({ verified: 'green', violation: 'red', inconclusive: 'yellow' } as const)[verdict],
        line,
      ),
    ),
    ...(reason ? say(`Not complete: ${reason}.`, '  ') : []),
    `  Explored ${plural(stats.states, 'state')} and ${plural(stats.transitions, 'transition')} in ${stats.seconds.toFixed(2)} s.`,
  ];
  if (verdict !== 'violation') {
    const reached = result.boundsReached.map(
      ({ bound, limit, what }) => `${what} (${bound}=${limit})`,
    );
    lines.push(...say(`Bounds reached: ${reached.join(', ') || 'none'}.`, '  '));
    if (result.unreached.length > 0)
      lines.push(
        ...say(`Never ran: ${result.unreached.map((name) => `${name}()`).join(', ')}.`, '  '),
      );
    const assumed = new Set([SEQUENTIAL, ...result.assumptions]);
    lines.push(...say(`Assumed: ${[...assumed].join('; ')}.`, '  '), ...notTriedLines(result));
  }
  return result.outcomes ? [...lines, ...outcomeLines(result.outcomes)] : lines;
}

function runLines(result: RunResult, options: FormatOptions): string[] {
  const log = result.log.flatMap(({ seconds, text }) =>
    text.split('\n').map((line) => `[${seconds.toFixed(6).padStart(12)}] ${printable(line)}`),
  );
  const steps =
    options.verbose && result.violations.length === 0
      ? [...diagram(result.trace, painter(options.color ?? false), true), '']
      : [];
  const ending = {
    completed: 'this one schedule ran to its end',
    violation: 'this schedule ends in a violation',
    cut: 'this one schedule was cut at its bounds',
  }[result.status];
  return [
    ...log,
    ...(log.length > 0 ? [''] : []),
    ...steps,
    ...result.violations.flatMap((violation) => violationLines(violation, options)),
    ...say(`${result.scenario} (${machineOf(result)}): ${ending}.`),
    ...(result.partialMatch ? say(`Matched only in part: ${result.partialMatch}.`, '  ') : []).map(
      (line) => painter(options.color ?? false)('yellow', line),
    ),
  ];
}

/** The report that the command line prints. */
export function format(result: CheckResult | RunResult, options: FormatOptions = {}): string {
  refuseUnknownOptions('format', options);
  return ('verdict' in result ? checkLines(result, options) : runLines(result, options)).join('\n');
}
