import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import { expect, test } from 'vitest';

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
