import { expect, test } from 'vitest';
import type { Place } from '../../src/engine/program.js';
import { start } from './evaluate.js';

/** How many places there are if every read can give 0, 1 or 2. */
async function countPlaces(body: string): Promise<number> {
  const [first] = await start(`volatile int shared; int main(void) { shared = 0; ${body} }`);
  const seen = new Set<Place>([first]);
  for (const place of seen) {
    if (seen.size > 100) break;
    if (place.op.op === 'call') for (const result of [0, 1, 2]) seen.add(place.next(result));
  }
  return seen.size;
}

test('a polling loop closes into a cycle', async () => {
  expect(await countPlaces('while (!shared);')).toBe(3);
});

test('a local that is no longer needed does not tell places apart', async () => {
  const needed = await countPlaces('int a = shared; shared = 1; return a;');
  const dead = await countPlaces('int a = shared; if (a) a = 7; shared = 1; return 0;');
  expect([needed, dead]).toEqual([8, 4]);
});

test('a counter that only feeds itself does not keep a loop open', async () => {
  expect(await countPlaces('int turns = 0; while (!shared) turns++;')).toBe(3);
});

test('a struct whose address is not taken needs no memory', async () => {
  expect(await countPlaces('struct { int a, b; } s = { 1 }; s.b = 2; return s.a + s.b;')).toBe(2);
});

test('a global that is never written is read without a step', async () => {
  expect(await countPlaces('static int table[] = { 1, 2 }; return table[1];')).toBe(2);
});
