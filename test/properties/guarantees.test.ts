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
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashText } from '../../src/engine/values.js';
import { documentedRows } from './documented.js';

/** A theme gets more programs, up to the most, while a premise of its guarantees is unmet. */
const [LEAST_PROGRAMS, MOST_PROGRAMS] = [3, 60];

const LINUX_THEMES = [
  [/^TIMER/, 'timer'],
  [/^TASKLET/, 'tasklet'],
  [/^(SOFTIRQ|BH)/, 'tasklet', 'softirq', 'mask'],
  [/^WORK-(ONCE|CLEAR|NON|FLUSH-ONE|CANCEL|DISABLE)/, 'work', 'delayed_work'],
  [/^WORK-(ORDERED|CPU|FLUSH$|DRAIN)/, 'workqueue'],
  [/^IRQ-/, 'irq', 'spinlock'],
  [/^KTHREAD/, 'kthread'],
  [/^WAIT/, 'wait_queue'],
  [/^(SYNC|LOCK)/, 'mutex', 'rwlock', 'completion', 'semaphore'],
  [/^HRTIMER/, 'hrtimer', 'mask'],
  [/^IRQWORK/, 'irq_work'],
  [/^KWORKER/, 'kthread_worker'],
  [/^RCU/, 'rcu'],
  [/^SRCU/, 'srcu'],
  [/^(RWSEM|SEQ)/, 'rwsem', 'seqlock'],
] as const;

const WINDOWS_THEMES = [
  [/^W-DPC/, 'dpc'],
  [/^W-(IRQL|LOCK)/, 'dpc', 'irql', 'spinlock'],
  [/^W-TMR/, 'timer'],
  [/^W-ISR/, 'interrupt'],
  [/^W-WORK/, 'work'],
  [/^W-(THR|MUTEX|ATOMIC)/, 'thread', 'mutex', 'interlocked'],
  [/^W-(SIGNAL|WAIT)/, 'event'],
] as const;

const driversOf = (kernel, options) =>
  kernel === 'windows' ? windowsPrograms(options) : linuxPrograms({ ...options, kernel });

test.each(['6.12', '2.6.31', 'windows'] as const)(
  'every guarantee of %s is put to the test by generated drivers, and holds',
  (kernel) => {
    const { properties: all, unmet } = coverage(guaranteesOf(kernel));
    for (const [names, ...primitives] of kernel === 'windows' ? WINDOWS_THEMES : LINUX_THEMES) {
      const own = all.filter(({ name }) => names.test(name));
      if (own.length === 0) continue;
      const wanting = () => unmet().some((name) => names.test(name));
      for (let n = 0; n < LEAST_PROGRAMS || (n < MOST_PROGRAMS && wanting()); n++) {
        const racy = n % 2 === 1;
        // Each watcher costs time, so only a theme's first program is held to them all.
        const properties = n === 0 ? all : own;
        // A racy driver may have violations of its own, but it cannot break the kernel.
        const expectSound = (result) =>
          expect(racy ? withBrokenOnly(result) : result).toHaveNoViolation();
        const programs = driversOf(kernel, { primitives, racy });
        fc.assert(
          fc.property(programs, schedules(), fc.nat(), (program, schedule, seed) => {
            const scenario = (kernel === 'windows' ? windowsScenario : linuxScenario)(program);
            expectSound(check(scenario, { properties, strategy: 'random', seed, runs: 25 }));
            if (n === 0) expectSound(runSchedule(scenario, schedule, { properties }));
          }),
          { seed: hashText(`${primitives} ${n}`), numRuns: 1 },
        );
      }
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
  const documented = documentedRows().filter(({ holds }) => holds);
  const checked = Object.values(guarantees).map(({ name, kernels, statement }) => ({
    name,
    kernels,
    holds: true,
    statement,
  }));
  expect(new Set(documented)).toEqual(new Set(checked));
});
