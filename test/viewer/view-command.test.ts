import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkDestination, savePage } from '../../src/cli/page-file.js';
import type { Story } from '../../src/viewer/story.js';
import { commandLine, ROOT } from '../support/command-line.js';

const { folder, run } = commandLine();
const BUG = 'test/cases/linux/thermo_poll.bug.c';
const FIXED = 'test/cases/linux/thermo_poll.fixed.c';

function storyIn(file: string): Story {
  const [, data] = /id="data">(.*?)<\/script>/.exec(fs.readFileSync(file, 'utf8'))!;
  return JSON.parse(data);
}

test('with no token the page shows the first violation', () => {
  const out = join(folder, 'race.html');
  expect(run(['view', BUG, '--out', out]).status).toBe(1);
  expect(storyIn(out).heading.headline).toMatch(/^use-after-free: thermo_tick\(\)/);
  expect(fs.readFileSync(out, 'utf8')).not.toContain(ROOT);
});

test('an unfinished search is called inconclusive, in the page and in the status', () => {
  const out = join(folder, 'unfinished.html');
  expect(run(['view', FIXED, '--max-states', '2', '--out', out]).status).toBe(3);
  const { heading, rows } = storyIn(out);
  expect(heading.headline).toMatch(/^inconclusive: there may be a race/);
  expect(rows.map(({ text }) => text)).toContain('thermo_exit() returns');
});

test('--out onto the source is refused, and the source is kept', () => {
  const source = join(folder, 'driver.c');
  fs.copyFileSync(join(ROOT, BUG), source);
  const { status, stderr } = run(['view', source, '--out', source]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('only an .html file')]);
  expect(fs.readFileSync(source)).toEqual(fs.readFileSync(join(ROOT, BUG)));
});

test('a destination that cannot be used is refused with the reason', () => {
  const [source, link] = [join(folder, 'linked.c'), join(folder, 'link.html')];
  fs.writeFileSync(source, 'kept');
  fs.symlinkSync(source, link);
  expect(() => checkDestination(link)).toThrow('only an .html file');
  expect(() => checkDestination(folder)).toThrow('it is a folder');
  expect(() => checkDestination(join(folder, 'no/page.html'))).toThrow('folder does not exist');
  expect(() => checkDestination(join(source, 'page.html'))).toThrow('its folder is a file');
  expect(() => checkDestination('')).toThrow('needs the name');
});

test('an earlier page is replaced, and a file that shares its data is not', () => {
  const [source, page] = [join(folder, 'shared.c'), join(folder, 'shared.html')];
  fs.writeFileSync(source, 'kept');
  fs.linkSync(source, page);
  savePage(page, 'new');
  expect([source, page].map((file) => fs.readFileSync(file, 'utf8'))).toEqual(['kept', 'new']);
});

test.each([
  [['view', BUG, '1.damaged'], 'is damaged'],
  [['run', BUG, '--inspect-url', 'javascript:1'], 'http or https'],
  [['charts', 'taskelt'], 'no machine is called taskelt'],
])('%j is bad input', (args, reason) => {
  const { status, stdout, stderr } = run(args);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(reason)]);
});
