/** The modular search against searches of the whole, on generated programs. */
import { check } from 'bottomhalf';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Partition } from '../../src/explore/modular/partition.js';
import { cpuCounts, PLATFORMS, runs } from '../support/generated.js';
import { checkModularly } from '../support/modular.js';
import { PARTED } from '../support/parts.js';

const bounds = { repeats: 1, interrupts: 1 };

afterEach(() => vi.restoreAllMocks());

const summary = ({ verdict, violations, outcomes }) => ({
  verdict,
  findings: [...new Set(violations.map(({ kind, site }) => `${kind} ${site?.line}`))].sort(),
  outcomes,
});

/** Holds the reduced search against one with no reduction. Gives what it saw. */
function compare(programs, scenarioOf, parameters) {
  const seen = { programs: 0, byParts: 0, violating: 0 };
  const agree = (program, cpus) => {
    const [scenario, options] = [scenarioOf(program), { cpus, bounds, all: true }];
    const full = check(scenario, { ...options, reduction: false, maxStates: 15_000 });
    fc.pre(full.reason === undefined);
    const reduced = checkModularly(scenario, options);
    expect(summary(reduced)).toEqual(summary(full));
    seen.programs++;
    seen.byParts += Number(reduced.byParts);
    seen.violating += Number(full.verdict === 'violation');
  };
  fc.assert(fc.property(programs, cpuCounts(1, 2, 2, 3), agree), {
    ...parameters,
    endOnFailure: true,
  });
  if (process.env.FUZZ) console.log(seen);
  return seen;
}

describe.each(PARTED)('generated %s drivers of several parts', (_, drivers, scenarioOf) => {
  test('have the same findings with and without reduction', () => {
    const seen = compare(drivers, scenarioOf, runs(12));
    expect(seen.byParts).toBeGreaterThan(1);
    expect(seen.violating).toBeGreaterThan(1);
  }, 0);

  test('do not, once a read no longer conflicts with a write', () => {
    vi.spyOn(Partition.prototype, 'conflicts').mockImplementation(
      (one, other) => one === 'write' && other === 'write',
    );
    const meeting = drivers.filter(
      ({ meeting, parts }) =>
        meeting === 'message' &&
        parts.every(
          ({ source, mistake, sink }) =>
            mistake === 'none' && (sink ? sink === 'none' : source === 'init'),
        ),
    );
    const disagreement = expect.objectContaining({
      cause: expect.objectContaining({ name: 'AssertionError' }),
    });
    expect(() => compare(meeting, scenarioOf, { numRuns: 30, seed: 1 })).toThrow(disagreement);
  });
});

test.each(PLATFORMS)(
  'generated %s programs have the same verdict by parts',
  (_, generated) => {
    let byParts = 0;
    const agree = ({ scenario }, cpus) => {
      const options = { cpus, bounds, maxStates: 30_000 };
      const modular = checkModularly(scenario, options);
      if (!modular.byParts) return;
      byParts++;
      expect(check(scenario, { ...options, modularFrom: Infinity }).violations).toEqual([]);
    };
    fc.assert(fc.property(generated({ racy: true }), cpuCounts(1, 2, 3), agree), runs(30));
    if (process.env.FUZZ) console.log({ byParts });
    expect(byParts).toBeGreaterThan(3);
  },
  0,
);
