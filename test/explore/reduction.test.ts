import { check } from 'bottomhalf';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CASES } from '../support/cases.js';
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
    fc.assert(fc.property(generated({ racy: true }), cpuCounts(2, 3), agree), runs(45));
    expect(smaller).toBeGreaterThan(3);
  });
});

// The bounds are given, because how far a search looks past its own depends on what it costs.
const bounds = { repeats: 3, interrupts: 2 };

test('the cases have the same kinds and outcomes with and without reduction', async () => {
  const drivers = CASES.filter(({ role }) => role !== 'input');
  let compared = 0;
  for (const { path, load, options } of drivers) {
    const [scenario, all] = [await load(), { ...options, bounds, all: true, outcomes: true }];
    const full = check(scenario, { ...all, reduction: false, maxStates: 100_000 });
    if (full.reason?.includes('its limit')) continue;
    compared++;
    expect(summary(check(scenario, { ...all, symmetryFrom: 0 })), path).toEqual(summary(full));
    const byParts = check(scenario, { ...all, outcomes: false, all: false, modularFrom: 0 });
    expect(byParts.verdict, path).toBe(full.verdict);
  }
  expect(compared).toBeGreaterThan(0.9 * drivers.length);
}, 0);
