import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { and, createMachine, not, or, setup } from 'xstate';
import { catalogue, exportCharts } from '../../src/viewer/charts/export.js';
import { layOut } from '../../src/viewer/charts/layout.js';
import { mermaidOf } from '../../src/viewer/charts/mermaid.js';
import { statechartOf } from '../../src/viewer/charts/statechart.js';
import type { Box } from '../../src/viewer/story.js';

const door = setup({
  guards: { near: () => true, locked: () => true, armed: () => true },
}).createMachine({
  id: 'door',
  initial: 'shut',
  on: { SLAM: '.shut', 'OPEN?': { actions: () => {} } },
  states: {
    shut: {
      on: {
        PUSH: [
          { guard: and(['near', not(or(['locked', 'armed']))]), target: 'open.wide' },
          { target: 'open' },
        ],
        KNOCK: { actions: () => {} },
      },
    },
    open: { initial: 'ajar', states: { ajar: { always: 'wide' }, wide: {} } },
  },
});

test('docs/charts.md is up to date (npm run docs:charts)', () => {
  const page = readFileSync(new URL('../../docs/charts.md', import.meta.url), 'utf8');
  expect(page).toBe(exportCharts([], { format: 'markdown' }));
});

test('Mermaid has nested states, guards and inherited transitions, and no questions', () => {
  expect(mermaidOf(statechartOf(door)).split('\n')).toEqual([
    'stateDiagram-v2',
    '  state "shut" as door_shut',
    '  state "open" as door_open {',
    '    state "ajar" as door_open_ajar',
    '    state "wide" as door_open_wide',
    '    [*] --> door_open_ajar',
    '    door_open_ajar --> door_open_wide: always',
    '  }',
    '  state "any state" as door_any',
    '  [*] --> door_shut',
    '  door_any --> door_shut: SLAM',
    '  door_shut --> door_open_wide: PUSH [near and not (locked or armed)]',
    '  door_shut --> door_open: PUSH [else]',
  ]);
});

test('XState makes the same chart from the JSON of every machine', () => {
  const definitions = JSON.parse(exportCharts([], { format: 'json' }));
  for (const { name, machine } of catalogue())
    expect(statechartOf(createMachine(definitions[name]))).toEqual(statechartOf(machine));
});

test('machines are chosen by name and by kernel', () => {
  const chosen = (names: string[], kernel?: '6.12' | 'windows') =>
    Object.keys(JSON.parse(exportCharts(names, { format: 'json', kernel })));
  expect(chosen(['tasklet', 'linux/tasklet', 'cpu'], '6.12')).toEqual([
    'linux/tasklet',
    'linux/cpu',
  ]);
  expect(() => chosen(['tasklet'], 'windows')).toThrow('no machine is called tasklet');
});

const overlap = (a: Box, b: Box) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

test.each([...catalogue(), { name: 'a nested machine', machine: door }])(
  'no state or label covers another in $name',
  async ({ machine }) => {
    const { states, edges } = await layOut(statechartOf(machine));
    const leaves = states.filter(({ kind }) => kind !== 'compound' && kind !== 'parallel');
    const boxes = [...leaves, ...edges].flatMap(({ box }) => box ?? []);
    expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
    expect(edges.filter(({ points }) => points.length < 2)).toEqual([]);
  },
);
