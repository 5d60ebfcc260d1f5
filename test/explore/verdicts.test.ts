import { check, linux, replay } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { VIOLATION_KINDS } from '../../machines/core/protocol.js';
import { kindsOf } from '../support/generated.js';

const checked = (build, options) => check(linux.scenario('test', build), options);

function lockingBothWays(k) {
  const [a, b] = [k.mutex('a'), k.mutex('b')];
  const locking = (first, second) =>
    function* () {
      yield* k.mutex_lock(first);
      yield* k.mutex_lock(second);
      yield* k.mutex_unlock(second);
      yield* k.mutex_unlock(first);
    };
  return [locking(a, b), locking(b, a)];
}

/** A timer that counts its ticks for ever. */
function ticker(k, onTick = function* () {}) {
  const ticks = k.atomic('ticks');
  const timer = k.timer('tick', function* () {
    yield* onTick(yield* k.atomic_inc_return(ticks));
    yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
  });
  k.task('starter', function* () {
    yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
  });
  return timer;
}

function polling(k, flag) {
  k.task('poller', function* () {
    while (!(yield* flag.readOnce())) yield* k.cpu_relax();
  });
}

const SHOWING = {
  'use-after-free'(k) {
    const dev = k.heap('dev', { n: 0 });
    k.task('user', function* () {
      yield* dev.write('n', 1);
    });
    k.task('remover', function* () {
      yield* k.kfree(dev);
    });
  },
  'double-free'(k) {
    const dev = k.heap('dev', { n: 0 });
    for (const name of ['a', 'b'])
      k.task(name, function* () {
        yield* k.kfree(dev);
      });
  },
  'null-dereference'(k) {
    const pointer = k.shared('pointer', k.heap('dev', { n: 0 }));
    k.task('user', function* () {
      yield* (yield* pointer.readOnce()).read('n');
    });
    k.task('remover', function* () {
      yield* pointer.writeOnce(null);
    });
  },
  'out-of-bounds'(k) {
    const slots = k.array('slots', [0, 0]);
    k.task('a', function* () {
      yield* slots.write(yield* k.choose(3), 1);
    });
  },
  'active-object'(k) {
    const dev = k.heap('dev', {});
    const work = k.work('work', function* () {}, { in: dev });
    k.task('a', function* () {
      yield* k.schedule_work(work);
      yield* k.kfree(dev);
    });
  },
  'run-after-unload'(k) {
    const work = k.work('work', function* () {});
    k.module_init(function* () {
      yield* k.schedule_work(work);
    });
    k.module_exit(function* () {});
  },
  deadlock: (k) => lockingBothWays(k).forEach((body, n) => k.task(`task${n}`, body)),
  livelock: (k) => polling(k, k.shared('flag', 0)),
  'sleep-in-atomic'(k) {
    k.task('a', function* () {
      yield* k.local_bh_disable();
      yield* k.msleep(1);
      yield* k.local_bh_enable();
    });
  },
  'api-misuse'(k) {
    const lock = k.mutex('lock');
    k.task('a', function* () {
      yield* k.mutex_unlock(lock);
    });
  },
  'data-race'(k) {
    const x = k.shared('x', 0);
    k.task('writer', function* () {
      yield* x.write(1);
    });
    k.task('reader', function* () {
      yield* x.readOnce();
    });
  },
  assertion(k) {
    const x = k.atomic('x');
    for (const name of ['a', 'b'])
      k.task(name, function* () {
        yield* k.atomic_set(x, (yield* k.atomic_read(x)) + 1);
      });
    k.finally(function* () {
      yield* k.assert((yield* k.atomic_read(x)) === 2);
    });
  },
  leak(k) {
    const buffer = k.type('buffer', {});
    k.task('a', function* () {
      yield* k.kmalloc(buffer, k.GFP_KERNEL);
    });
  },
};

test.each(VIOLATION_KINDS)('%s is found, and its token replays it', (kind) => {
  const scenario = linux.scenario(kind, SHOWING[kind]);
  const result = check(scenario, { all: true });
  expect(kindsOf(result)).toEqual([kind]);
  const [violation] = result.violations;
  expect(violation.hint).toBeTruthy();
  expect(replay(scenario, violation.replay).violations).toEqual([violation]);
});

describe('a polling loop', () => {
  const released = (k) => {
    const flag = k.shared('flag', 0);
    polling(k, flag);
    k.task('setter', function* () {
      yield* flag.writeOnce(1);
    });
  };

  test('is no livelock if a fair schedule ends it', () => {
    expect(checked(released, { cpus: 1 }).verdict).toBe('verified');
  });

  test('is a livelock if it starves the only CPU', () => {
    expect(kindsOf(checked(released, { cpus: 1, preempt: 'none' }))).toEqual(['livelock']);
  });

  test('is no livelock if it gives up after many turns', () => {
    const result = checked((k) => {
      const flag = k.shared('flag', 0);
      k.task('a', function* () {
        for (let turn = 0; turn < 1000 && !(yield* flag.readOnce()); turn++);
        yield* k.assert(false, 'the end');
      });
    });
    expect(result.violations[0].message).toBe('a() fails: the end');
  });

  test('on the clock ends', () => {
    const result = checked((k) => {
      k.task('a', function* () {
        for (const delay of [5, 7]) {
          const end = (yield* k.jiffies()) + delay;
          while ((yield* k.jiffies()) < end) yield* k.cpu_relax();
        }
      });
    });
    expect(result.verdict).toBe('verified');
  });
});

describe('bounds', () => {
  test('cut an endless timer, and are listed', () => {
    const { verdict, boundsReached } = checked(ticker);
    expect(verdict).toBe('verified');
    expect(boundsReached).toEqual([{ bound: 'repeats', limit: 3, what: 'firings of tick' }]);
  });

  test('give way when a task is waiting for what lies past them', () => {
    const result = checked(
      (k) => {
        const done = k.completion('done');
        const timer = ticker(k, function* (tick) {
          if (tick === 9) yield* k.complete(done);
        });
        k.task('waiter', function* () {
          yield* k.wait_for_completion(done);
          yield* k.del_timer_sync(timer);
          yield* k.printk('woken');
        });
      },
      { outcomes: true },
    );
    expect([result.verdict, result.outcomes]).toEqual(['verified', [['woken']]]);
  });

  test('hide no race behind a loop that counts its sleeps', () => {
    const result = checked((k) => {
      const dev = k.heap('dev', { n: 0 });
      const timer = k.timer('poll', function* () {
        yield* dev.write('n', 1);
      });
      k.task('remove', function* () {
        yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
        for (let turn = 0; turn < 8; turn++) yield* k.msleep(10);
        yield* k.del_timer(timer);
        yield* k.kfree(dev);
      });
    });
    expect(kindsOf(result)).toEqual(['use-after-free']);
  });

  test('do not let an endless timer hide a deadlock', () => {
    const result = checked((k) => {
      ticker(k);
      SHOWING.deadlock(k);
    });
    expect(kindsOf(result)).toEqual(['deadlock']);
  });

  test('leave a wait that they cut inconclusive, and never a deadlock', () => {
    const result = checked((k) => {
      const never = k.completion('never');
      ticker(k);
      k.task('waiter', function* () {
        yield* k.wait_for_completion(never);
      });
    });
    expect([result.verdict, result.reason]).toEqual([
      'inconclusive',
      expect.stringContaining('waiter had not finished'),
    ]);
  });

  test('cannot verify final checks that never ran', () => {
    const result = checked((k) => {
      ticker(k);
      k.finally(function* () {
        yield* k.assert(false);
      });
    });
    expect(result.verdict).toBe('inconclusive');
  });

  test('let each of two counting threads be stopped', () => {
    const result = checked(
      (k) => {
        const count = k.atomic('count');
        const threads = ['one', 'two'].map((name) =>
          k.kthread(name, function* () {
            while (!(yield* k.kthread_should_stop())) {
              yield* k.atomic_inc(count);
              yield* k.msleep(1);
            }
          }),
        );
        k.module_init(function* () {
          for (const thread of threads) yield* k.kthread_run(thread);
        });
        k.module_exit(function* () {
          for (const thread of threads) yield* k.kthread_stop(thread);
        });
      },
      { bounds: { repeats: 2 } },
    );
    expect(result.verdict).toBe('verified');
  });
});

test('a data race does not end its run', () => {
  const build = (k) => {
    const x = k.shared('x', 0);
    for (const name of ['a', 'b'])
      k.task(name, function* () {
        yield* x.write((yield* x.read()) + 1);
      });
    k.finally(function* () {
      yield* k.assert((yield* x.read()) === 2);
    });
  };
  expect(kindsOf(checked(build, { all: true }))).toEqual(['assertion', 'data-race']);
  expect(kindsOf(checked(build, { allow: ['data-race'] }))).toEqual(['assertion']);
});

test('what follows an allowed violation is still checked', () => {
  const build = (k) => {
    k.task('a', function* () {
      yield* k.local_bh_disable();
      yield* k.msleep(1);
      yield* k.local_bh_enable();
      yield* k.assert(false);
    });
  };
  expect(kindsOf(checked(build, { allow: ['sleep-in-atomic'] }))).toEqual(['assertion']);
});

test('a completion that is initialised again can lose its waiter', () => {
  const result = checked((k) => {
    const done = k.completion('done');
    k.task('waiter', function* () {
      yield* k.wait_for_completion(done);
    });
    k.task('waker', function* () {
      yield* k.complete(done);
      yield* k.init_completion(done);
    });
  });
  expect(kindsOf(result)).toEqual(['deadlock']);
});

test('a pass lists the handlers that never ran', () => {
  const result = checked((k) => {
    k.timer('unused', function* () {});
    k.task('a', function* () {});
  });
  expect([result.verdict, result.unreached]).toEqual(['verified', ['unused']]);
});

test('a search that runs out of states is inconclusive', () => {
  expect(checked(ticker, { maxStates: 5 }).verdict).toBe('inconclusive');
});

test('a loop of choices is searched in states, not in paths', () => {
  const result = checked(
    (k) => {
      k.task('a', function* () {
        for (let turn = 0; turn < 100; turn++) yield* k.choose(2);
      });
    },
    { maxStates: 500 },
  );
  expect(result.verdict).toBe('inconclusive');
});
