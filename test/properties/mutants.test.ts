import { check, replay } from 'bottomhalf';
import { coverage, guarantees } from 'bottomhalf/properties';
import 'bottomhalf/vitest';
import { expect, test } from 'vitest';
import type { Mutant } from './mutation.js';
import { WINDOWS_MUTANTS } from './windows-mutants.js';

const files = import.meta.glob('./mutants/*.ts', { eager: true, import: 'mutants' });
const MUTANTS: Record<string, Mutant> = Object.assign({}, ...Object.values(files), WINDOWS_MUTANTS);

test('every guarantee has a mutant', () => {
  expect(Object.keys(MUTANTS).sort()).toEqual(Object.keys(guarantees).sort());
});

for (const [name, { flaw, driver, machines, api = (same) => same }] of Object.entries(MUTANTS))
  test(`${name} catches a kernel in which ${flaw}`, () => {
    const { properties, unmet } = coverage([guarantees[name]]);
    expect(driver).toVerify({ properties });
    expect(unmet()).toEqual([]);

    // What else the flaw leads to must not hide the broken guarantee.
    const allow = [
      'deadlock',
      'livelock',
      'api-misuse',
      'use-after-free',
      'active-object',
    ] as const;
    const [violation] = check(api(driver), { properties, machines, allow }).violations;
    expect(violation).toMatchObject({ kind: 'assertion', property: name });
    expect(
      replay(api(driver), violation.replay, { properties, machines }).violations,
    ).toMatchObject([{ property: name, message: violation.message }]);
  });
