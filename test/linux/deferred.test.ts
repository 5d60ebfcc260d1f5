import { check, compileC, run } from 'bottomhalf';
import { expect, test } from 'vitest';
import { NEW, OLD, pin, scenarioOf } from './pin.js';

const FULL = { kernel: NEW, preempt: 'full' } as const;

pin(
  'an hrtimer does not fire before its expiry',
  ['true'],
  (k) => {
    const fired = k.completion('fired');
    const timer = k.hrtimer('timer', function* () {
      yield* k.complete(fired);
    });
    return function* () {
      yield* k.hrtimer_start(timer, 9e6, k.HRTIMER_MODE_REL);
      yield* k.wait_for_completion(fired);
      return (yield* k.hrtimer_get_remaining(timer)) <= 0;
    };
  },
  FULL,
);

pin(
  'a hard timer may not be started as a soft one',
  ['!api-misuse'],
  (k) => {
    const timer = k.hrtimer('timer', function* () {});
    return () => k.hrtimer_start(timer, 1, k.HRTIMER_MODE_REL_SOFT);
  },
  FULL,
);

pin(
  'an hrtimer may not be initialised while it is queued',
  ['!active-object', 'done'],
  (k) => {
    const timer = k.hrtimer('timer', function* () {});
    return function* () {
      yield* k.hrtimer_start(timer, 1, k.HRTIMER_MODE_REL);
      yield* k.hrtimer_init(timer);
      return 'done';
    };
  },
  FULL,
);

pin(
  'a grace period does not wait for a reader that began after it',
  ['false false', 'false true', 'true true'],
  (k) => {
    const called = k.shared('called', false);
    const head = k.rcu_head('head', function* () {
      yield* called.writeOnce(true);
    });
    return function* () {
      yield* k.call_rcu(head);
      yield* k.rcu_read_lock();
      const seen = [yield* called.readOnce(), yield* called.readOnce()];
      yield* k.rcu_read_unlock();
      return seen;
    };
  },
  { preempt: 'full' },
);

pin(
  'a reader of an RCU list sees the old entry or the new, and never neither',
  ['1', '2'],
  (k) => {
    const [list, old, fresh] = [k.list('list'), k.heap('old', { id: 1 }), k.heap('new', { id: 2 })];
    const added = k.completion('added');
    k.task('updater', function* () {
      yield* k.list_add_rcu(old, list);
      yield* k.complete(added);
      yield* k.list_replace_rcu(old, fresh);
      yield* k.kfree_rcu(old);
    });
    return function* () {
      const seen = [];
      yield* k.wait_for_completion(added);
      yield* k.rcu_read_lock();
      yield* k.list_for_each_entry_rcu(list, function* (entry) {
        seen.push(yield* entry.read('id'));
      });
      yield* k.rcu_read_unlock();
      return seen;
    };
  },
  FULL,
);

pin(
  'an SRCU unlock needs the index that its lock gave',
  ['!api-misuse'],
  (k) => {
    const srcu = k.srcu('srcu');
    return function* () {
      yield* k.srcu_read_unlock(srcu, 1 - (yield* k.srcu_read_lock(srcu)));
    };
  },
  FULL,
);

pin(
  'a worker that is never destroyed is a leak',
  ['!leak'],
  (k) =>
    function* () {
      yield* k.kthread_create_worker('worker');
    },
  FULL,
);

pin(
  'a writer of a bare seqcount may not be pre-emptible',
  { new: ['!api-misuse'], old: ['2'] },
  (k) => {
    const count = k.seqcount('count');
    return function* () {
      yield* k.write_seqcount_begin(count);
      yield* k.write_seqcount_end(count);
      return yield* k.read_seqcount_begin(count);
    };
  },
  { preempt: 'full' },
);

test('a periodic hrtimer that nothing cancels is cut by a bound', () => {
  const endless = scenarioOf((k) => {
    const ticks = k.atomic('ticks');
    const timer = k.hrtimer('timer', function* () {
      yield* k.atomic_inc(ticks);
      yield* k.hrtimer_forward_now(timer, 1e6);
      return k.HRTIMER_RESTART;
    });
    return () => k.hrtimer_start(timer, 1e6, k.HRTIMER_MODE_REL);
  });
  expect(check(endless)).toMatchObject({
    verdict: 'verified',
    boundsReached: [{ bound: 'repeats', what: 'firings of timer' }],
  });
  expect(() => run(endless, { kernel: OLD })).toThrow('hrtimer_init() is not in Linux 2.6.31');
});

test('the verdict names the spellings of later kernels', async () => {
  const source = `
    #include <linux/hrtimer.h>
    static struct hrtimer timer;
    static enum hrtimer_restart tick(struct hrtimer *t) { return HRTIMER_NORESTART; }
    int init_module(void) {
      hrtimer_setup(&timer, tick, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
      kthread_destroy_worker(kthread_run_worker(0, "worker"));
      return 0;
    }`;
  expect(check(await compileC(source)).assumptions).toEqual(
    expect.arrayContaining(
      ['hrtimer_setup', 'kthread_run_worker'].map(
        (name) => `${name} is from a later kernel, and was checked with 6.12's behaviour`,
      ),
    ),
  );
});
