import { describe } from 'vitest';
import { NEW, OLD, pin, probe, says } from './pin.js';

/** What a call gives, and how many runs have ended after it. */
const [REMOVED, ENDED, RUNNING] = ['true 0', 'false 1', 'false 0'];

describe('a queued item', () => {
  for (const [call, expected, kernel] of [
    ['cancel_work', [REMOVED, ENDED, RUNNING], NEW],
    ['disable_work', [REMOVED, ENDED, RUNNING], NEW],
    ['cancel_work_sync', [REMOVED, ENDED]],
    ['disable_work_sync', [REMOVED, ENDED], NEW],
    ['flush_work', ['true 1', ENDED]],
  ] as const)
    pin(
      call,
      [...expected],
      (k) => {
        const { handler, runs } = probe(k);
        const work = k.work('work', handler);
        return function* () {
          yield* k.schedule_work_on(1, work);
          return [yield* k[call](work), yield* runs()];
        };
      },
      { kernel },
    );
});

describe('a delayed item', () => {
  for (const [call, expected, kernel] of [
    ['cancel_delayed_work', [REMOVED, ENDED, RUNNING]],
    ['__cancel_delayed_work', [REMOVED, ENDED, RUNNING], OLD],
    ['disable_delayed_work', [REMOVED, ENDED, RUNNING], NEW],
    ['cancel_delayed_work_sync', [REMOVED, ENDED]],
    ['disable_delayed_work_sync', [REMOVED, ENDED], NEW],
    ['flush_delayed_work', ['true 1', ENDED], NEW],
    ['flush_work', ['true 1', ENDED, RUNNING]],
    // It has to wait for the timer, and can then take the item off its list.
    ['cancel_work_sync', [REMOVED, ENDED]],
  ] as const)
    pin(
      call,
      [...expected],
      (k) => {
        const { handler, runs } = probe(k);
        const work = k.delayed_work('work', handler);
        return function* () {
          yield* k.schedule_delayed_work_on(1, work, 5);
          return [yield* k[call](work), yield* runs()];
        };
      },
      { kernel },
    );

  pin(
    'cancel_delayed_work leaves it on its list in 2.6.31',
    { old: ['false true, ran'], new: ['true false'] },
    (k) => {
      const work = k.delayed_work('work', says(k, 'ran'));
      return function* () {
        yield* k.preempt_disable();
        yield* k.schedule_delayed_work(work, 0);
        yield* k.printk(
          '%s %s',
          yield* k.cancel_delayed_work(work),
          yield* k.delayed_work_pending(work),
        );
        yield* k.preempt_enable();
      };
    },
  );

  for (const sync of [false, true])
    pin(
      `that re-arms itself is ${sync ? 'stopped by the sync cancel' : 'not stopped by cancel and flush'}`,
      sync ? [] : ['!run-after-unload'],
      (k) => {
        const work = k.delayed_work('work', function* () {
          yield* k.schedule_delayed_work(work, 5);
        });
        k.module_init(function* () {
          yield* k.schedule_delayed_work(work, 5);
        });
        k.module_exit(function* () {
          yield* sync ? k.cancel_delayed_work_sync(work) : k.cancel_delayed_work(work);
          yield* k.flush_scheduled_work();
        });
      },
      { bounds: { repeats: 2 } },
    );
});

describe('disabling', () => {
  pin('nests, and loses requests', { new: ['false false false true false true, ran'] }, (k) => {
    const work = k.work('work', says(k, 'ran'));
    return function* () {
      yield* k.disable_work(work);
      yield* k.disable_work_sync(work);
      yield* k.preempt_disable();
      const results = [
        yield* k.schedule_work(work),
        yield* k.enable_work(work),
        yield* k.schedule_work(work),
        yield* k.enable_work(work),
        yield* k.work_pending(work),
        yield* k.schedule_work(work),
      ];
      yield* k.printk(results.join(' '));
      yield* k.preempt_enable();
    };
  });

  pin(
    'stops mod_delayed_work, and one enable too many is a misuse',
    { new: ['!api-misuse'] },
    (k) => {
      const work = k.delayed_work('work', function* () {
        yield* k.assert(false);
      });
      return function* () {
        yield* k.disable_delayed_work(work);
        yield* k.mod_delayed_work(k.system_wq, work, 0);
        yield* k.assert(yield* k.enable_delayed_work(work));
        yield* k.enable_delayed_work(work);
      };
    },
  );
});

describe('from a handler', () => {
  for (const call of ['flush_work', 'cancel_work_sync'] as const)
    pin(
      `${call} on itself hangs`,
      ['!deadlock'],
      (k) => {
        const work = k.work('work', function* () {
          yield* k[call](work);
        });
        return function* () {
          yield* k.schedule_work(work);
        };
      },
      { cpus: 1 },
    );

  for (const [call, ordered, expected] of [
    ['flush_work', false, { old: ['!deadlock'], new: ['true'] }],
    ['flush_work', true, ['!deadlock']],
    ['cancel_work_sync', true, ['true']],
  ] as ['flush_work' | 'cancel_work_sync', boolean, Parameters<typeof pin>[1]][])
    pin(
      `${call} on the next item of ${ordered ? 'an ordered queue' : 'events'}`,
      expected,
      (k) => {
        const queue = ordered ? k.workqueue('queue', { ordered }) : k.system_wq;
        const next = k.work('next', function* () {});
        const work = k.work('work', function* () {
          yield* k.queue_work(queue, next);
          yield* k.printk('%s', yield* k[call](next));
        });
        return function* () {
          yield* k.queue_work(queue, work);
        };
      },
      { cpus: 1 },
    );

  pin('an item may free itself', ['freed'], (k) => {
    const job = k.type('job', {});
    const work = k.work(
      'work',
      function* (self) {
        yield* k.kfree(self);
        yield* k.printk('freed');
      },
      { in: job },
    );
    return function* () {
      const item = work.of((yield* k.kmalloc(job, k.GFP_KERNEL))!);
      yield* k.INIT_WORK(item);
      yield* k.schedule_work(item);
    };
  });
});

pin('a sync cancel under a mutex that the handler takes hangs', ['!deadlock'], (k) => {
  const mutex = k.mutex('mutex');
  const work = k.work('work', function* () {
    yield* k.mutex_lock(mutex);
    yield* k.mutex_unlock(mutex);
  });
  return function* () {
    yield* k.schedule_work_on(1, work);
    yield* k.mutex_lock(mutex);
    yield* k.cancel_work_sync(work);
    yield* k.mutex_unlock(mutex);
  };
});

pin(
  'flush_work misses an earlier run on another CPU in 2.6.31',
  { old: ['1', '2'], new: ['2'] },
  (k) => {
    const { handler, started, runs } = probe(k);
    const work = k.work('work', handler);
    return function* () {
      yield* k.schedule_work_on(0, work);
      yield* started();
      yield* k.schedule_work_on(1, work);
      yield* k.flush_work(work);
      return yield* runs();
    };
  },
);
