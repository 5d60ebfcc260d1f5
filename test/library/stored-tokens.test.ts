// Users keep tokens, so these are never made again: every release must go on replaying them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileC, load, replay } from 'bottomhalf';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const [first, second] = [1, 2].map((n) => JSON.parse(read(`test/library/tokens-format-${n}.json`)));

function endOf(file, { status, violations: [violation], partialMatch }) {
  const line = violation?.site && file.endsWith('.c') ? ` at line ${violation.site.line}` : '';
  return `${violation?.kind ?? status}${line}${partialMatch ? ', in part' : ''}`;
}

test.each(Object.keys({ ...first, ...second }))('the stored tokens of %s replay', async (file) => {
  const { kernel } = first[file] ?? second[file];
  const scenario = await load(join(ROOT, file), { kernel });
  const stored = { ...first[file]?.tokens, ...second[file]?.tokens };
  const ends = Object.keys(stored).map((token) => [token, endOf(file, replay(scenario, token))]);
  expect(Object.fromEntries(ends)).toEqual(stored);
});

test.each([
  ['a fixed driver', 'del_timer(', 'del_timer_sync('],
  ['another value', '+ HZ', '+ 2 * HZ'],
])('a token of format 1 is refused for %s', async (_, from, to) => {
  const [token] = Object.keys(first['examples/poll.c'].tokens);
  const edited = await compileC(read('examples/poll.c').replace(from, to), 'poll.c');
  expect(() => replay(edited, token)).toThrow(/does not fit/);
});

test('the example in the docs replays', async () => {
  const [, file, token] = /^bottomhalf replay (\S+) (\S+)$/m.exec(read('docs/tokens.md'));
  const result = replay(await load(join(ROOT, file)), token);
  expect(endOf(file, result)).toBe('use-after-free at line 10');
});

test('a token of format 1 that cannot be confirmed says so', async () => {
  const file = 'test/library/drivers/clock.c';
  const [token] = Object.keys(first[file].tokens);
  const edited = await compileC(read(file).replace('+ HZ', '+ 2 * HZ'), 'clock.c');
  expect(replay(edited, token).partialMatch).toMatch(/Either the driver was edited/);
});
