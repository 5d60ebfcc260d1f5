/** Small drivers, each aimed at one way in which a verdict on the core calls could be wrong. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, load } from 'bottomhalf';
import { expect, test } from 'vitest';

const folder = join(import.meta.dirname, '../cases/linux-core');
const cases = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8'));

for (const { name, bug, fixed, undecided, input, kinds, never, kernel, flags = [] } of cases) {
  const checked = async (file: string) =>
    check(await load(join(folder, file), { kernel }), { thorough: flags.includes('--thorough') });

  if (bug)
    test(`${name} has its bug found`, async () =>
      expect(kinds).toContain((await checked(bug)).violations[0]?.kind));

  if (fixed)
    test(`${name} is verified`, async () => {
      const { verdict, violations } = await checked(fixed);
      expect(violations[0]?.message ?? verdict).toBe('verified');
    });

  if (undecided)
    test(`${name} is inconclusive`, async () =>
      expect((await checked(undecided)).reason).toMatch(/init function fails in every run/));

  if (input)
    test(`${name} is told what is wrong`, async () => {
      const [{ message }] = (await checked(input)).violations;
      expect(message).not.toMatch(never);
      expect(message).toMatch(/has 4 bytes; it takes a whole unsigned long of 8/);
    });
}
