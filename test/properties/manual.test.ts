// The examples of docs/testing.md. The last test holds the page to this file.
import { readFileSync } from 'node:fs';
import { check, linux, run, start } from 'bottomhalf';
import { taskletMachine } from 'bottomhalf/machines';
import {
  coverage,
  guarantees,
  guaranteesOf,
  leadsTo,
  property,
  watch,
} from 'bottomhalf/properties';
import { linuxPrograms, linuxScenario, runSchedule, schedules } from 'bottomhalf/properties';
import 'bottomhalf/vitest';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { page } from './documented.js';

const driver = (stop: 'tasklet_kill' | 'tasklet_disable') =>
  linux.scenario('receive', (k) => {
    const dev = k.heap('dev', {});
    function* receive() {
      yield* k.printk('packet');
    }
    const tasklet = k.tasklet('receive', receive, { in: dev });
    k.task('remove', function* () {
      yield* k.tasklet_schedule(tasklet);
      yield* k.tasklet_schedule(tasklet);
      yield* k[stop](tasklet);
      yield* k.kfree(dev);
    });
  });

const fixed = driver('tasklet_kill');

test('only tasklet_kill makes it safe to free a tasklet', () => {
  expect(driver('tasklet_disable')).toViolate('active-object');
  expect(fixed).toVerify();
  expect(fixed).toHaveOutcomes([['packet'], ['packet', 'packet']]);
});

test('the kernel keeps its promises, and the driver relies on one', () => {
  const { properties, unmet } = coverage(guaranteesOf('6.12'));
  expect(fixed).toVerify({ properties });
  expect(unmet()).not.toContain('TASKLET-KILL');
  expect(unmet()).toContain('TIMER-SYNC');
});

test('without the RUN bit a tasklet overlaps itself', () => {
  const tasklet = taskletMachine.provide({ guards: { notRunning: () => true } });
  const properties = [guarantees['TASKLET-SERIAL']];
  const { violations } = check(fixed, { machines: { tasklet }, properties });
  expect(violations).toMatchObject([{ kind: 'assertion', property: 'TASKLET-SERIAL' }]);
});

const runsOnce = property('RUNS-ONCE', (event, notes) => {
  if (event.type === 'enter' && event.kind === 'tasklet')
    notes.expect(notes.count(event.handler, 1) === 1, `${event.handler}() runs a second time`);
});

test('two requests need not merge', () => {
  expect(fixed).toViolate('assertion', { properties: [runsOnce] });
});

test('a watched run goes on past a broken property', () => {
  const live = start(fixed, { cpus: 1 });
  const broken: string[] = [];
  watch(live.events$, [runsOnce]).subscribe(({ message }) => broken.push(message));
  while (!live.over) live.step(0);
  expect(broken).toEqual(['RUNS-ONCE: receive() runs a second time']);
});

const scheduledRuns = leadsTo(
  'SCHEDULED-RUNS',
  (event) => event.type === 'call' && event.name === 'tasklet_schedule' && event.args[0],
  (event) => event.type === 'enter' && event.kind === 'tasklet' && `dev.${event.handler}`,
);

test('every scheduled tasklet runs', () => {
  expect(fixed).toVerify({ properties: [scheduledRuns] });
});

test('random drivers keep the guarantees under random schedules', async () => {
  await fc.assert(
    fc.property(linuxPrograms(), schedules(), (program, schedule) => {
      const properties = guaranteesOf(program.kernel);
      expect(runSchedule(linuxScenario(program), schedule, { properties })).toHaveNoViolation();
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('sampling finds bugs and proves nothing', () => {
  const options = { strategy: 'pct', seed: 1, runs: 200 } as const;
  expect(driver('tasklet_disable')).toViolate('active-object', options);
  expect(check(fixed, options).verdict).toBe('inconclusive');
});

test('a property ends a natural run too', () => {
  const quiet = property('QUIET', (event, notes) => {
    if (event.type === 'log') notes.expect(false, `it logs ${event.text}`);
  });
  expect(run(fixed, { properties: [quiet] }).violations).toMatchObject([{ property: 'QUIET' }]);
});

test('every example on the page is in this file', () => {
  const source = readFileSync(import.meta.filename, 'utf8');
  const examples = [...page('testing.md').matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
  expect(examples.length).toBeGreaterThan(5);
  for (const paragraph of examples.flatMap((code) => code.trim().split('\n\n')))
    expect(source).toContain(paragraph);
});
