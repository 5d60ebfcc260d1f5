import { join } from 'node:path';
import { check, format, linux, load } from 'bottomhalf';
import { expect, test } from 'vitest';
import { findings, groupByCause } from '../../src/report/causes.js';

const stray = check(await load(join(import.meta.dirname, 'stray_kfree.c')), { all: true });
const kindsOf = (violations) => [...new Set(violations.map(({ kind }) => kind))];
const grouped = (scenario) => groupByCause(check(scenario, { all: true }).violations);

test('all that a stray kfree leads to has one cause, and a race beside it another', () => {
  const [freed, raced, ...others] = groupByCause(stray.violations);
  expect(freed.length).toBeGreaterThan(5);
  expect(kindsOf(freed)).toEqual(['use-after-free', 'active-object']);
  expect(raced.map(({ message }) => message)).toEqual([expect.stringContaining('writes busy')]);
  expect(others).toEqual([]);
});

test('the worst comes first, though the race has the shortest schedule', () => {
  const byLength = stray.violations.toSorted((a, b) => a.trace.rows.length - b.trace.rows.length);
  expect(byLength[0].kind).toBe('data-race');
  expect(findings(byLength).violations).toMatchObject([{ kind: 'use-after-free' }]);
});

test('the data keeps every distinct violation, and lists their places by cause', () => {
  const { violations, causes } = findings([...stray.violations, ...stray.violations], true);
  const places = [...stray.violations.keys()];
  expect(violations).toHaveLength(stray.violations.length);
  expect(violations.at(-1).kind).toBe('data-race');
  expect(causes).toEqual([
    { kind: 'use-after-free', violations: places.slice(0, -1) },
    { kind: 'data-race', violations: places.slice(-1) },
  ]);
});

test('the text draws each cause once, and --verbose draws every violation', () => {
  const text = format(stray);
  expect(text.match(/^[a-z-]+(?=: )/gm)).toEqual(['use-after-free', 'data-race']);
  expect(text).toMatch(/^ {2}- active-object: report\(\) frees/m);
  expect(text).toContain(`2 causes of ${stray.violations.length} violations: stray_kfree.c`);
  const verbose = format(stray, { verbose: true });
  expect(verbose.match(/^Replay:/gm)).toHaveLength(stray.violations.length);
});

test('a handler that the exit fails to stop is one cause, of whatever kinds', async () => {
  const driver = await load(join(import.meta.dirname, '../cases/linux/thermo_poll.bug.c'));
  expect(grouped(driver).map(kindsOf)).toEqual([
    ['use-after-free', 'run-after-unload', 'active-object'],
  ]);
});

test('races on different variables have different causes', () => {
  const scenario = linux.scenario('two races', (k) => {
    const [a, b] = [k.shared('a', 0), k.shared('b', 0)];
    for (const name of ['one', 'two'])
      k.task(name, function* () {
        yield* a.write(1);
        yield* b.write(1);
        yield* a.write(2);
      });
  });
  const variables = grouped(scenario).map((group) => group.map(({ message }) => message.at(-1)));
  expect(variables.map((names) => [...new Set(names)])).toEqual([['a'], ['b']]);
});
