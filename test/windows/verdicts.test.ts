import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import { expect, test } from 'vitest';

const folder = join(import.meta.dirname, '../cases/windows-verdicts');
const cases: { name: string; bug?: string; fixed?: string; kinds?: string[] }[] = JSON.parse(
  readFileSync(join(folder, 'cases.json'), 'utf8'),
);

test.each(cases)('$name', async ({ bug, fixed, kinds = ['verified'] }) => {
  const { verdict, violations } = check(await load(join(folder, bug ?? fixed!)));
  const found = [verdict, ...violations.map(({ kind }) => kind)];
  expect(
    found.filter((each) => kinds.includes(each)),
    found.join(),
  ).not.toEqual([]);
});
