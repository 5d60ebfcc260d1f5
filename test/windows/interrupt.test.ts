import { describe, expect, test } from 'vitest';
import { findings, outcomes, type Build } from './support.js';

const ONCE = { bounds: { interrupts: 1 } };

describe('an ISR', () => {
  test('runs at its DIRQL on the processors of its mask, until it is disconnected; its DPC may not', () => {
    const logs = outcomes((k) => {
      const dpc = k.dpc('dpc', function* () {
        yield* k.DbgPrint('dpc');
      });
      const isr = k.interrupt(
        'isr',
        function* () {
          yield* k.DbgPrint(
            'isr at %d on %d',
            yield* k.KeGetCurrentIrql(),
            yield* k.KeGetCurrentProcessorNumber(),
          );
          yield* k.KeInsertQueueDpc(dpc);
        },
        { irql: 4, synchronizeIrql: 6, mask: 0b10 },
      );
      k.task('main', function* () {
        yield* k.IoConnectInterrupt(isr);
        yield* k.IoDisconnectInterrupt(isr);
        yield* k.DbgPrint('off');
      });
    }, ONCE);
    expect(logs).toEqual(['isr at 6 on 1, dpc, off', 'isr at 6 on 1, off, dpc', 'off']);
  });

  const sharing =
    (guard: 'KeSynchronizeExecution' | 'interrupt lock' | 'spin lock' | 'DIRQL'): Build =>
    (k) => {
      const count = k.shared('count', 0);
      const lock = k.spinLock('lock');
      const isr = k.interrupt('isr', function* () {
        yield* count.write(1);
      });
      const clear = k.routine('clear', function* () {
        yield* count.write(0);
        return true;
      });
      k.task('main', function* () {
        yield* k.IoConnectInterrupt(isr);
        if (guard === 'KeSynchronizeExecution')
          return yield* k.assert(yield* k.KeSynchronizeExecution(isr, clear));
        const irql = yield* guard === 'interrupt lock'
          ? k.KeAcquireInterruptSpinLock(isr)
          : guard === 'spin lock'
            ? k.KeAcquireSpinLock(lock)
            : k.KeRaiseIrql(5);
        yield* count.write(0);
        yield* guard === 'interrupt lock'
          ? k.KeReleaseInterruptSpinLock(isr, irql)
          : guard === 'spin lock'
            ? k.KeReleaseSpinLock(lock, irql)
            : k.KeLowerIrql(irql);
      });
    };

  test.each([
    ['KeSynchronizeExecution', 2, 'verified'],
    ['interrupt lock', 2, 'verified'],
    ['spin lock', 1, 'data-race'],
    ['DIRQL', 1, 'verified'],
    ['DIRQL', 2, 'data-race'],
  ] as const)('against %s on %d processors: %s', (guard, cpus, expected) => {
    expect(findings(sharing(guard), { cpus }).split(':')[0]).toBe(expected);
  });

  test('may come just after the IRQL is raised, and leave its DPC queued', () => {
    const logs = outcomes(
      (k) => {
        const dpc = k.dpc('dpc', function* () {
          yield* k.DbgPrint('dpc');
        });
        const isr = k.interrupt('isr', function* () {
          yield* k.KeInsertQueueDpc(dpc);
        });
        k.task('main', function* () {
          yield* k.IoConnectInterrupt(isr);
          const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
          if (yield* k.KeRemoveQueueDpc(dpc)) yield* k.DbgPrint('removed');
          yield* k.KeLowerIrql(irql);
        });
      },
      { ...ONCE, cpus: 1 },
    );
    expect(logs).toEqual(['', 'dpc', 'removed']);
  });

  test('deadlocks if it synchronises with itself', () => {
    const found = findings((k) => {
      const nothing = k.routine('nothing', function* () {});
      const isr = k.interrupt('isr', function* () {
        yield* k.KeSynchronizeExecution(isr, nothing);
      });
      k.task('main', function* () {
        yield* k.IoConnectInterrupt(isr);
      });
    }, ONCE);
    expect(found).toMatch(
      /^deadlock: isr\(\) waits in KeSynchronizeExecution\(interrupt\(isr\)\) for itself/,
    );
  });

  test('leaves a dangling object for a late DPC, and outlives an unload that forgets it', () => {
    const unloaded =
      (disconnect: boolean): Build =>
      (k) => {
        const nothing = k.routine('nothing', function* () {});
        const dpc = k.dpc('dpc', function* () {
          yield* k.KeSynchronizeExecution(isr, nothing);
        });
        const isr = k.interrupt('isr', function* () {
          yield* k.KeInsertQueueDpc(dpc);
        });
        k.DriverEntry(function* () {
          yield* k.IoConnectInterrupt(isr);
        });
        k.DriverUnload(function* () {
          if (disconnect) yield* k.IoDisconnectInterrupt(isr);
        });
      };
    expect(findings(unloaded(true), ONCE)).toMatch(
      /^use-after-free: dpc\(\) uses interrupt\(isr\)/m,
    );
    expect(findings(unloaded(false), ONCE)).toMatch(
      /^run-after-unload: isr\(\) is called after the unload/m,
    );
  });
});

describe('a spin lock', () => {
  test('excludes a DPC on another processor, which DISPATCH_LEVEL alone does not', () => {
    const guarded =
      (locks: boolean): Build =>
      (k) => {
        const count = k.shared('count', 0);
        const [lock, timer] = [k.spinLock('lock'), k.timer('timer')];
        const dpc = k.dpc('dpc', function* () {
          yield* k.KeAcquireSpinLockAtDpcLevel(lock);
          yield* k.assert(!(yield* k.KeTryToAcquireSpinLockAtDpcLevel(lock)));
          yield* count.write(1);
          yield* k.KeReleaseSpinLockFromDpcLevel(lock);
        });
        k.task('main', function* () {
          yield* k.KeSetTimer(timer, k.seconds(1), dpc);
          const irql = yield* locks ? k.KeAcquireSpinLock(lock) : k.KeRaiseIrql(k.DISPATCH_LEVEL);
          yield* count.write(2);
          yield* locks ? k.KeReleaseSpinLock(lock, irql) : k.KeLowerIrql(irql);
        });
      };
    expect(findings(guarded(true))).toBe('verified');
    expect(findings(guarded(false))).toMatch(/^data-race/);
    expect(findings(guarded(false), { cpus: 1 })).toBe('verified');
  });

  test('taken in two orders deadlocks on two processors', () => {
    const build: Build = (k) => {
      const locks = [k.spinLock('a'), k.spinLock('b')];
      for (const [name, [outer, inner]] of Object.entries({ one: locks, two: locks.toReversed() }))
        k.task(name, function* () {
          const irql = yield* k.KeAcquireSpinLock(outer);
          yield* k.KeReleaseSpinLock(inner, yield* k.KeAcquireSpinLock(inner));
          yield* k.KeReleaseSpinLock(outer, irql);
        });
    };
    expect(findings(build)).toMatch(/^deadlock/);
    expect(findings(build, { cpus: 1 })).toBe('verified');
  });
});
