import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { check, compileC } from 'bottomhalf';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { commandLine, ROOT } from '../support/command-line.js';
import { browser } from './chromium.js';

const { folder } = commandLine();
const open = browser();
const example = (name) => readFileSync(join(ROOT, 'examples', name), 'utf8');
const [PAGE, SCRIPT] = ['page.html', 'page.js'].map((name) => join(folder, name));
const openPage = () => open(pathToFileURL(PAGE).href, {}, [pathToFileURL(SCRIPT).href]);

// The page imports the built package by its name, and its bundler is told only the platform.
beforeAll(async () => {
  copyFileSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  writeFileSync(join(folder, 'teardown.ts'), example('teardown.ts'));
  const contents = `
    import * as library from 'bottomhalf';
    import * as kernel from 'bottomhalf/kernel';
    import * as machines from 'bottomhalf/machines';
    import * as properties from 'bottomhalf/properties';
    import teardown from './teardown.ts';
    window.bundled = { ...library, ...machines, ...properties, kernel, teardown };`;
  const stdin = { contents, resolveDir: folder };
  const { warnings } = await build({ stdin, bundle: true, platform: 'browser', outfile: SCRIPT });
  expect(warnings).toEqual([]);
  writeFileSync(PAGE, '<!doctype html><meta charset="utf-8"><script src="page.js"></script>');
});

test('a scenario is checked, replayed and watched by properties', async () => {
  const page = await openPage();
  const found = await page.evaluate(() => {
    const { check, format, guaranteesOf, replay, taskletMachine, teardown } = window.bundled;
    const machines = { tasklet: taskletMachine.provide({}) };
    const result = check(teardown, { machines, properties: guaranteesOf('6.12') });
    const replayed = replay(teardown, result.violations[0].replay);
    return [format(result), format(replayed)];
  });
  for (const report of found) expect(report).toMatch(/^use-after-free.*page\.js:\d+/s);
});

test.each(['poll.c', 'poll-fixed.c'])('%s gets the verdict that it gets in Node', async (name) => {
  const page = await openPage();
  const source = example(name);
  const found = await page.evaluate(
    async ([source, name]) => {
      const { check, compileC } = window.bundled;
      const { verdict, violations } = check(await compileC(source, name));
      return [verdict, ...violations.map(({ replay }) => replay)];
    },
    [source, name],
  );
  const { verdict, violations } = check(await compileC(source, name));
  expect(verdict === 'verified').toBe(name === 'poll-fixed.c');
  expect(found).toEqual([verdict, ...violations.map(({ replay }) => replay)]);
});

test('what cannot work there is refused by name', async () => {
  const page = await openPage();
  const messages = await page.evaluate(async () => {
    const { check, compileC, linux, load } = window.bundled;
    const gambler = linux.scenario('gambler', (k) =>
      k.task('a', function* () {
        Math.random();
      }),
    );
    const attempts = [
      () => load('poll.c'),
      () => compileC('\n#include "mine.h"'),
      async () => check(gambler),
    ];
    return Promise.all(attempts.map((attempt) => attempt().catch((error) => error.message)));
  });
  expect(messages).toEqual([
    expect.stringMatching(/^poll.c: .*compileC/),
    expect.stringMatching(/^driver.c:2.*cannot find the header mine.h/),
    expect.stringContaining('this reads Math.random()'),
  ]);
});
