import { check } from 'bottomhalf';
import 'bottomhalf/vitest';
import { expect, test } from 'vitest';
import { documentedRows } from './documented.js';
import { LINUX_DEFERRED_SURPRISES } from './linux-deferred-surprises.js';
import { LINUX_SURPRISES } from './linux-surprises.js';
import { LINUX_THREAD_SURPRISES } from './linux-thread-surprises.js';
import { WINDOWS_SURPRISES } from './windows-surprises.js';

const SURPRISES = {
  ...LINUX_SURPRISES,
  ...LINUX_THREAD_SURPRISES,
  ...LINUX_DEFERRED_SURPRISES,
  ...WINDOWS_SURPRISES,
};

test('every documented false belief is shown on the kernels that it names', () => {
  const shown = Object.entries(SURPRISES).map(([name, surprises]) => [
    name,
    [...new Set(surprises.flatMap(({ kernels }) => kernels))].sort(),
  ]);
  const beliefs = documentedRows().filter(({ holds }) => !holds);
  expect(Object.fromEntries(shown)).toEqual(
    Object.fromEntries(beliefs.map(({ name, kernels }) => [name, kernels.toSorted()])),
  );
});

for (const [name, surprises] of Object.entries(SURPRISES))
  test(`${name} is a false belief`, () => {
    for (const { scenario, kernels, kind, message, rightOn } of surprises) {
      for (const kernel of kernels)
        expect(check(scenario, { kernel }).violations).toMatchObject([
          { kind, message: expect.stringMatching(message) },
        ]);
      if (rightOn) expect(scenario).toVerify({ kernel: rightOn });
    }
  });
