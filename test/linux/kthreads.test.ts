import { describe } from 'vitest';
import { NEW, pin, says } from './pin.js';

describe('kthread_stop', () => {
  pin('gives the thread’s result, or -EINTR if it never ran', ['-4', '7'], (k) => {
    const thread = k.kthread('thread', function* () {
      yield* k.set_current_state(k.TASK_INTERRUPTIBLE);
      if (!(yield* k.kthread_should_stop())) yield* k.schedule();
      yield* k.set_current_state(k.TASK_RUNNING);
      return 7;
    });
    return function* () {
      yield* k.kthread_run(thread);
      return yield* k.kthread_stop(thread);
    };
  });

  for (const held of [false, true])
    pin(
      `on a thread that ends by itself, ${held ? 'with' : 'without'} a reference`,
      ['-4', '7', ...(held ? [] : ['!use-after-free'])],
      (k) => {
        const thread = k.kthread('thread', function* () {
          yield* k.kernel === NEW ? k.kthread_exit(7) : k.do_exit(7);
        });
        return function* () {
          yield* k.kthread_create(thread);
          if (held) yield* k.get_task_struct(thread);
          yield* k.wake_up_process(thread);
          yield* k.msleep(1);
          const result = yield* k.kthread_stop(thread);
          if (held) yield* k.put_task_struct(thread);
          return result;
        };
      },
    );

  for (const [wait, result] of [
    ['down'],
    ['down_interruptible', -4],
    ['wait_for_completion_interruptible', -512],
    ['wait_event_interruptible', -512],
    ['mutex_lock_interruptible', -4],
  ] as const)
    pin(
      `on a thread in ${wait}`,
      { old: ['!deadlock'], new: [result ? `${result}` : '!deadlock'] },
      (k) => {
        const [begun, never, mutex] = [
          k.completion('begun'),
          k.completion('never'),
          k.mutex('mutex'),
        ];
        const [semaphore, queue, flag] = [
          k.semaphore('semaphore', 0),
          k.wait_queue('queue'),
          k.atomic('flag'),
        ];
        const thread = k.kthread('thread', function* () {
          yield* k.complete(begun);
          if (wait === 'wait_event_interruptible')
            return yield* k[wait](queue, () => k.atomic_read(flag));
          if (wait === 'mutex_lock_interruptible') return yield* k[wait](mutex);
          return yield* wait === 'wait_for_completion_interruptible'
            ? k[wait](never)
            : k[wait](semaphore);
        });
        return function* () {
          yield* k.mutex_lock(mutex);
          yield* k.kthread_run(thread);
          yield* k.wait_for_completion(begun);
          return yield* k.kthread_stop(thread);
        };
      },
      { cpus: 1 },
    );

  for (const [order, state, expected] of [
    ['state, test', 'TASK_UNINTERRUPTIBLE', []],
    ['test, state', 'TASK_UNINTERRUPTIBLE', ['!deadlock']],
    ['test, state', 'TASK_INTERRUPTIBLE', { old: ['!deadlock'], new: [] }],
  ] as [string, 'TASK_INTERRUPTIBLE' | 'TASK_UNINTERRUPTIBLE', Parameters<typeof pin>[1]][])
    pin(`on a thread that does ${order}, schedule in ${state}`, expected, (k) => {
      const thread = k.kthread('thread', function* () {
        for (;;) {
          if (order === 'state, test') yield* k.set_current_state(k[state]);
          if (yield* k.kthread_should_stop()) break;
          if (order === 'test, state') yield* k.set_current_state(k[state]);
          yield* k.schedule();
        }
        yield* k.set_current_state(k.TASK_RUNNING);
      });
      return function* () {
        yield* k.kthread_run(thread);
        yield* k.kthread_stop(thread);
      };
    });
});

describe('starting', () => {
  pin(
    'a thread waits for its first wake-up, on the CPU that it was bound to',
    ['created, 1 on 1'],
    (k) => {
      const thread = k.kthread('thread', function* (data: number) {
        yield* k.printk('%d on %d', data, yield* k.smp_processor_id());
      });
      return function* () {
        yield* k.kthread_create(thread, 1);
        yield* k.kthread_bind(thread, 1);
        yield* k.printk('created');
        yield* k.assert((yield* k.wake_up_process(thread)) === 1);
      };
    },
  );

  pin('it can end before kthread_run returns', ['thread, started', 'started, thread'], (k) => {
    const thread = k.kthread('thread', says(k, 'thread'));
    return function* () {
      yield* k.kthread_run(thread);
      return 'started';
    };
  });

  pin('one that is never woken leaks', ['!leak'], (k) => {
    const thread = k.kthread('thread', function* () {});
    return function* () {
      yield* k.kthread_create(thread);
    };
  });

  pin('it has no user memory', ['!api-misuse'], (k) => {
    const thread = k.kthread('thread', function* () {
      yield* k.copy_from_user();
    });
    return function* () {
      yield* k.kthread_run(thread);
    };
  });
});

describe('sharing one CPU', () => {
  for (const call of ['cpu_relax', 'cond_resched', 'yield', 'schedule'] as const)
    pin(
      `a loop around ${call}`,
      ({ preempt }) => (call === 'cpu_relax' && preempt !== 'full' ? ['!livelock'] : []),
      (k) => {
        const thread = k.kthread('thread', function* () {
          while (!(yield* k.kthread_should_stop())) yield* k[call]();
        });
        return function* () {
          yield* k.kthread_run(thread);
          yield* k.msleep(1);
          yield* k.kthread_stop(thread);
        };
      },
      { cpus: 1, kernel: NEW, preempt: call === 'cpu_relax' ? undefined : 'none' },
    );

  for (const [call, yields] of [
    ['udelay', ['full']],
    ['might_sleep', ['full', 'voluntary']],
    ['return_to_user', ['full', 'voluntary', 'none']],
  ] as ['udelay' | 'might_sleep' | 'return_to_user', string[]][])
    pin(
      `a task loses it at ${call} with pre-emption ${yields.join(', ')}`,
      ({ preempt }) => ['main, work', ...(yields.includes(preempt) ? ['work, main'] : [])],
      (k) => {
        const work = k.work('work', says(k, 'work'));
        return function* () {
          yield* k.schedule_work(work);
          yield* call === 'udelay' ? k.udelay(1) : k[call]();
          return 'main';
        };
      },
      { cpus: 1 },
    );
});

pin('a reference to the module can be taken until its exit begins', ['true', 'false'], (k) => {
  const work = k.work('work', function* () {
    const taken = yield* k.try_module_get();
    yield* k.printk('%s', taken);
    if (taken) yield* k.module_put();
  });
  k.module_init(function* () {
    yield* k.schedule_work(work);
  });
  k.module_exit(function* () {
    yield* k.flush_work(work);
  });
});
