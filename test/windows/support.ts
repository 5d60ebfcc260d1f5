import { check, windows, type CheckOptions, type CheckResult, type WindowsApi } from 'bottomhalf';
import { expect } from 'vitest';

export type Build = (k: WindowsApi) => void;

const kindsOf = ({ violations }: CheckResult): string[] =>
  [...new Set(violations.map(({ kind }) => kind))].sort();

/** Checks a scenario, and that merging steps changed nothing. */
function checked(build: Build, options: CheckOptions): CheckResult {
  const scenario = windows.scenario('test', build);
  const result = check(scenario, { all: true, ...options });
  const unreduced = check(scenario, { all: true, ...options, reduction: false });
  expect([kindsOf(result), result.outcomes]).toEqual([kindsOf(unreduced), unreduced.outcomes]);
  return result;
}

/** Every log that a correct scenario can leave, with its lines joined by commas. */
export function outcomes(build: Build, options: CheckOptions = {}): string[] {
  const result = checked(build, { ...options, outcomes: true });
  expect([result.verdict, ...result.violations.map(({ message }) => message)]).toEqual([
    'verified',
  ]);
  return result.outcomes!.map((log) => log.join(', ')).sort();
}

/** Every violation, as `kind: message`; or else the verdict. */
export function findings(build: Build, options: CheckOptions = {}): string {
  const { verdict, violations } = checked(build, options);
  return (
    violations
      .map(({ kind, message }) => `${kind}: ${message}`)
      .sort()
      .join('\n') || verdict
  );
}
