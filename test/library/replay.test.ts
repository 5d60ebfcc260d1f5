import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, InputError, linux, load, replay, run } from 'bottomhalf';
import { expect, test } from 'vitest';
import teardown from '../../examples/teardown.js';
import { compileC } from '../../src/c/index.js';
import { decodeToken } from '../../src/library/token.js';

const ROOT = join(import.meta.dirname, '../..');
const stored = JSON.parse(readFileSync(join(import.meta.dirname, 'tokens.json'), 'utf8'));
const [{ replay: token }] = check(teardown, { cpus: 3 }).violations;

// Users keep tokens, so these are never made again: a release must go on replaying them.
test.each(stored)(
  'a stored token of $file replays its $kind',
  async ({ file, kernel, token, kind }) => {
    const { violations } = replay(await load(join(ROOT, file), { kernel }), token);
    expect(violations.map((violation) => violation.kind)).toEqual([kind]);
  },
);

test('a token carries its options', () => {
  expect(replay(teardown, token)).toMatchObject({ cpus: 3, status: 'violation', replay: token });
  expect(() => replay(teardown, token, { cpus: 2 })).toThrow(/made with cpus 3, not 2/);
});

test('and every other option of the model', () => {
  const options = { cpus: 3, thorough: true, signals: false, allow: ['leak'] };
  const bounds = { repeats: 7, interrupts: 0 };
  const [{ replay: token }] = check(teardown, { ...options, bounds }).violations;
  expect(decodeToken(token).config).toMatchObject({ ...options, bounds, failAlloc: true });
  expect(replay(teardown, token, { ...options, bounds }).status).toBe('violation');
  expect(() => replay(teardown, token, { thorough: false })).toThrow(/thorough true, not false/);
  expect(() => replay(teardown, token, { bounds: { repeats: 3 } })).toThrow(/repeats 7, not 3/);
});

test('the token of a run with no violation replays its log', () => {
  const scenario = linux.scenario('log', (k) => {
    k.task('a', function* () {
      yield* k.ssleep(2);
      yield* k.printk('awake');
    });
  });
  expect(replay(scenario, run(scenario).replay)).toMatchObject({
    status: 'completed',
    log: [{ seconds: 2, text: 'awake' }],
  });
});

test('a token with any character changed, or cut short, is refused', () => {
  for (let at = 0; at < token.length; at++) {
    const changed = token.slice(0, at) + (token[at] === 'A' ? 'B' : 'A') + token.slice(at + 1);
    for (const damaged of [changed, token.slice(0, at)])
      expect(() => replay(teardown, damaged)).toThrow(InputError);
  }
  expect(() => replay(teardown, token.replace(/^2/, '3'))).toThrow(/format 3/);
  expect(() => replay(teardown, token.replace(/^2/, '1'))).toThrow(/damaged/);
});

test('a token outlives a new comment, and not a new behaviour', async () => {
  const source = readFileSync(join(ROOT, 'examples/poll.c'), 'utf8');
  const edited = (from, to) => compileC(source.replace(from, to), 'poll.c');
  const [{ replay: token }] = check(await edited('', '')).violations;
  expect(
    replay(await edited('static void poll', '/* New. */\n\nstatic void poll'), token).status,
  ).toBe('violation');
  for (const scenario of [
    await edited('del_timer(', 'del_timer_sync('),
    await edited('+ HZ', '+ 2 * HZ'),
    teardown,
  ])
    expect(() => replay(scenario, token)).toThrow(/does not fit/);
});
