/** How far a default check looks, and what it says of that. */
import { join } from 'node:path';
import { check, compileC, linux, load } from 'bottomhalf';
import { describe, expect, test } from 'vitest';

const verdictCase = (name) => load(join(import.meta.dirname, '../cases/search', name));
const kindsOf = ({ violations }) => violations.map(({ kind }) => kind);

const countdown = (from) =>
  linux.scenario('countdown', (k) => {
    const left = k.shared('left', from);
    const timer = k.timer('tick', function* () {
      const now = (yield* left.read()) - 1;
      yield* left.write(now);
      yield* k.assert(now > 0);
      yield* k.mod_timer(timer, 1);
    });
    k.module_init(function* () {
      yield* k.mod_timer(timer, 1);
    });
    k.module_exit(function* () {
      yield* k.timer_shutdown_sync(timer);
    });
  });

describe('a cheap search looks past the default bounds', () => {
  test.each([5, 17])('and finds a countdown from %i', (from) => {
    expect(kindsOf(check(countdown(from)))).toEqual(['assertion']);
  });

  test('and says how far', () => {
    const { verdict, bounds, boundsReached } = check(countdown(1000));
    expect(verdict).toBe('verified');
    expect(bounds.repeats).toBeGreaterThan(3);
    expect(boundsReached).toEqual([
      { bound: 'repeats', limit: bounds.repeats, what: 'firings of tick' },
    ]);
  });

  test('but not past one that the user set', () => {
    const { verdict, bounds } = check(countdown(5), { bounds: { repeats: 3 } });
    expect([verdict, bounds.repeats]).toEqual(['verified', 3]);
  });
});

/** Threads that all share a counter, so that no search can finish. It is a bug if `early` ends first. */
const crowd = (early) =>
  compileC(`
    #include <linux/kthread.h>
    static atomic_t sum, ended;
    static int add(void *n) {
      for (int turn = 0; turn < 2; turn++) atomic_add_return((long)n << turn, &sum);
      BUG_ON(atomic_inc_return(&ended) == 1 && (long)n == ${early});
      return 0;
    }
    int init_module(void) {
      for (long n = 1; n <= 7; n++) kthread_run(add, (void *)n, "add%ld", n);
      return 0;
    }`);

describe('a search that cannot finish', () => {
  const options = { maxStates: 3000, modularFrom: Infinity, broadFrom: 0 };

  test('says what it covered, the same each time', async () => {
    const scenario = await crowd(0);
    const [first, second] = [0, 1].map(() => check(scenario, options));
    expect(first.verdict).toBe('inconclusive');
    expect(first.reason).toMatch(/limit of 3000 states; it had .*[1-9]\d* sampled schedules/);
    expect(second.reason).toBe(first.reason);
  });

  test('finds a shallow bug that depth first misses', async () => {
    const scenario = await crowd(1);
    expect(check(scenario, { ...options, broadFrom: Infinity }).verdict).toBe('inconclusive');
    expect(kindsOf(check(scenario, options))).toEqual(['assertion']);
  });
});

test('a long step can be stopped', async () => {
  const scenario = await load(join(import.meta.dirname, '../bench/fill.c'), {
    define: ['N=1000000'],
  });
  let asked = 0;
  const { verdict, reason, stats } = check(scenario, { interrupted: () => ++asked > 3 });
  expect([verdict, reason, stats.states]).toEqual([
    'inconclusive',
    'the search was interrupted',
    1,
  ]);
});

test('a free does not hide a race that comes before it', async () => {
  const scenario = await verdictCase('stack_arg_hides_race.c');
  expect(kindsOf(check(scenario, { all: true }))).toEqual(['use-after-free', 'data-race']);
});

test('outcomes that stop at a violation are said to be partial', async () => {
  const { reason } = check(await verdictCase('stack_arg_hides_race.c'), { outcomes: true });
  expect(reason).toContain('outcomes may be missing');
});

test('a final check that fails is not said never to have run', () => {
  const scenario = linux.scenario('final', (k) => {
    k.task('task', function* () {});
    k.finally(function* () {
      yield* k.assert(false);
    });
  });
  const { verdict, reason, assumptions } = check(scenario);
  expect([verdict, reason]).toEqual(['violation', undefined]);
  expect(assumptions).toContain('memory is sequentially consistent');
});

test('memory keeps values across its pages, and in part', async () => {
  const source = `
    #include <linux/module.h>
    static u8 bytes[5000], copy[5000];
    int init_module(void) {
      *(u64 *)(bytes + 2045) = 0x0807060504030201;
      bytes[2047] = 9;
      memcpy(copy + 100, bytes + 1, 4000);
      memset(bytes + 2000, 0, 48);
      BUG_ON(*(u64 *)(copy + 2144) != 0x0807060504090201);
      BUG_ON(*(u64 *)(bytes + 2045) != 0x0807060504000000);
      return 0;
    }`;
  for (const modularFrom of [0, Infinity])
    expect(check(await compileC(source), { modularFrom }).verdict).toBe('verified');
  expect(kindsOf(check(await compileC(source.replace('= 9', '= 8')), { modularFrom: 0 }))).toEqual([
    'assertion',
  ]);
});
