import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { expect, test, vi } from 'vitest';
import { commandLine } from '../support/command-line.js';
import { browser } from './chromium.js';

const { folder, run } = commandLine();
const open = browser();
const LINUX_RACE = 'test/cases/linux/thermo_poll.bug.c';

function saved(...args: string[]) {
  const out = join(folder, 'page.html');
  expect(run(['view', ...args, '--out', out]).stderr).toContain('Saved the page');
  return pathToFileURL(out).href;
}

const currentRow = (page: Page) => page.locator('.lanes [aria-current]').innerText();
const currentLine = (page: Page) => page.locator('.source [aria-current]').innerText();

async function lit(page: Page, actor: string) {
  const card = page.locator(`[data-actor="${actor}"]`);
  return {
    states: await card.locator('.leaf.active .name').allTextContents(),
    taken: [...new Set(await card.locator('text.taken, tspan.taken').allTextContents())],
  };
}

async function stepTo(page: Page, text: string) {
  for (let before = ''; !(await currentRow(page)).includes(text);) {
    const now = await page.locator('output').innerText();
    if (now === before) throw new Error(`no step is ${text}`);
    before = now;
    await page.keyboard.press('ArrowRight');
  }
}

test('a Linux race is stepped through, with the charts and the source following', async () => {
  const page = await open(saved(LINUX_RACE));
  const timer = 'timer:thermo.timer';
  expect(await lit(page, timer)).toEqual({ states: ['idle', 'quiet'], taken: [] });

  await stepTo(page, 'mod_timer');
  expect(await lit(page, timer)).toEqual({ states: ['pending', 'quiet'], taken: ['MOD'] });
  expect(await currentLine(page)).toContain('mod_timer(&thermo->timer');

  await stepTo(page, 'thermo_tick() starts');
  expect(await lit(page, timer)).toEqual({ states: ['idle', 'running'], taken: ['EXPIRE'] });
  expect(await page.locator(`[data-actor="${timer}"] .arrow.taken`).count()).toBe(2);
  expect(await page.locator('.chips').innerText()).toMatch(/cpu:\d\s*softirq/);

  await page.keyboard.press('ArrowLeft');
  expect((await lit(page, timer)).states).toEqual(['pending', 'quiet']);

  await page.getByRole('button', { name: 'Go to the violation' }).click();
  expect(await currentRow(page)).toContain('read thermo.channel');
  expect(await currentLine(page)).toContain('->channel');
  expect(await page.locator('.arrow.cause').count()).toBe(1);
  expect(await page.locator('.arrow.conflict').count()).toBe(1);
});

test('a Windows race is stepped through', async () => {
  const page = await open(saved('test/viewer/drivers/windows-race.ts'));
  await stepTo(page, 'KeSetTimer');
  expect(await lit(page, 'timer:tick')).toEqual({
    states: ['set', 'notSignalled'],
    taken: ['SET'],
  });
  expect((await lit(page, 'dpc:poll')).states).toEqual(['notQueued']);

  await stepTo(page, 'KeCancelTimer');
  expect((await lit(page, 'timer:tick')).states).toEqual(['notSet', 'signalled']);
  expect(await lit(page, 'dpc:poll')).toEqual({ states: ['queued'], taken: ['INSERT'] });

  await page.keyboard.press('v');
  expect(await currentLine(page)).toContain("dev.write('polls', 1)");
  expect(await lit(page, 'dpc:poll')).toEqual({ states: ['notQueued'], taken: ['DEQUEUE'] });
  expect(await page.locator('.chips').innerText()).toMatch(/cpu:\d\s*dpc/);
  expect(await page.locator('.title.softirq i').innerText()).toBe('DPC');
});

test('the slider, a click on a row and the inner steps all move the same position', async () => {
  const page = await open(saved(LINUX_RACE));
  await page.locator('.row', { hasText: 'kfree' }).click();
  expect(await currentLine(page)).toContain('kfree(thermo)');
  const slider = page.getByRole('slider');
  const position = Number(await slider.inputValue());

  await page.getByLabel('inner steps').check();
  expect(await currentRow(page)).toContain('kfree');
  expect(Number(await slider.inputValue())).toBeGreaterThan(position);
  expect(await page.locator('.row', { hasText: 'EXPIRE to timer:' }).count()).toBe(1);

  await slider.fill('0');
  await slider.press('ArrowRight');
  expect(await page.locator('output').innerText()).toMatch(/^2 \//);
});

test('the command at the foot of a page makes the same page', async () => {
  const url = saved(LINUX_RACE);
  const first = readFileSync(new URL(url), 'utf8');
  const [, , ...args] = (await (await open(url)).locator('footer').innerText()).split(' ');
  expect(args).toHaveLength(2);
  expect(readFileSync(new URL(saved(...args)), 'utf8')).toBe(first);
});

test('without --out the browser is given the page, here of a verified driver', async () => {
  const [program, opened] = [join(folder, 'a browser'), join(folder, 'opened')];
  writeFileSync(program, `#!/bin/sh\nprintf %s "$1" > '${opened}'\n`, { mode: 0o755 });
  expect(run(['view', LINUX_RACE.replace('bug', 'fixed')], { BROWSER: program }).status).toBe(0);
  const url = await vi.waitFor(() => new URL(readFileSync(opened, 'utf8')), 30_000);
  const header = await (await open(url.href)).locator('header').innerText();
  expect(header).toMatch(/^verified.*one natural schedule.*Bounds reached/s);
});

test('an actor that never moves is folded away', async () => {
  const page = await open(saved('test/viewer/drivers/nested.ts'));
  const idle = page.locator('[data-actor="cpu:1"]');
  expect(await idle.isVisible()).toBe(false);
  await page.locator('summary').click();
  expect(await idle.isVisible()).toBe(true);
});

test('markup in a name, a log line or a comment stays text', async () => {
  const page = await open(saved('test/viewer/drivers/markup.ts'));
  await page.keyboard.press('End');
  expect(await page.locator('img, u, em').count()).toBe(0);
  expect(await page.locator('script').count()).toBe(2);
  expect(await page.title()).toContain('</title><img src=scenario>');
  expect(await page.locator('h1').innerText()).toContain('<u>dev</u>');
  expect(await page.locator('.lanes').innerText()).toContain('<em>task</em>');
  expect(await page.locator('h3').allInnerTexts()).toContain('tasklet:<img src=name>');
  expect(await page.locator('.log').innerText()).toContain('</script><img src=log> &amp; \\u202e');
  expect(await page.locator('.source').innerText()).toContain('</script><!-- <img src=comment>');
});

function luminance(colour: string) {
  const [red, green, blue] = colour.match(/[\d.]+/g)!.map((part) => (Number(part) / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
}

test.each(['light', 'dark'] as const)('text stands out in the %s scheme', async (colorScheme) => {
  const page = await open(saved(LINUX_RACE), { colorScheme });
  const colourOf = async (selector: string, property: string) =>
    luminance(
      await page
        .locator(selector)
        .first()
        .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property),
    );
  const paper = await colourOf('html', 'background-color');
  expect(paper > 0.5).toBe(colorScheme === 'light');
  const pairs = [
    [await colourOf('.leaf.active .name', 'fill'), await colourOf('.leaf.active rect', 'fill')],
    [
      await colourOf('.leaf:not(.active) .stays', 'fill'),
      await colourOf('.leaf:not(.active) rect', 'fill'),
    ],
  ];
  for (const text of ['h1', '.row', '.row i', '.row.here', '.row.other', '.title.softirq'])
    pairs.push([await colourOf(text, 'color'), paper]);
  for (const pair of pairs) expect(Math.max(...pair) / Math.min(...pair)).toBeGreaterThan(4.5);
});

test('a run of over 2,000 steps keeps its current row and its log in view', async () => {
  const file = 'test/viewer/drivers/long.c';
  const page = await open(saved(file, JSON.parse(run(['run', file, '--json']).stdout).replay));
  expect(await page.locator('.row').count()).toBeGreaterThan(2000);
  expect(await page.locator('.log .listing div:visible').count()).toBe(0);
  await page.keyboard.press('End');
  expect(await page.locator('.log .listing div:visible').count()).toBe(300);
  for (const [pane, line] of [
    ['.lanes', '[aria-current]'],
    ['.log', '.listing div:last-child'],
  ]) {
    const outer = (await page.locator(pane).boundingBox())!;
    const inner = (await page.locator(`${pane} ${line}`).boundingBox())!;
    expect(inner.y).toBeGreaterThan(outer.y);
    expect(inner.y + inner.height).toBeLessThan(outer.y + outer.height + 1);
  }
});
