/** Matchers on scenarios and results. They need nothing of vitest but its calling convention. */
import { VIOLATION_KINDS, type ViolationKind } from '../../machines/core/protocol.js';
import { check, type CheckOptions } from '../library/check.js';
import { format } from '../report/format.js';
import type { CheckResult, RunResult } from '../report/results.js';
import { oneOf } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import type { Scenario } from '../engine/program.js';

/** Each is the log of a run: its lines, or its only line. */
export type Outcomes = readonly (string | readonly string[])[];

interface Verdict {
  readonly pass: boolean;
  readonly message: () => string;
}

interface Assertion {
  readonly isNot: boolean;
}

function reportOf(result: CheckResult | RunResult, options: CheckOptions = {}): string {
  const repeated = (['machines', 'properties'] as const).filter((name) => options[name]);
  const advice = result.violations.length > 0 && repeated.length > 0;
  return `${format(result)}${advice ? `\nGive replay() the same ${repeated.join(' and ')}.` : ''}`;
}

/** Where `pass` is undefined the search could not tell, which fails with or without `.not`. */
function verdict(
  { isNot }: Assertion,
  pass: boolean | undefined,
  claim: string,
  report: () => string,
): Verdict {
  const doubt = pass === undefined ? ', but the search could not tell' : '';
  return {
    pass: pass ?? isNot,
    message: () => `expected the scenario ${isNot ? 'not ' : ''}to ${claim}${doubt}\n\n${report()}`,
  };
}

export function toVerify(this: Assertion, scenario: Scenario, options?: CheckOptions): Verdict {
  const result = check(scenario, options);
  const pass = result.verdict === 'inconclusive' ? undefined : result.verdict === 'verified';
  return verdict(this, pass, 'verify', () => reportOf(result, options));
}

export function toViolate(
  this: Assertion,
  scenario: Scenario,
  kind: ViolationKind,
  options?: CheckOptions,
): Verdict {
  oneOf('a kind', kind, VIOLATION_KINDS);
  const shows = ({ violations }: CheckResult): boolean =>
    violations.some((violation) => violation.kind === kind);
  let result = check(scenario, options);
  // The first violation may hide the one that is meant.
  if (result.verdict === 'violation' && !shows(result))
    result = check(scenario, { ...options, all: true });
  const pass = shows(result) || (result.reason === undefined ? false : undefined);
  return verdict(this, pass, `have a ${kind} violation`, () => reportOf(result, options));
}

export function toHaveOutcomes(
  this: Assertion,
  scenario: Scenario,
  outcomes: Outcomes,
  options?: CheckOptions,
): Verdict {
  const result = check(scenario, { ...options, outcomes: true });
  const [actual, expected] = [result.outcomes!, outcomes].map((logs) =>
    [...new Set(logs.map((log) => JSON.stringify([log].flat())))].sort(),
  );
  const listed = (label: string, logs: string[], others: string[]): string[] =>
    logs.filter((log) => !others.includes(log)).map((log) => `${label}: ${log}\n`);
  const differences = [
    ...listed('Unexpected', actual, expected),
    ...listed('Missing', expected, actual),
  ];
  const pass = result.verdict === 'verified' ? differences.length === 0 : undefined;
  const report = (): string => differences.join('') + reportOf(result, options);
  return verdict(this, pass, 'have exactly these outcomes', report);
}

export function toHaveNoViolation(this: Assertion, result: CheckResult | RunResult): Verdict {
  if (!Array.isArray(result?.violations))
    throw new InputError('toHaveNoViolation() takes a result; for a scenario, use toVerify()');
  return verdict(this, result.violations.length === 0, 'show no violation', () => format(result));
}
