import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import {
  coverage,
  guarantees,
  guaranteesOf,
  linuxPrograms,
  linuxScenario,
  runSchedule,
  schedules,
  windowsPrograms,
  windowsScenario,
} from 'bottomhalf/properties';
import 'bottomhalf/vitest';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { documentedRows } from './documented.js';

/** Each round draws this many programs on each theme; rounds go on while a premise is unmet. */
const [PROGRAMS, MAX_ROUNDS] = [2, 12];

const LINUX_THEMES = [
  ['timer'],
  ['tasklet'],
  ['tasklet', 'softirq', 'mask'],
  ['work', 'delayed_work'],
  ['workqueue'],
  ['irq', 'spinlock'],
  ['kthread'],
  ['mutex', 'rwlock', 'completion', 'semaphore', 'wait_queue'],
] as const;

const WINDOWS_THEMES = [
  ['dpc'],
  ['dpc', 'irql', 'spinlock'],
  ['timer'],
  ['interrupt'],
  ['work'],
  ['thread', 'mutex', 'interlocked'],
  ['event'],
] as const;

const themesOf = (kernel, racy) =>
  kernel === 'windows'
    ? WINDOWS_THEMES.map((primitives) => windowsPrograms({ primitives, racy }))
    : LINUX_THEMES.map((primitives) => linuxPrograms({ primitives, racy, kernel }));

test.each(['6.12', '2.6.31', 'windows'] as const)(
  'every guarantee of %s is put to the test by generated drivers, and holds',
  (kernel) => {
    const { properties, unmet } = coverage(guaranteesOf(kernel));
    for (let round = 0; round < 2 || (round < MAX_ROUNDS && unmet().length > 0); round++) {
      const racy = round % 2 === 1;
      // A racy driver may have violations of its own, but it cannot break the kernel.
      const expectSound = (result) =>
        expect(racy ? withBrokenOnly(result) : result).toHaveNoViolation();
      for (const [theme, programs] of themesOf(kernel, racy).entries())
        fc.assert(
          fc.property(programs, schedules(), fc.nat(), (program, schedule, seed) => {
            const scenario = (kernel === 'windows' ? windowsScenario : linuxScenario)(program);
            expectSound(check(scenario, { properties, strategy: 'random', seed, runs: 25 }));
            if (round === 0) expectSound(runSchedule(scenario, schedule, { properties }));
          }),
          { seed: 100 * round + theme, numRuns: PROGRAMS },
        );
    }
    expect(unmet()).toEqual([]);
  },
);

const withBrokenOnly = (result) => ({
  ...result,
  violations: result.violations.filter(({ property }) => property),
});

test.each([
  ['linux/peer_table.fixed.c', '6.12', 'LOCK-EXCL'],
  ['litmus/wq_ordered.c', '6.12', 'WORK-ORDERED'],
  ['windows/wait_any.c', 'windows', 'W-WAIT-MULTI'],
  ['windows/heartbeat.fixed.c', 'windows', 'W-TMR-RET'],
] as const)('the guarantees hold for the C driver %s', async (file, kernel, name) => {
  const { properties, unmet } = coverage(guaranteesOf(kernel));
  const scenario = await load(join(import.meta.dirname, '../cases', file), { kernel });
  expect(check(scenario, { properties, strategy: 'random', runs: 50 })).toHaveNoViolation();
  expect(unmet()).not.toContain(name);
});

test('the documented guarantees are the ones that are checked', () => {
  expect(documentedRows().filter(({ holds }) => holds)).toEqual(
    Object.values(guarantees).map(({ name, kernels, statement }) => ({
      name,
      kernels,
      holds: true,
      statement,
    })),
  );
});
