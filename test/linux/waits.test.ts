import type { Call, LinuxApi } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { behaviours, KERNELS, NEW, OLD, pin } from './pin.js';

describe('semaphores', () => {
  pin('count, and time out', ['0 0 1 -62 0'], (k) => {
    const semaphore = k.semaphore('semaphore', 2);
    return function* () {
      const results = [
        yield* k.down_interruptible(semaphore),
        yield* k.down_trylock(semaphore),
        yield* k.down_trylock(semaphore),
        yield* k.down_timeout(semaphore, 5),
      ];
      yield* k.up(semaphore);
      return [...results, yield* k.down_timeout(semaphore, 5)];
    };
  });

  pin(
    'up hands its unit straight to a waiter',
    ['1'],
    (k) => {
      const semaphore = k.semaphore('semaphore', 0);
      const work = k.work('work', function* () {
        yield* k.up(semaphore);
        yield* k.printk('%d', yield* k.down_trylock(semaphore));
      });
      return function* () {
        yield* k.schedule_work(work);
        yield* k.down(semaphore);
      };
    },
    { cpus: 1, preempt: 'none' },
  );
});

describe('completions', () => {
  pin('count, until complete_all', ['true 5 false 0 1 true false'], (k) => {
    const done = k.completion('done');
    return function* () {
      yield* k.complete(done);
      yield* k.complete(done);
      const results = [
        yield* k.try_wait_for_completion(done),
        yield* k.wait_for_completion_timeout(done, 5),
        yield* k.completion_done(done),
        yield* k.wait_for_completion_timeout(done, 5),
      ];
      yield* k.complete_all(done);
      results.push(yield* k.wait_for_completion_timeout(done, 0), yield* k.completion_done(done));
      yield* k.reinit_completion(done);
      return [...results, yield* k.try_wait_for_completion(done)];
    };
  });

  pin('a waiter still needs one after complete', ['!use-after-free'], (k) => {
    const dev = k.heap('dev', {});
    const done = k.completion('done', { in: dev });
    k.task('waker', function* () {
      yield* k.complete(done);
      yield* k.kfree(dev);
    });
    return () => k.wait_for_completion(done);
  });

  pin('a timeout can come although the completion is on its way', ['!use-after-free'], (k) => {
    const request = k.heap('request', {});
    const done = k.completion('done', { in: request });
    k.task('device', function* () {
      yield* k.complete(done);
    });
    return function* () {
      yield* k.wait_for_completion_timeout(done, k.HZ);
      yield* k.kfree(request);
    };
  });
});

describe('wait queues', () => {
  for (const [wait, wake, expected] of [
    ['wait_event', 'wake_up', ['0']],
    ['wait_event_interruptible', 'wake_up_interruptible', ['0']],
    ['wait_event', 'wake_up_interruptible', ['0', '!deadlock']],
    ['wait_event_timeout', 'wake_up', ['0', '1', '5']],
  ] as const)
    pin(`${wait} and ${wake}`, [...expected], (k) => {
      const [queue, flag] = [k.wait_queue('queue'), k.atomic('flag')];
      k.task('waker', function* () {
        yield* k.atomic_set(flag, 1);
        yield* k[wake](queue);
      });
      return () => k[wait](queue, () => k.atomic_read(flag), 5);
    });

  pin('a wake-up before the condition is set is lost', ['!deadlock'], (k) => {
    const [queue, flag] = [k.wait_queue('queue'), k.atomic('flag')];
    k.task('waker', function* () {
      yield* k.wake_up(queue);
      yield* k.atomic_set(flag, 1);
    });
    return function* () {
      yield* k.wait_event(queue, () => k.atomic_read(flag));
    };
  });

  for (const wake of ['wake_up', 'wake_up_all'] as const)
    pin(
      `${wake} and two exclusive waiters`,
      wake === 'wake_up' ? ['!deadlock'] : [],
      (k) => {
        const [queue, listed] = [k.wait_queue('queue'), k.completion('listed')];
        for (const name of ['one', 'two'])
          k.task(name, function* () {
            yield* k.prepare_to_wait_exclusive(queue, k.TASK_UNINTERRUPTIBLE);
            yield* k.complete(listed);
            yield* k.schedule();
            yield* k.finish_wait(queue);
          });
        return function* () {
          yield* k.wait_for_completion(listed);
          yield* k.wait_for_completion(listed);
          yield* k[wake](queue);
        };
      },
      { cpus: 1 },
    );

  pin(
    'wake_up_process ends schedule_timeout early, but not msleep',
    ['0 true', '5 true'],
    (k) => {
      const waker = k.kthread(
        'waker',
        function* (sleeper: Parameters<LinuxApi['wake_up_process']>[0]) {
          yield* k.wake_up_process(sleeper);
        },
      );
      return function* () {
        yield* k.kthread_run(waker, yield* k.get_current());
        const left = yield* k.schedule_timeout_interruptible(5);
        const before = yield* k.jiffies();
        yield* k.msleep(40);
        return [left, (yield* k.jiffies()) - before >= k.msecs_to_jiffies(40)];
      };
    },
    { cpus: 1, bounds: { leaps: 0 } },
  );

  pin(
    'a signal ends a process’s interruptible waits',
    ['-512 -4 -512 true'],
    (k) => {
      const [queue, flag, semaphore, never] = [
        k.wait_queue('queue'),
        k.atomic('flag'),
        k.semaphore('semaphore', 0),
        k.completion('never'),
      ];
      k.user('reader', function* () {
        yield* k.printk(
          '%d %d %d %s',
          yield* k.wait_event_interruptible(queue, () => k.atomic_read(flag)),
          yield* k.down_interruptible(semaphore),
          yield* k.wait_for_completion_interruptible(never),
          (yield* k.msleep_interruptible(100)) > 0,
        );
      });
    },
    { signals: true },
  );
});

describe('under a spinlock, even where it would not block', () => {
  const objects = (k: LinuxApi) => ({
    type: k.type('type', {}),
    mutex: k.mutex('mutex'),
    semaphore: k.semaphore('semaphore', 1),
    done: k.completion('done'),
    queue: k.wait_queue('queue'),
    yes: k.atomic('yes', 1),
    timer: k.timer('timer', function* () {}),
    tasklet: k.tasklet('tasklet', function* () {}),
    work: k.work('work', function* () {}),
    delayed: k.delayed_work('delayed', function* () {}),
    thread: k.kthread('thread', function* () {}),
    isr: k.handler('isr', function* () {}),
  });
  type Use = (k: LinuxApi, o: ReturnType<typeof objects>) => Call<unknown>;

  const sleepsIn: [string, readonly string[], Use][] = [
    ['kmalloc(GFP_KERNEL)', KERNELS, (k, o) => k.kmalloc(o.type, k.GFP_KERNEL)],
    ['kmalloc(GFP_NOIO)', KERNELS, (k, o) => k.kmalloc(o.type, k.GFP_NOIO)],
    ['kmalloc(GFP_ATOMIC)', [], (k, o) => k.kmalloc(o.type, k.GFP_ATOMIC)],
    ['kmalloc(GFP_NOWAIT)', [], (k, o) => k.kmalloc(o.type, k.GFP_NOWAIT)],
    ['copy_to_user', KERNELS, (k) => k.copy_to_user()],
    ['mutex_lock', KERNELS, (k, o) => k.mutex_lock(o.mutex)],
    ['down', KERNELS, (k, o) => k.down(o.semaphore)],
    ['down_trylock', [], (k, o) => k.down_trylock(o.semaphore)],
    ['wait_for_completion_timeout', KERNELS, (k, o) => k.wait_for_completion_timeout(o.done, 1)],
    ['wait_event', KERNELS, (k, o) => k.wait_event(o.queue, () => k.atomic_read(o.yes))],
    ['schedule', KERNELS, (k) => k.schedule()],
    ['msleep', KERNELS, (k) => k.msleep(1)],
    ['mdelay', [], (k) => k.mdelay(1)],
    ['kthread_run', KERNELS, (k, o) => k.kthread_run(o.thread)],
    ['request_irq', KERNELS, (k, o) => k.request_irq(9, o.isr)],
    ['free_irq', KERNELS, (k) => k.free_irq(9)],
    ['disable_irq', [NEW], (k) => k.disable_irq(9)],
    ['synchronize_irq', [NEW], (k) => k.synchronize_irq(9)],
    ['del_timer_sync', [], (k, o) => k.del_timer_sync(o.timer)],
    ['tasklet_kill', KERNELS, (k, o) => k.tasklet_kill(o.tasklet)],
    ['tasklet_disable', [NEW], (k, o) => k.tasklet_disable(o.tasklet)],
    ['flush_work', KERNELS, (k, o) => k.flush_work(o.work)],
    ['cancel_work_sync', KERNELS, (k, o) => k.cancel_work_sync(o.work)],
    ['cancel_delayed_work', [], (k, o) => k.cancel_delayed_work(o.delayed)],
    ['flush_scheduled_work', KERNELS, (k) => k.flush_scheduled_work()],
    ['create_workqueue', KERNELS, (k) => k.create_workqueue('own')],
  ];

  test.each(sleepsIn)('%s may sleep in %j', (_, kernels, use) => {
    const reported = [OLD, NEW].filter((kernel) =>
      behaviours(
        (k) => {
          const [all, lock] = [objects(k), k.spinlock('lock')];
          return function* () {
            yield* k.spin_lock(lock);
            yield* use(k, all);
            yield* k.spin_unlock(lock);
          };
        },
        { kernel: kernel as typeof OLD, cpus: 1 },
      ).includes('!sleep-in-atomic'),
    );
    expect(reported).toEqual(kernels);
  });
});
