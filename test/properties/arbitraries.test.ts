import { check, run } from 'bottomhalf';
import { linuxMachines } from 'bottomhalf/machines';
import {
  guarantees,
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
import { statementsOf } from '../../properties/programs/grammar.js';
import { chatter, teardown } from './drivers.js';

test.each([
  ['Linux', linuxPrograms({ maxCalls: 2 }).map(linuxScenario)],
  ['Windows', windowsPrograms({ maxCalls: 2 }).map(windowsScenario)],
])('no schedule of a generated %s driver has a violation', (_, scenarios) => {
  for (const scenario of fc.sample(scenarios, { seed: 1, numRuns: 15 }))
    expect(check(scenario, { maxStates: 2000 })).toHaveNoViolation();
});

test('programs keep to the primitives and the kernel that are asked for', () => {
  const programs = fc.sample(linuxPrograms({ primitives: ['timer'], kernel: '2.6.31' }), {
    seed: 1,
  });
  const calls = programs.flatMap(statementsOf).map(({ call }) => call);
  expect(calls.filter((call) => !/timer/.test(call) || /shutdown/.test(call))).toEqual([]);
  expect(calls).toContain('del_timer_sync');
  expect(() => linuxPrograms({ primitives: ['dpc' as never] })).toThrow(/must be one of timer/);
});

test('the empty schedule is the natural one', () => {
  expect(runSchedule(chatter, []).replay).toBe(run(chatter).replay);
});

test('a failing schedule shrinks to a few switches, and its seed and path find it again', () => {
  const survives = fc.property(schedules({ maxSteps: 8 }), (schedule) => {
    expect(runSchedule(teardown('del_timer'), schedule)).toHaveNoViolation();
  });
  const { counterexample, counterexamplePath, errorInstance } = fc.check(survives, { seed: 1 });
  expect(counterexample![0].length).toBeLessThanOrEqual(2);
  expect(String(errorInstance)).toMatch(/use-after-free.*CPU 0.*CPU 1.*<-- here/s);
  const again = fc.check(survives, { seed: 1, path: counterexamplePath!, endOnFailure: true });
  expect(again).toMatchObject({ numRuns: 1, counterexample });
});

test('a failing program shrinks to a few calls', () => {
  const machines = {
    timer: linuxMachines.timer.provide({ guards: { isRunningTimer: () => false } }),
  };
  const properties = [guarantees['TIMER-SYNC']];
  const holds = fc.property(linuxPrograms({ primitives: ['timer'] }), (program) => {
    expect(
      check(linuxScenario(program), { machines, properties, maxStates: 300 }),
    ).toHaveNoViolation();
  });
  const { counterexample } = fc.check(holds, { seed: 1 });
  expect(statementsOf(counterexample![0]).length).toBeLessThanOrEqual(3);
});
