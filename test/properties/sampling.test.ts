import { check, linux, replay, type LinuxApi } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { chatter, teardown } from './drivers.js';

const twoTasks = (build: (k: LinuxApi) => [() => Generator, () => Generator]) =>
  linux.scenario('two tasks', (k) => {
    for (const [index, body] of build(k).entries()) k.task(`task${index}`, body as never);
  });

const BUGS = {
  'use-after-free': teardown('del_timer'),
  'data-race': twoTasks((k) => {
    const count = k.shared('count', 0);
    function* write() {
      yield* count.write(1);
    }
    return [write, write];
  }),
  deadlock: twoTasks((k) => {
    const [a, b] = [k.mutex('a'), k.mutex('b')];
    const both = (outer, inner) =>
      function* () {
        for (const mutex of [outer, inner]) yield* k.mutex_lock(mutex);
        for (const mutex of [inner, outer]) yield* k.mutex_unlock(mutex);
      };
    return [both(a, b), both(b, a)];
  }),
  livelock: linux.scenario('spinner', (k) => {
    const ready = k.shared('ready', false);
    k.task('spinner', function* () {
      while (!(yield* ready.readOnce())) yield* k.cpu_relax();
    });
  }),
  leak: linux.scenario('leaker', (k) => {
    const type = k.type('buffer', {});
    k.task('leaker', function* () {
      yield* k.kmalloc(type, k.GFP_KERNEL);
    });
  }),
};

describe.each([
  { strategy: 'random', runs: 600 },
  { strategy: 'pct', runs: 600 },
  { preemptions: 2 },
] as const)('%o', (options) => {
  test.each(Object.entries(BUGS))('finds a %s that replays', (kind, scenario) => {
    const { verdict, violations } = check(scenario, options);
    expect([verdict, violations[0]?.kind]).toEqual(['violation', kind]);
    expect(replay(scenario, violations[0].replay).violations[0].message).toBe(
      violations[0].message,
    );
  });

  test('is inconclusive about a driver that is right', () => {
    expect(check(teardown('del_timer_sync'), options)).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(/^only /),
    });
  });

  test('takes no patient spinner for a hang', () => {
    const scenario = twoTasks((k) => {
      const ready = k.shared('ready', false);
      return [
        function* () {
          while (!(yield* ready.readOnce()));
        },
        function* () {
          yield* k.msleep(1000);
          yield* ready.writeOnce(true);
        },
      ];
    });
    expect(check(scenario, { ...options, outcomes: true })).toMatchObject({
      violations: [],
      outcomes: [[]],
    });
  });

  test('reaches every order of a small driver', () => {
    expect(check(chatter, { ...options, outcomes: true }).outcomes).toEqual(
      check(chatter, { outcomes: true }).outcomes,
    );
  });
});

test('each pre-emption that is allowed reaches more orders', () => {
  const orders = (preemptions) => check(chatter, { preemptions, outcomes: true }).outcomes!.length;
  expect([0, 1, 2].map(orders)).toEqual([2, 4, 6]);
});

test.each(['random', 'pct'] as const)(
  'a %s run depends only on its seed and number',
  (strategy) => {
    const scenario = teardown('del_timer_sync');
    const steps = (more) =>
      check(scenario, { strategy, runs: 60, seed: 7, ...more }).stats.transitions;
    const shares = [0, 1, 2].map((first) => steps({ share: { first, stride: 3 } }));
    expect(shares[0] + shares[1] + shares[2]).toBe(steps({}));
    expect(steps({ seed: 8 })).not.toBe(steps({}));
  },
);

test('sampling stops at its budget', () => {
  expect(check(chatter, { strategy: 'random', maxStates: 100 }).reason).toMatch(/limit of 100/);
});

test.each([
  [{ strategy: 'fast' }, /strategy must be one of exhaustive, random, pct/],
  [{ strategy: 'pct', runs: 0 }, /runs must be a whole number/],
  [{ strategy: 'random', seed: 0.5 }, /seed must be a whole number/],
  [{ seed: 3 }, /choose the strategy random or pct/],
  [{ preemptions: -1 }, /preemptions must be a whole number/],
])('%o is refused', (options, message) => {
  expect(() => check(chatter, options as never)).toThrow(message);
});
