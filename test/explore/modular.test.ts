import { join } from 'node:path';
import { check, linux, load } from 'bottomhalf';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Partition } from '../../src/explore/modular/partition.js';
import { ModularSearch } from '../../src/explore/modular/search.js';
import { cpuCounts, PLATFORMS, runs } from '../support/generated.js';
import { PARTED } from '../support/parts.js';

const bounds = { repeats: 1, interrupts: 1 };

afterEach(() => vi.restoreAllMocks());

/** Checks with the modular search first, and tells why that gave up, if it did. */
function checkModularly(scenario, options) {
  const advance = vi.spyOn(ModularSearch.prototype, 'advance');
  const result = check(scenario, { ...options, modularFrom: 0 });
  const search = advance.mock.contexts.at(-1);
  advance.mockRestore();
  return { ...result, byParts: search?.verified === true, obstacle: search?.obstacle };
}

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
    const full = check(scenario, { ...options, reduction: false, maxStates: 30_000 });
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
        parts.every(({ mistake, sink = 'none' }) => mistake === 'none' && sink === 'none'),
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

describe('what only real CPUs can show is left to them', () => {
  const timerAnd = (inTimer, inExit) =>
    linux.scenario('nesting', (k) => {
      const shared = { lock: k.spinlock('lock'), flag: k.shared('flag', 0) };
      const timer = k.timer('tick', function* () {
        yield* inTimer(k, shared);
      });
      k.module_init(function* () {
        yield* k.mod_timer(timer, 1);
      });
      k.module_exit(function* () {
        yield* inExit(k, shared);
        yield* k.del_timer_sync(timer);
      });
    });
  function* lockAndUnlock(k, { lock }) {
    yield* k.spin_lock(lock);
    yield* k.spin_unlock(lock);
  }
  function* poll(_, { flag }) {
    while (!(yield* flag.readOnce()));
  }
  function* askForCpu(k) {
    yield* k.assert((yield* k.smp_processor_id()) !== 1);
  }
  const set = (_, { flag }) => flag.writeOnce(1);

  test.each([
    ['a thread waits on its CPU', lockAndUnlock, lockAndUnlock, 2, 'deadlock'],
    ['a thread polls on its CPU', poll, set, 1, 'livelock'],
    ['a call depends on which CPU makes it', askForCpu, set, 2, 'assertion'],
  ])('%s', (obstacle, inTimer, inExit, cpus, kind) => {
    const result = checkModularly(timerAnd(inTimer, inExit), { cpus });
    expect([result.obstacle, result.violations[0].kind]).toEqual([obstacle, kind]);
  });

  test.each([
    ['the exit', 1, [false, 'violation']],
    ['the exit', 2, [true, 'verified']],
    ['a work item', 2, [false, 'violation']],
  ])('%s kills a tasklet that schedules itself, on %i CPUs', (killer, cpus, expected) => {
    const scenario = linux.scenario('kill', (k) => {
      const tasklet = k.tasklet('again', function* () {
        yield* k.tasklet_schedule(tasklet);
      });
      const work = k.work('kill', function* () {
        yield* k.tasklet_kill(tasklet);
      });
      k.module_init(function* () {
        yield* k.tasklet_schedule(tasklet);
      });
      k.module_exit(function* () {
        if (killer === 'the exit') return yield* k.tasklet_kill(tasklet);
        yield* k.schedule_work(work);
        yield* k.flush_work(work);
      });
    });
    const { byParts, verdict } = checkModularly(scenario, { cpus, bounds });
    expect([byParts, verdict]).toEqual(expected);
  });
});

const workload = (name, ...define) => load(join(import.meta.dirname, '../bench', name), { define });

test.each(['ports.c', 'one-shots.c', 'irqs.c', 'pollers.c'])(
  '%s costs the sum of its parts',
  async (name) => {
    const [two, four] = [await workload(name, 'N=2'), await workload(name, 'N=4')].map((scenario) =>
      checkModularly(scenario, { bounds: { repeats: 2, interrupts: 2 } }),
    );
    expect([two.byParts, four.byParts]).toEqual([true, true]);
    expect(four.stats.states).toBeLessThan(3 * two.stats.states);
  },
);

test('a bug in one part of many is found', async () => {
  const { violations } = check(await workload('ports.c', 'N=6', 'FORGET'));
  expect(['run-after-unload', 'active-object', 'use-after-free']).toContain(violations[0].kind);
});
