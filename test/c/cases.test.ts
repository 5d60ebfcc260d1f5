import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import { expect, test } from 'vitest';
import { compileC } from '../../src/c/index.js';

const folder = join(import.meta.dirname, '../cases/c-language');
const cases = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8'));

for (const { name, kernel, flags = [], kinds, allowed } of cases)
  test(name, async () => {
    const stub = flags.filter((_, at) => flags[at - 1] === '--stub');
    const scenario = await load(join(folder, `${name}.c`), { kernel, stub });
    const { verdict, violations, outcomes } = check(scenario, { outcomes: allowed !== undefined });
    if (kinds) return expect(kinds).toContain(violations[0]?.kind);
    expect(verdict).toBe('verified');
    if (allowed)
      expect(new Set(outcomes!.flat())).toEqual(new Set(allowed.map((line) => `RESULT: ${line}`)));
  });

test('the examples of docs/c.md do as their comments say', async () => {
  const page = readFileSync(join(import.meta.dirname, '../../docs/c.md'), 'utf8');
  const [early, guarded] = [...page.matchAll(/```c\n([^]*?)```/g)].map(([, source]) => source);
  const found = async (source: string) => {
    const { verdict, violations } = check(await compileC(source, 'example.c'));
    return violations[0]?.kind ?? verdict;
  };
  expect(await found(early)).toBe('use-after-free');
  expect(await found(guarded)).toBe('verified');
  expect(await found(guarded.replace(/guard\(.*/, ''))).toBe('data-race');
});
