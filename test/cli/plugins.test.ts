import { check, InputError, linux } from 'bottomhalf';
import { linuxMachines, windowsMachines } from 'bottomhalf/machines';
import * as properties from 'bottomhalf/properties';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadPlugins } from '../../src/cli/plugins.js';
import { propertiesAlone } from '../../src/library/modules.js';
import { checkMachine } from '../../src/primitive/checks.js';

const folder = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
afterAll(() => rmSync(folder, { recursive: true }));

const IMPORTS = `import { primitive } from 'bottomhalf/kernel';
import { taskletMachine } from 'bottomhalf/machines';
import { guarantees } from 'bottomhalf/properties';
`;
let count = 0;

function plugin(text) {
  const file = join(folder, `plugin${++count}.ts`);
  writeFileSync(file, IMPORTS + text);
  return file;
}

test('a variant from one plugin breaks a property from another', async () => {
  const plugins = await loadPlugins([
    plugin(`export const machines = {
      tasklet: taskletMachine.provide({ guards: { notRunning: () => true } }) };`),
    plugin("export default { properties: [guarantees['TASKLET-SERIAL']] };"),
  ]);
  const scenario = linux.scenario('twice', (k) => {
    const tasklet = k.tasklet('t', function* () {
      yield* k.printk('run');
    });
    k.task('a', function* () {
      yield* k.tasklet_schedule(tasklet);
      yield* k.tasklet_schedule(tasklet);
    });
  });
  expect(check(scenario, plugins).violations).toMatchObject([{ property: 'TASKLET-SERIAL' }]);
  expect(check(scenario, { properties: plugins.properties }).verdict).toBe('verified');
});

test('every built-in machine would pass as a variant', () => {
  for (const [kind, machine] of [linuxMachines, windowsMachines].flatMap(Object.entries))
    expect(() => checkMachine(kind, machine)).not.toThrow();
});

test('without fast-check, a plugin lacks only what makes random drivers and schedules', async () => {
  const alone = await propertiesAlone();
  const lacking = Object.keys(properties).filter((name) => !(name in alone));
  expect(lacking.filter((name) => !/Programs$|Scenario$|[sS]chedule/.test(name))).toEqual([]);
});

test.each([
  ["throw new Error('boom');", /\.ts:4: cannot be loaded: boom/],
  ["export default primitive({ name: 'x', system: 'bsd' });", /\.ts:4: .*system must be/],
  ['export const answer = 42;', /it adds nothing/],
  ['export default () => 1;', /default export is not a primitive/],
  ['export default { property: [] };', /has a field property/],
  ["export const property = guarantees['TIMER-SYNC'];", /export property would be ignored/],
  ['export const variants = { tasklet: taskletMachine };', /put that in the export machines/],
  ['export const properties = [() => true];', /must be a list of properties/],
  ['export const machines = { tasklet: {} };', /must be XState machines/],
  ['export const machines = { taskelt: taskletMachine };', /the nearest is tasklet$/],
  [
    "export default { name: 'x', system: 'windows', constants: { task: 1 } };",
    /task, which exists/,
  ],
])('the plugin `%s` is refused', async (text, message) => {
  const error = await loadPlugins([plugin(text)]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain(`plugin${count}.ts`);
});
