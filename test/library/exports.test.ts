import { expect, test } from 'vitest';

// Every name here is a promise: one may be added, and none may go.
test('the public exports', async () => {
  const entries = {
    bottomhalf: await import('bottomhalf'),
    'bottomhalf/kernel': await import('bottomhalf/kernel'),
    'bottomhalf/machines': await import('bottomhalf/machines'),
    'bottomhalf/properties': await import('bottomhalf/properties'),
    'bottomhalf/vitest': await import('bottomhalf/vitest'),
  };
  const names = Object.entries(entries).flatMap(([entry, module]) =>
    Object.keys(module)
      .sort()
      .map((name) => `${entry} ${name}\n`),
  );
  await expect(names.join('')).toMatchFileSnapshot('exports.txt');
});
