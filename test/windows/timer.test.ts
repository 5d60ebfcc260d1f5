import { run, windows } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { findings, outcomes, type Build } from './support.js';

describe('a timer', () => {
  test('is either cancelled or runs its DPC, which a FALSE does not wait for', () => {
    const logs = outcomes((k) => {
      const timer = k.timer('timer');
      const dpc = k.dpc('dpc', function* () {
        yield* k.DbgPrint('dpc');
      });
      k.task('main', function* () {
        yield* k.KeSetTimer(timer, k.seconds(3600), dpc);
        yield* k.DbgPrint('%s', yield* k.KeCancelTimer(timer));
      });
    });
    expect(logs).toEqual(['dpc, false', 'false, dpc', 'true']);
  });

  test('loses its signal, period and DPC when it is set again', () => {
    const logs = outcomes(
      (k) => {
        const timer = k.timer('timer');
        const dpc = k.dpc('dpc', function* () {
          yield* k.DbgPrint('dpc');
        });
        k.task('main', function* () {
          yield* k.KeSetTimer(timer, k.seconds(1));
          yield* k.KeWaitForSingleObject(timer);
          const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
          const first = yield* k.KeSetTimerEx(timer, k.seconds(1), 10, dpc);
          const second = yield* k.KeSetTimer(timer, k.seconds(1));
          yield* k.DbgPrint('%s %s %s', first, second, yield* k.KeReadStateTimer(timer));
          yield* k.KeLowerIrql(irql);
          yield* k.KeWaitForSingleObject(timer);
          yield* k.DbgPrint('%s', yield* k.KeCancelTimer(timer));
        });
      },
      { cpus: 1 },
    );
    expect(logs).toEqual(['false true false, false']);
  });

  test('may expire inside the call only if its time is absolute and past', () => {
    const set =
      (due: number): Build =>
      (k) => {
        const timer = k.timer('timer');
        k.task('main', function* () {
          const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
          yield* k.KeSetTimer(timer, due);
          yield* k.DbgPrint('%s', yield* k.KeReadStateTimer(timer));
          yield* k.KeLowerIrql(irql);
        });
      };
    expect(outcomes(set(10_000_000), { cpus: 1 })).toEqual(['false', 'true']);
    expect(outcomes(set(-1), { cpus: 1 })).toEqual(['false']);
  });

  test('expires at its relative or absolute time, and then by its period in milliseconds', () => {
    const scenario = windows.scenario('times', (k) => {
      const [periodic, absolute] = [k.timer('periodic'), k.timer('absolute')];
      const tick = k.dpc('tick', function* () {
        yield* k.DbgPrint('tick');
      });
      const alarm = k.dpc('alarm', function* () {
        yield* k.DbgPrint('%s', yield* k.KeCancelTimer(periodic));
      });
      k.task('main', function* () {
        yield* k.KeSetTimerEx(periodic, k.seconds(1), 500, tick);
        yield* k.KeSetTimer(absolute, (yield* k.KeQuerySystemTime()) + 17_500_000n, alarm);
      });
    });
    const lines = run(scenario).log.map(({ seconds, text }) => `${seconds} ${text}`);
    expect(lines).toEqual(['1 tick', '1.5 tick', '1.75 true']);
  });

  test('releases its waiter before or after its DPC', () => {
    const logs = outcomes((k) => {
      const timer = k.timer('timer');
      const dpc = k.dpc('dpc', function* () {
        yield* k.DbgPrint('dpc');
      });
      k.task('main', function* () {
        yield* k.KeSetTimer(timer, k.seconds(1), dpc);
        yield* k.KeWaitForSingleObject(timer);
        yield* k.DbgPrint('woken');
      });
    });
    expect(logs).toEqual(['dpc, woken', 'woken, dpc']);
  });

  test('may have expired together with the one whose DPC cancels it, even on one processor', () => {
    const logs = outcomes(
      (k) => {
        const [first, second] = [k.timer('first'), k.timer('second')];
        const victim = k.dpc('victim', function* () {
          yield* k.DbgPrint('victim');
        });
        const canceller = k.dpc('canceller', function* () {
          yield* k.DbgPrint('%s', yield* k.KeCancelTimer(second));
        });
        k.task('main', function* () {
          yield* k.KeSetTimer(second, k.seconds(1), victim);
          yield* k.KeSetTimer(first, k.seconds(1), canceller);
        });
      },
      { cpus: 1 },
    );
    expect(logs).toEqual(['false, victim', 'true', 'victim, false']);
  });

  test('overlaps its own DPC only if it is periodic', () => {
    const set =
      (period: number): Build =>
      (k) => {
        const count = k.shared('count', 0);
        const timer = k.timer('timer');
        const dpc = k.dpc('dpc', function* () {
          yield* count.write(1);
        });
        k.task('main', function* () {
          yield* k.KeSetTimerEx(timer, k.seconds(1), period, dpc);
          yield* k.KeCancelTimer(timer);
        });
      };
    expect(findings(set(0))).toBe('verified');
    expect(findings(set(10))).toMatch(/^data-race/);
  });

  test('may not be freed or initialised while it is set', () => {
    const ended =
      (how: 'free' | 'initialise'): Build =>
      (k) => {
        const dev = k.heap('dev', {});
        const timer = k.timer('timer', { in: dev });
        k.task('main', function* () {
          yield* k.KeSetTimer(timer, k.seconds(1));
          yield* how === 'free' ? k.ExFreePool(dev) : k.KeInitializeTimer(timer);
        });
      };
    expect(findings(ended('free'))).toMatch(/^active-object: .* frees the timer dev.timer .*0xC7/);
    expect(findings(ended('initialise'))).toMatch(/^active-object: .* initialises the timer/);
  });
});

describe('the unload', () => {
  const unloading =
    (steps: { cancel: boolean; flush: boolean; free: boolean }): Build =>
    (k) => {
      const dev = steps.free ? k.heap('dev', { polls: 0 }) : k.struct('dev', { polls: 0 });
      const timer = k.timer('timer');
      const dpc = k.dpc('poll', function* () {
        yield* dev.write('polls', 1);
      });
      k.DriverEntry(function* () {
        yield* k.KeSetTimer(timer, k.seconds(1), dpc);
      });
      k.DriverUnload(function* () {
        if (steps.cancel) yield* k.KeCancelTimer(timer);
        if (steps.flush) yield* k.KeFlushQueuedDpcs();
        if (steps.free) yield* k.ExFreePool(dev);
      });
    };

  test('needs a flush between the cancel and a free', () => {
    expect(findings(unloading({ cancel: true, flush: false, free: true }))).toBe(
      'use-after-free: poll() writes dev.polls after DriverUnload() freed dev',
    );
    expect(findings(unloading({ cancel: true, flush: true, free: true }))).toBe('verified');
  });

  test('is followed by a flush, but cancels no timer', () => {
    expect(findings(unloading({ cancel: true, flush: false, free: false }))).toBe('verified');
    expect(findings(unloading({ cancel: false, flush: true, free: false }))).toMatch(
      /^run-after-unload/,
    );
  });
});
