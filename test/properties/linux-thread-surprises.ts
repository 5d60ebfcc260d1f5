import { flag, onLinux, type Surprise } from './surprise.js';

export const LINUX_THREAD_SURPRISES: Record<string, Surprise[]> = {
  'NG-WORK-REENTRANT': [
    onLinux(
      (k) => {
        const work = k.work('work', flag(k, 'in the item').alone);
        k.task('user', function* () {
          for (const cpu of [0, 1]) yield* k.schedule_work_on(cpu, work);
        });
      },
      { rightOn: '6.12' },
    ),
    onLinux((k) => {
      const work = k.work('work', flag(k, 'in the item').alone);
      const queues = ['a', 'b'].map((name) => k.workqueue(name, { ordered: true }));
      k.task('user', function* () {
        for (const queue of queues) yield* k.queue_work(queue, work);
      });
    }),
  ],
  'NG-WORK-FIFO': [
    onLinux(
      (k) => {
        const finished = flag(k, 'finished');
        const first = k.work('first', function* () {
          yield* k.msleep(1);
          yield* finished.set();
        });
        const second = k.work('second', function* () {
          yield* finished.expect(true, 'the first has finished');
        });
        k.task('user', function* () {
          for (const work of [first, second]) yield* k.schedule_work_on(0, work);
        });
      },
      { rightOn: '2.6.31' },
    ),
  ],
  'NG-WORK-CPU': [
    onLinux(
      (k) => {
        const runsOnZero = k.atomic('runs on CPU 0');
        const work = k.work('work', function* () {
          if ((yield* k.smp_processor_id()) !== 0) return;
          yield* k.assert((yield* k.atomic_inc_return(runsOnZero)) === 1, 'CPU 0 queued it once');
        });
        k.task('user', function* () {
          for (const cpu of [0, 1]) yield* k.schedule_work_on(cpu, work);
        });
      },
      { rightOn: '2.6.31' },
    ),
  ],
  'NG-CANCEL-WAITS': [
    onLinux((k) => {
      const cancelled = flag(k, 'cancelled');
      const work = k.delayed_work('work', cancelled.before);
      k.task('remove', function* () {
        yield* k.schedule_delayed_work(work, 1);
        yield* k.cancel_delayed_work(work);
        yield* cancelled.set();
      });
    }),
  ],
  'NG-FLUSH-DELAYED': [
    onLinux((k) => {
      const flushed = flag(k, 'flushed');
      const work = k.delayed_work('work', flushed.before);
      k.task('remove', function* () {
        yield* k.schedule_delayed_work(work, 1);
        yield* k.flush_scheduled_work();
        yield* flushed.set();
      });
    }),
  ],
  'NG-FLUSH-IDLE': [
    onLinux((k) => {
      const [flushed, runs] = [flag(k, 'flushed'), k.atomic('runs')];
      const work = k.work('work', function* () {
        yield* flushed.before();
        if ((yield* k.atomic_inc_return(runs)) === 1) yield* k.schedule_work(work);
      });
      k.task('remove', function* () {
        yield* k.schedule_work(work);
        yield* k.flush_work(work);
        yield* flushed.set();
      });
    }),
  ],
  'NG-WORK-REMEMBERED': [
    onLinux((k) => {
      const [refused, ran] = [k.shared('refused', false), flag(k, 'ran')];
      const work = k.work('work', function* () {
        yield* ran.set();
      });
      k.task('user', function* () {
        yield* refused.writeOnce(!(yield* k.schedule_work(work)));
      });
      k.task('canceller', function* () {
        yield* k.cancel_work_sync(work);
      });
      k.finally(function* () {
        if (yield* refused.readOnce()) yield* ran.expect(true, 'false means that a run is coming');
      });
    }),
  ],
  'NG-KTHREAD-RAN': [
    onLinux((k) => {
      const ran = flag(k, 'ran');
      const thread = k.kthread('thread', function* () {
        yield* ran.set();
        while (!(yield* k.kthread_should_stop())) yield* k.msleep(1);
      });
      k.task('user', function* () {
        yield* k.kthread_run(thread);
        yield* k.kthread_stop(thread);
        yield* ran.expect(true, 'the function has run');
      });
    }),
  ],
  'NG-KTHREAD-STOP': [
    onLinux(
      (k) => {
        const thread = k.kthread('thread', function* () {});
        k.task('user', function* () {
          yield* k.kthread_run(thread);
          yield* k.kthread_stop(thread);
        });
      },
      { kind: 'use-after-free', message: /task\(thread\)/ },
    ),
    onLinux(
      (k) => {
        const never = k.completion('never');
        const thread = k.kthread('thread', function* () {
          yield* k.wait_for_completion(never);
        });
        k.task('user', function* () {
          yield* k.kthread_run(thread);
          yield* k.kthread_stop(thread);
        });
      },
      { kind: 'deadlock', message: /waits in kthread_stop/ },
    ),
  ],
  'NG-WAKEUP': [
    onLinux(
      (k) => {
        const [ready, queue] = [k.shared('ready', false), k.wait_queue('queue')];
        k.task('sleeper', function* () {
          if (yield* ready.readOnce()) return;
          yield* k.prepare_to_wait(queue, k.TASK_UNINTERRUPTIBLE);
          yield* k.schedule();
          yield* k.finish_wait(queue);
        });
        k.task('waker', function* () {
          yield* ready.writeOnce(true);
          yield* k.wake_up(queue);
        });
      },
      { kind: 'deadlock', message: /sleeper\(\) waits in schedule/ },
    ),
  ],
  'NG-UNLOAD': [
    onLinux(
      (k) => {
        const work = k.work('work', function* () {});
        k.module_init(function* () {
          yield* k.schedule_work(work);
        });
        k.module_exit(function* () {});
      },
      { kind: 'run-after-unload', message: /work/ },
    ),
    onLinux(
      (k) => {
        const done = k.completion('done');
        const thread = k.kthread('thread', function* () {
          yield* k.complete(done);
        });
        k.module_init(function* () {
          yield* k.kthread_run(thread);
        });
        k.module_exit(function* () {
          yield* k.wait_for_completion(done);
        });
      },
      { kind: 'run-after-unload', message: /still in its code/ },
    ),
  ],
  'NG-ATOMIC-CHECK': [
    onLinux(
      (k) =>
        k.task('user', function* () {
          yield* k.local_irq_disable();
          if (!(yield* k.in_atomic())) yield* k.msleep(1);
          yield* k.local_irq_enable();
        }),
      { kind: 'sleep-in-atomic', message: /with interrupts off/ },
    ),
  ],
};
