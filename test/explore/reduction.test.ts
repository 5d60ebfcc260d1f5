import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cpuCounts, kindsOf, PLATFORMS, runs } from '../support/generated.js';

const summary = (result) => ({
  verdict: result.verdict,
  kinds: kindsOf(result),
  outcomes: result.outcomes,
});

describe.each(PLATFORMS)('generated %s programs', (_, generated) => {
  test('have the same kinds and outcomes with and without reduction', () => {
    const seen = { smaller: 0, violating: 0 };
    const agree = ({ scenario, preempt }, cpus, outcomes) => {
      const options = { cpus, preempt, outcomes, all: true };
      const full = check(scenario, { ...options, reduction: false, maxStates: 6_000 });
      fc.pre(full.reason === undefined);
      const reduced = check(scenario, options);
      expect(summary(reduced)).toEqual(summary(full));
      seen.smaller += Number(reduced.stats.states < full.stats.states);
      seen.violating += Number(full.verdict === 'violation');
    };
    fc.assert(
      fc.property(generated({ racy: true }), cpuCounts(1, 2, 2), fc.boolean(), agree),
      runs(60),
    );
    expect(seen.smaller).toBeGreaterThan(30);
    expect(seen.violating).toBeGreaterThan(2);
  });

  test('have the same kinds and outcomes with and without renaming CPUs', () => {
    let smaller = 0;
    const agree = ({ scenario }, cpus) => {
      const options = { cpus, outcomes: true, all: true };
      const plain = check(scenario, { ...options, symmetryFrom: Infinity, maxStates: 6_000 });
      fc.pre(plain.reason === undefined);
      const renamed = check(scenario, { ...options, symmetryFrom: 0 });
      expect(summary(renamed)).toEqual(summary(plain));
      smaller += Number(renamed.stats.states < plain.stats.states);
    };
    fc.assert(fc.property(generated({ racy: true }), cpuCounts(2, 3), agree), runs(30));
    expect(smaller).toBeGreaterThan(3);
  });
});

const cases = join(import.meta.dirname, '../cases');
const files = readdirSync(cases, { recursive: true }).filter((file) => file.endsWith('.c'));

test.each(files)('%s has the same kinds and outcomes with and without reduction', async (file) => {
  const scenario = await load(join(cases, file), {
    kernel: file.includes('clock_gate') ? '2.6.31' : undefined,
  });
  const options = { all: true, outcomes: true };
  expect(summary(check(scenario, { ...options, symmetryFrom: 0 }))).toEqual(
    summary(check(scenario, { ...options, reduction: false })),
  );
});
