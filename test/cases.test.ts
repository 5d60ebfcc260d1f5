import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, load, type CheckResult, type Kernel } from 'bottomhalf';
import { describe, expect, test } from 'vitest';

type Case = { readonly name: string; readonly kernel: Kernel } & (
  | { readonly file: string; readonly allowed: string[] }
  | { readonly bug: string; readonly fixed: string; readonly kinds: string[] }
);

describe.each(['linux', 'litmus', 'primitives', 'primitives-probes', 'windows'])('%s', (name) => {
  const folder = join(import.meta.dirname, 'cases', name);
  const cases: Case[] = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8'));

  for (const each of cases) {
    const checked = async (file: string, outcomes = false): Promise<CheckResult> =>
      check(await load(join(folder, file), { kernel: each.kernel }), { all: true, outcomes });

    if ('file' in each) {
      test(`${each.name} has exactly its allowed outcomes`, async () => {
        const { verdict, violations, outcomes = [] } = await checked(each.file, true);
        expect([verdict, ...violations.map(({ message }) => message)]).toEqual(['verified']);
        const results = outcomes
          .flat()
          .flatMap((line) => /RESULT: (.*)/.exec(line)?.[1].trim() ?? []);
        expect(new Set(results)).toEqual(new Set(each.allowed));
      });
      continue;
    }

    test(`${each.name} has its bug found`, async () => {
      const { violations } = await checked(each.bug);
      expect(violations.filter(({ kind }) => each.kinds.includes(kind))).not.toEqual([]);
    });

    test(`${each.name} is verified once fixed`, async () => {
      const { verdict, violations } = await checked(each.fixed);
      expect([verdict, ...violations.map(({ message }) => message)]).toEqual(['verified']);
    });
  }
});
