import { describe, expect, test } from 'vitest';
import { findings, outcomes, type Build } from './support.js';

describe('an event', () => {
  test('gives its previous state, and does not count', () => {
    const logs = outcomes((k) => {
      const event = k.event('event', { type: k.SynchronizationEvent });
      k.task('main', function* () {
        yield* k.DbgPrint('set %d %d', yield* k.KeSetEvent(event), yield* k.KeSetEvent(event));
        yield* k.DbgPrint(
          'poll %d %d',
          yield* k.KeWaitForSingleObject(event, 0),
          yield* k.KeWaitForSingleObject(event, 0),
        );
        yield* k.KeInitializeEvent(event, k.NotificationEvent, true);
        yield* k.KeWaitForSingleObject(event);
        yield* k.DbgPrint(
          'reset %d %d',
          yield* k.KeResetEvent(event),
          yield* k.KeReadStateEvent(event),
        );
      });
    });
    expect(logs).toEqual(['set 0 1, poll 0 258, reset 1 0']);
  });

  const signalled =
    (type: 'NotificationEvent' | 'SynchronizationEvent', pulse: boolean): Build =>
    (k) => {
      const event = k.event('event', { type: k[type] });
      for (const name of ['a', 'b'])
        k.task(name, function* () {
          const status = yield* k.KeWaitForSingleObject(event, k.seconds(1));
          if (status === k.STATUS_SUCCESS) yield* k.DbgPrint(name);
        });
      k.task('main', function* () {
        const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
        yield* pulse ? k.KePulseEvent(event) : k.KeSetEvent(event);
        if (!pulse) yield* k.KeClearEvent(event);
        yield* k.KeLowerIrql(irql);
      });
    };

  test.each([false, true])(
    'releases all waiters or any one, though it is clear before they run (pulse: %s)',
    (pulse) => {
      expect(outcomes(signalled('NotificationEvent', pulse), { cpus: 1 })).toEqual([
        '',
        'a',
        'a, b',
        'b',
        'b, a',
      ]);
      expect(outcomes(signalled('SynchronizationEvent', pulse), { cpus: 1 })).toEqual([
        '',
        'a',
        'b',
      ]);
    },
  );

  test('set with Wait = TRUE stays at DISPATCH_LEVEL until the wait', () => {
    const announced =
      (waits: boolean): Build =>
      (k) => {
        const event = k.event('event');
        k.task('main', function* () {
          yield* k.KeSetEvent(event, true);
          if (waits) yield* k.KeWaitForSingleObject(event);
        });
      };
    expect(findings(announced(true))).toBe('verified');
    expect(findings(announced(false))).toMatch(/^api-misuse: main\(\) returns at DISPATCH_LEVEL/);
  });

  test('may not be freed under a waiter', () => {
    const found = findings((k) => {
      const dev = k.heap('dev', {});
      const event = k.event('event', { in: dev });
      k.task('waiter', function* () {
        yield* k.KeWaitForSingleObject(event, k.seconds(1));
      });
      k.task('main', function* () {
        yield* k.ExFreePool(dev);
      });
    });
    expect(found).toMatch(
      /^active-object: main\(\) frees dev.event while a thread waits on it\nuse-after-free/,
    );
  });
});

describe('a semaphore', () => {
  test('counts, and gives its previous count', () => {
    const logs = outcomes((k) => {
      const semaphore = k.semaphore('semaphore', 1);
      k.task('main', function* () {
        yield* k.DbgPrint('%d', yield* k.KeReleaseSemaphore(semaphore, 2));
        yield* k.KeWaitForSingleObject(semaphore);
        yield* k.DbgPrint('%d', yield* k.KeReadStateSemaphore(semaphore));
      });
    });
    expect(logs).toEqual(['1, 2']);
  });

  test('releases as many waiters as it is raised by, up to its limit', () => {
    const raised =
      (by: number): Build =>
      (k) => {
        const semaphore = k.semaphore('semaphore', 0, { limit: 2 });
        for (const name of ['a', 'b'])
          k.task(name, function* () {
            yield* k.KeWaitForSingleObject(semaphore);
          });
        k.task('main', function* () {
          yield* k.KeReleaseSemaphore(semaphore, by);
        });
      };
    expect(findings(raised(1))).toMatch(
      /^deadlock: .\(\) waits in KeWaitForSingleObject\(semaphore\) for ever/,
    );
    expect(findings(raised(2))).toBe('verified');
    expect(findings(raised(3))).toMatch(/^api-misuse: .*STATUS_SEMAPHORE_LIMIT_EXCEEDED/);
  });
});

describe('a mutex', () => {
  test('is recursive, and free after as many releases', () => {
    const logs = outcomes((k) => {
      const mutex = k.mutex('mutex');
      for (const name of ['a', 'b'])
        k.task(name, function* () {
          yield* k.KeWaitForSingleObject(mutex);
          yield* k.KeWaitForSingleObject(mutex);
          yield* k.DbgPrint('%s %d', name, yield* k.KeReleaseMutex(mutex));
          yield* k.DbgPrint('%s %d', name, yield* k.KeReadStateMutex(mutex));
          yield* k.assert((yield* k.KeReleaseMutex(mutex)) === 0);
        });
    });
    expect(logs).toEqual(['a -1, a 0, b -1, b 0', 'b -1, b 0, a -1, a 0']);
  });

  test('must be released, and by its owner', () => {
    const found = findings((k) => {
      const mutex = k.mutex('mutex');
      k.task('owner', function* () {
        yield* k.KeWaitForSingleObject(mutex);
      });
      k.task('stranger', function* () {
        yield* k.KeReleaseMutex(mutex);
      });
    });
    expect(found).toMatch(
      /owner ends while it owns the mutex mutex.*\n.*stranger\(\) releases the mutex mutex without owning it/,
    );
  });

  test('that is fast raises to APC_LEVEL, and is not recursive', () => {
    const retaken =
      (waits: boolean): Build =>
      (k) => {
        const mutex = k.fastMutex('mutex');
        k.task('main', function* () {
          yield* k.ExAcquireFastMutex(mutex);
          yield* k.DbgPrint(
            '%d %s',
            yield* k.KeGetCurrentIrql(),
            yield* k.ExTryToAcquireFastMutex(mutex),
          );
          if (waits) yield* k.ExAcquireFastMutex(mutex);
          yield* k.ExReleaseFastMutex(mutex);
        });
      };
    expect(outcomes(retaken(false))).toEqual(['1 false']);
    expect(findings(retaken(true))).toBe(
      'deadlock: main() waits in ExAcquireFastMutex(mutex) for itself',
    );
  });
});

describe('a wait on several objects', () => {
  const waiting =
    (type: 'WaitAll' | 'WaitAny'): Build =>
    (k) => {
      const events = ['a', 'b'].map((name) => k.event(name, { type: k.SynchronizationEvent }));
      k.task('waiter', function* () {
        const status = yield* k.KeWaitForMultipleObjects(events, k[type], k.seconds(1));
        yield* k.KeWaitForSingleObject(done);
        yield* k.DbgPrint(
          '%d: %d %d',
          status,
          yield* k.KeReadStateEvent(events[0]),
          yield* k.KeReadStateEvent(events[1]),
        );
      });
      const done = k.event('done');
      k.task('main', function* () {
        for (const event of [events[1], events[0], done]) yield* k.KeSetEvent(event);
      });
    };

  test('consumes one object for WaitAny, and all or nothing for WaitAll', () => {
    expect(outcomes(waiting('WaitAny'))).toEqual(['0: 0 1', '1: 1 0', '258: 1 1']);
    expect(outcomes(waiting('WaitAll'))).toEqual(['0: 0 0', '258: 1 1']);
  });
});

test('a sleep orders nothing', () => {
  const logs = outcomes((k) => {
    k.task('sleeper', function* () {
      yield* k.KeDelayExecutionThread(k.seconds(60));
      yield* k.DbgPrint('sleeper');
    });
    k.task('runner', function* () {
      yield* k.DbgPrint('runner');
    });
  });
  expect(logs).toEqual(['runner, sleeper', 'sleeper, runner']);
});

test('Interlocked calls give the new value when they step, and else the old', () => {
  const logs = outcomes((k) => {
    const value = k.long('value');
    k.task('main', function* () {
      const results = [
        yield* k.InterlockedDecrement(value),
        yield* k.InterlockedAdd(value, 3),
        yield* k.InterlockedIncrement(value),
        yield* k.InterlockedExchangeAdd(value, 2),
        yield* k.InterlockedCompareExchange(value, 9, 4),
        yield* k.InterlockedCompareExchange(value, 12, 5),
        yield* k.InterlockedAnd(value, 6),
        yield* k.InterlockedOr(value, 1),
        yield* k.InterlockedXor(value, 7),
        yield* k.InterlockedExchange(value, -8),
        yield* k.ReadAcquire(value),
      ];
      yield* k.DbgPrint(results.join(' '));
    });
  });
  expect(logs).toEqual(['-1 2 3 3 5 5 12 4 5 2 -8']);
});
