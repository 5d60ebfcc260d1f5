import { check, compileC, format, linux, load, replay, run, start, windows } from 'bottomhalf';
import { linuxPrograms, runSchedule, schedules, windowsPrograms } from 'bottomhalf/properties';
import { expect, test } from 'vitest';

const build = (k) => k.task('a', function* () {});
const fine = linux.scenario('fine', build);

test.each([
  ['check', (options) => check(fine, options)],
  ['run', (options) => run(fine, options)],
  ['start', (options) => start(fine, options)],
  ['replay', (options) => replay(fine, run(fine).replay, options)],
  ['format', (options) => format(run(fine), options)],
  ['load', (options) => load('examples/teardown.ts', options)],
  ['compileC', (options) => compileC('int init_module(void) { return 0; }', 'a.c', options)],
  ['linux.scenario', (options) => linux.scenario('s', build, options)],
  ['windows.scenario', (options) => windows.scenario('s', build, options)],
  ['linuxPrograms', linuxPrograms],
  ['windowsPrograms', windowsPrograms],
  ['schedules', schedules],
  ['runSchedule', (options) => runSchedule(fine, [], options)],
])("%s refuses a misspelt option, and accepts the other functions'", async (_, call) => {
  await expect(async () => call({ property: [] })).rejects.toThrow(
    'has no option property; the nearest is properties',
  );
  await call({ cpus: 2, color: false, define: [], all: true, maxSteps: 3, symmetryFrom: 9 });
});

test.each([
  [{ cpu: 1 }, /the nearest is cpus$/],
  [{ bound: { repeats: 9 } }, /the nearest is bounds$/],
  [{ failalloc: true }, /the nearest is failAlloc$/],
  [{ properties: { name: 'one' } }, /properties of check\(\) must be a list/],
  ['thorough', /must be an object/],
])('check refuses %j', (options, message) => expect(() => check(fine, options)).toThrow(message));

test('one object of options can serve several declarations', () => {
  const scenario = linux.scenario('shared options', (k) => {
    const options = { in: k.heap('dev', {}), flags: k.TIMER_PINNED };
    k.timer('timer', function* () {}, options);
    k.mutex('lock', options);
    k.struct('fields', { inside: 0 });
    k.task('a', function* () {});
  });
  expect(check(scenario).verdict).toBe('verified');
});

test("a verdict says that another function's option did nothing as a scenario's default", () => {
  const { assumptions } = check(linux.scenario('s', build, { cpus: 1, failAlloc: true }));
  expect(assumptions.filter((text) => text.includes('no effect'))).toEqual([
    'the option failAlloc of scenario() has no effect; give it to check()',
  ]);
});
