import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, compileC } from 'bottomhalf';
import { expect, test } from 'vitest';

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
