/** Pins all that a small driver can do, in each profile and pre-emption model. */
import { check, linux, type Call, type CheckOptions, type LinuxApi } from 'bottomhalf';
import { expect, test } from 'vitest';

export const OLD = '2.6.31';
export const NEW = '6.12';
export const KERNELS = [OLD, NEW] as const;
export const PREEMPTIONS = ['full', 'voluntary', 'none'] as const;

/** Declares a driver, and may give the body of a task, whose result is logged last. */
export type Driver = (k: LinuxApi) => (() => Call<unknown>) | void;

type Setting = { kernel: (typeof KERNELS)[number]; preempt: (typeof PREEMPTIONS)[number] };

/** Every log, and every kind of violation with `!` in front. A profile left out is not run. */
type Expected = string[] | { old?: string[]; new?: string[] } | ((setting: Setting) => string[]);

export const scenarioOf = (driver: Driver) =>
  linux.scenario('driver', (k) => {
    const main = driver(k);
    if (!main) return;
    k.task('main', function* () {
      const result = yield* main();
      if (result !== undefined) yield* k.printk([result].flat().join(' '));
    });
  });

export function behaviours(driver: Driver, options: CheckOptions): string[] {
  const result = check(scenarioOf(driver), { all: true, outcomes: true, ...options });
  const kinds = new Set(result.violations.map(({ kind }) => `!${kind}`));
  if (result.verdict === 'inconclusive') kinds.add(`inconclusive: ${result.reason}`);
  return [
    ...kinds,
    ...result.outcomes!.flatMap((log) => (log.length ? log.join(', ') : [])),
  ].sort();
}

export function pin(title: string, expected: Expected, driver: Driver, options: CheckOptions = {}) {
  test(title, () => {
    for (const kernel of KERNELS.filter((each) => each === (options.kernel ?? each)))
      for (const preempt of PREEMPTIONS.filter((each) => each === (options.preempt ?? each))) {
        const wanted =
          typeof expected === 'function'
            ? expected({ kernel, preempt })
            : Array.isArray(expected)
              ? expected
              : expected[kernel === OLD ? 'old' : 'new'];
        if (!wanted) continue;
        for (const reduction of process.env.UNREDUCED ? [true, false] : [true])
          expect
            .soft(
              behaviours(driver, { ...options, kernel, preempt, reduction }),
              `${kernel}, pre-emption ${preempt}${reduction ? '' : ', unreduced'}`,
            )
            .toEqual(wanted.toSorted());
      }
  });
}

/** A handler whose start can be waited for, and whose end can be seen. */
export function probe(k: LinuxApi) {
  const [begun, ended] = [k.completion('begun'), k.atomic('ended')];
  return {
    handler: function* () {
      yield* k.complete(begun);
      yield* k.atomic_inc(ended);
    },
    started: () => k.wait_for_completion(begun),
    runs: () => k.atomic_read(ended),
  };
}

export function* soon(k: LinuxApi) {
  return (yield* k.jiffies()) + 1;
}

export const says = (k: LinuxApi, text: string) =>
  function* () {
    yield* k.printk(text);
  };
