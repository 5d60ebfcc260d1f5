import { describe, expect, test } from 'vitest';
import { findings, outcomes, type Build } from './support.js';

describe('a DPC', () => {
  const inserted =
    (importance: 'LowImportance' | 'MediumImportance', target?: number): Build =>
    (k) => {
      const dpc = k.dpc('dpc', function* () {
        yield* k.DbgPrint(
          'dpc at %d on %d',
          yield* k.KeGetCurrentIrql(),
          yield* k.KeGetCurrentProcessorNumber(),
        );
      });
      k.task(
        'main',
        function* () {
          yield* k.KeSetImportanceDpc(dpc, k[importance]);
          if (target !== undefined) yield* k.KeSetTargetProcessorDpc(dpc, target);
          yield* k.KeInsertQueueDpc(dpc);
          yield* k.DbgPrint('back');
        },
        { cpu: 0 },
      );
    };

  test('has run when an insert from PASSIVE_LEVEL returns', () => {
    expect(outcomes(inserted('MediumImportance'))).toEqual(['dpc at 2 on 0, back']);
  });

  test('may run later if it has LowImportance, or is for another processor', () => {
    expect(outcomes(inserted('LowImportance'))).toEqual([
      'back, dpc at 2 on 0',
      'dpc at 2 on 0, back',
    ]);
    expect(outcomes(inserted('MediumImportance', 1))).toEqual([
      'back, dpc at 2 on 1',
      'dpc at 2 on 1, back',
    ]);
  });

  test('keeps the arguments of its first insert, and waits for the IRQL to drop', () => {
    const logs = outcomes((k) => {
      const dpc = k.dpc('dpc', function* (_, first: number, second: number) {
        yield* k.DbgPrint('dpc %d %d', first, second);
      });
      k.task('main', function* () {
        yield* k.KeRaiseIrql(k.HIGH_LEVEL);
        yield* k.DbgPrint(
          '%s %s',
          yield* k.KeInsertQueueDpc(dpc, 1, 2),
          yield* k.KeInsertQueueDpc(dpc, 3, 4),
        );
        yield* k.KeLowerIrql(k.DISPATCH_LEVEL);
        yield* k.DbgPrint('dispatch');
        yield* k.KeLowerIrql(k.APC_LEVEL);
        yield* k.DbgPrint('at %d', yield* k.KeGetCurrentIrql());
        yield* k.KeLowerIrql(k.PASSIVE_LEVEL);
      });
    });
    expect(logs).toEqual(['true false, dispatch, dpc 1 2, at 1']);
  });

  test('runs in queue order, HighImportance first, unless it is removed', () => {
    const logs = outcomes((k) => {
      const [a, b, c, urgent] = ['a', 'b', 'c', 'urgent'].map((name) =>
        k.dpc(name, function* () {
          yield* k.DbgPrint(name);
        }),
      );
      k.task('main', function* () {
        yield* k.KeSetImportanceDpc(urgent, k.HighImportance);
        const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
        for (const dpc of [a, b, c, urgent]) yield* k.KeInsertQueueDpc(dpc);
        yield* k.DbgPrint('%s %s', yield* k.KeRemoveQueueDpc(b), yield* k.KeRemoveQueueDpc(b));
        yield* k.KeLowerIrql(irql);
      });
    });
    expect(logs).toEqual(['true false, urgent, a, c']);
  });

  test('overlaps itself on two processors, but not on one', () => {
    const build: Build = (k) => {
      const count = k.shared('count', 0);
      const dpc = k.dpc('dpc', function* () {
        yield* count.write(1);
      });
      for (const name of ['one', 'two'])
        k.task(name, function* () {
          yield* k.KeInsertQueueDpc(dpc);
        });
    };
    expect(findings(build)).toBe('data-race: dpc() writes count while another dpc() writes count');
    expect(findings(build, { cpus: 1 })).toBe('verified');
  });

  test('is outlasted by a flush, but not by a removal', () => {
    const stopped =
      (flush: boolean): Build =>
      (k) => {
        const dpc = k.dpc('dpc', function* () {
          yield* k.DbgPrint('dpc');
        });
        k.task('main', function* () {
          yield* k.KeSetTargetProcessorDpc(dpc, 1);
          yield* k.KeInsertQueueDpc(dpc);
          if (flush) yield* k.KeFlushQueuedDpcs();
          yield* k.DbgPrint('%s', yield* k.KeRemoveQueueDpc(dpc));
        });
      };
    expect(outcomes(stopped(true))).toEqual(['dpc, false']);
    expect(outcomes(stopped(false))).toEqual(['dpc, false', 'false, dpc', 'true']);
  });

  test('is not outlasted by a flush that began before it was queued again', () => {
    const logs = outcomes((k) => {
      const dpc = k.dpc('dpc', function* (_, again: boolean) {
        yield* again ? k.KeInsertQueueDpc(dpc, false) : k.DbgPrint('second run');
      });
      k.task('main', function* () {
        yield* k.KeSetTargetProcessorDpc(dpc, 1);
        yield* k.KeInsertQueueDpc(dpc, true);
        yield* k.KeFlushQueuedDpcs();
        yield* k.DbgPrint('flushed');
      });
    });
    expect(logs).toEqual(['flushed, second run', 'second run, flushed']);
  });

  test('may free itself, but not be freed while it is queued', () => {
    const freed =
      (byItself: boolean): Build =>
      (k) => {
        const dev = k.heap('dev', {});
        const dpc = k.dpc(
          'dpc',
          function* () {
            if (byItself) yield* k.ExFreePool(dev);
          },
          { in: dev },
        );
        k.task('main', function* () {
          const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
          yield* k.KeInsertQueueDpc(dpc);
          if (!byItself) yield* k.ExFreePool(dev);
          yield* k.KeLowerIrql(irql);
        });
      };
    expect(findings(freed(true))).toBe('verified');
    expect(findings(freed(false))).toMatch(/^active-object: .*dev.dpc while it is queued.*0xC7/);
  });

  test('runs in the process of the thread that it interrupted, or in any', () => {
    const asked =
      (byTimer: boolean): Build =>
      (k) => {
        const timer = k.timer('timer');
        const dpc = k.dpc('dpc', function* () {
          yield* k.DbgPrint(
            '%d %d',
            yield* k.PsGetCurrentProcessId(),
            yield* k.PsGetCurrentProcessId(),
          );
        });
        k.user('app', function* () {
          yield* byTimer ? k.KeSetTimer(timer, k.seconds(1), dpc) : k.KeInsertQueueDpc(dpc);
        });
      };
    expect(outcomes(asked(false))).toEqual(['1000 1000']);
    expect(outcomes(asked(true))).toEqual(['0 0', '1000 1000', '4 4', '996 996']);
  });
});
