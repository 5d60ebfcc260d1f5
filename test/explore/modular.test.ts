import { join } from 'node:path';
import { check, linux, load, windows } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { checkModularly } from '../support/modular.js';

const bounds = { repeats: 1, interrupts: 1 };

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

  test('a DPC that queues itself keeps the load from ever going on', () => {
    const scenario = windows.scenario('hog', (k) => {
      const stop = k.shared('stop', false);
      const dpc = k.dpc('again', function* () {
        if (!(yield* stop.readOnce())) yield* k.KeInsertQueueDpc(dpc);
      });
      k.DriverEntry(function* () {
        yield* k.KeInsertQueueDpc(dpc);
      });
      k.DriverUnload(function* () {
        yield* stop.writeOnce(true);
        yield* k.KeFlushQueuedDpcs();
      });
    });
    const { byParts, violations } = checkModularly(scenario, { bounds });
    expect([byParts, violations[0]?.kind]).toEqual([false, 'livelock']);
  });
});

const workload = (name, ...define) => load(join(import.meta.dirname, '../bench', name), { define });

test.each(['ports.c', 'one-shots.c', 'irqs.c', 'pollers.c'])(
  '%s costs the sum of its parts',
  async (name) => {
    const [two, four] = [await workload(name, 'N=2'), await workload(name, 'N=4')].map((scenario) =>
      checkModularly(scenario, { bounds: { repeats: 1, interrupts: 2 } }),
    );
    expect([two.byParts, four.byParts]).toEqual([true, true]);
    expect(four.stats.states).toBeLessThan(3 * two.stats.states);
  },
);

test('a bug in one part of many is found', async () => {
  const { violations } = check(await workload('ports.c', 'N=6', 'FORGET'));
  expect(['run-after-unload', 'active-object', 'use-after-free']).toContain(violations[0].kind);
});
