/** Every outcome that a real kernel shows must be one that the model has. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { check, load } from 'bottomhalf';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installedRelease, runOnKernel, type KernelLine } from './guest.js';

const loads = Number(process.env.LOADS ?? 20);
if (!Number.isInteger(loads) || loads < 1) throw new Error('LOADS must be a whole number from 1');

/** Of the cases, only litmus tests are loaded: the others have bugs, or print no result. */
const cases = join(import.meta.dirname, '../cases');
const litmusCases = readdirSync(cases).flatMap((folder) =>
  JSON.parse(readFileSync(join(cases, folder, 'cases.json'), 'utf8')).flatMap(
    ({ file, observed }) => (observed ? join(cases, folder, file) : []),
  ),
);
const own = join(import.meta.dirname, 'litmus');
const sources = [...litmusCases, ...readdirSync(own).map((file) => join(own, file))];

const resultsIn = (lines: readonly string[]) =>
  lines.flatMap((line) => /RESULT: (.*)/.exec(line)?.[1].trim() ?? []);

let log: KernelLine[] = [];
const modelled = new Set<string>();
const counts = new Map<string, number>();

beforeAll(async () => {
  log = await runOnKernel(sources, loads);
}, 0);

describe.each(sources.map((source) => [basename(source, '.c'), source]))('%s', (name, source) => {
  test.each(['none', 'voluntary', 'full'] as const)('with pre-emption %s', async (preempt) => {
    const lines = log
      .filter((line) => line.module === name && line.preempt === preempt)
      .map(({ text }) => text);
    const observed = resultsIn(lines);
    for (const result of observed)
      counts.set(`${name}: ${result}`, (counts.get(`${name}: ${result}`) ?? 0) + 1);
    expect(lines.filter((line) => /WARNING|BUG|Oops|stall|blocked for/.test(line))).toEqual([]);
    expect(observed).toHaveLength(loads);

    const model = check(await load(source, { kernel: '6.12' }), { preempt, outcomes: true });
    const allowed = resultsIn(model.outcomes!.flat());
    for (const result of allowed) modelled.add(`${name}: ${result}`);
    expect(model.verdict).toBe('verified');
    expect([...new Set(observed)].filter((result) => !allowed.includes(result))).toEqual([]);
  });
});

afterAll(() => {
  if (log.length === 0) return;
  const rows = [...new Set([...modelled, ...counts.keys()])]
    .sort()
    .map((outcome) => `${String(counts.get(outcome) ?? 0).padStart(6)}  ${outcome}`);
  const summary = `Linux ${installedRelease()}: ${counts.size} outcomes; the model has ${modelled.size}`;
  process.stdout.write(`${[...rows, summary].join('\n')}\n`);
});
