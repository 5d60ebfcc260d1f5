import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import { afterAll, expect, test } from 'vitest';
import { behaviours } from './pin.js';

const page = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const scratch = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const examples = [
  ...(page('scenarios.md') + page('linux-deferred.md')).matchAll(/^```ts\n(.*?)\n(.*?)^```/gms),
];

test.each(examples.map(([, heading, code]) => [heading, code]))(
  'the example %s',
  async (heading, code) => {
    const file = join(scratch, 'example.ts');
    writeFileSync(file, code);
    const scenario = await load(file);
    const [, what, expected] = /^\/\/ (Result|Error): (.*)/.exec(heading)!;
    if (what === 'Error') return expect(() => check(scenario)).toThrow(expected);
    const { verdict, violations } = check(scenario);
    expect(violations[0]?.kind ?? verdict).toBe(expected);
  },
);

test('the pages name every call and declaration', () => {
  const words = new Set(
    `${page('linux.md')} ${page('linux-deferred.md')} ${page('scenarios.md')}`.split(/\W+/),
  );
  const names: string[] = [];
  behaviours((k) => {
    for (const [name, value] of Object.entries(k))
      if (typeof value === 'function') names.push(name);
    return function* () {};
  }, {});
  const plain = names.map((name) => name.replace(/lock_(bh|irq|irqsave|irqrestore)$/, 'lock'));
  expect(plain).toContain('mod_timer');
  expect(plain.filter((name) => !words.has(name))).toEqual([]);
});
