import type { LinuxApi } from 'bottomhalf';
import { flag, onLinux, type Surprise } from './surprise.js';

const IRQ = 10;

function* soon(k: LinuxApi, timer) {
  yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
}

const isr = (k: LinuxApi, name: string, body) =>
  k.handler(name, function* () {
    yield* body();
    return k.IRQ_HANDLED;
  });

/** The handler believes that the statement after `request` has run. */
const later = (declare: (k: LinuxApi, handler) => () => Generator) =>
  onLinux((k) => {
    const ready = flag(k, 'ready');
    const request = declare(k, function* () {
      yield* ready.expect(true, 'the requester has moved on');
    });
    k.task('requester', function* () {
      yield* request() as never;
      yield* ready.set();
    });
  });

const twice = (declare: (k: LinuxApi, handler) => () => Generator) =>
  onLinux((k) => {
    const runs = k.atomic('runs');
    const request = declare(k, function* () {
      yield* k.atomic_inc(runs);
    });
    k.task('requester', function* () {
      yield* request() as never;
      yield* request() as never;
    });
    k.finally(function* () {
      yield* k.assert((yield* k.atomic_read(runs)) === 2, 'two requests give two runs');
    });
  });

const viaTasklet = (k: LinuxApi, handler) => {
  const tasklet = k.tasklet('deferred', handler);
  return () => k.tasklet_schedule(tasklet);
};

const viaWork = (k: LinuxApi, handler) => {
  const work = k.work('deferred', handler);
  return () => k.schedule_work(work);
};

export const LINUX_SURPRISES: Record<string, Surprise[]> = {
  'NG-LATER': [
    later(viaTasklet),
    later(viaWork),
    later((k, handler) => {
      const thread = k.kthread('thread', handler);
      return () => k.kthread_run(thread);
    }),
    later((k, handler) => {
      const interrupt = isr(k, 'isr', handler);
      return () => k.request_irq(IRQ, interrupt);
    }),
  ],
  'NG-IRQ-NEST': [
    onLinux(
      (k) => {
        const inside = [...Array(k.cpus).keys()].map((cpu) => flag(k, `on CPU ${cpu}`));
        const handlers = ['first', 'second'].map((name) =>
          isr(k, name, function* () {
            yield* inside[yield* k.smp_processor_id()].alone();
          }),
        );
        k.task('probe', function* () {
          for (const [line, handler] of handlers.entries()) yield* k.request_irq(line, handler);
        });
      },
      { rightOn: '6.12' },
    ),
  ],
  'NG-IRQ-FREE': [
    onLinux((k) => {
      const freed = flag(k, 'freed');
      const handler = isr(k, 'isr', viaTasklet(k, freed.before));
      k.task('remove', function* () {
        yield* k.request_irq(IRQ, handler);
        yield* k.free_irq(IRQ);
        yield* freed.set();
      });
    }),
  ],
  'NG-SOFTIRQ-SERIAL': [
    onLinux((k) => {
      const inside = flag(k, 'in the vector');
      const tasklets = ['a', 'b'].map((name) => k.tasklet(name, inside.alone));
      k.task('requester', function* () {
        for (const tasklet of tasklets) yield* k.tasklet_schedule(tasklet);
      });
    }),
    onLinux((k) => {
      const inside = flag(k, 'in the vector');
      const timers = ['a', 'b'].map((name) => k.timer(name, inside.alone));
      k.task('requester', function* () {
        for (const timer of timers) yield* soon(k, timer);
      });
    }),
  ],
  'NG-SOFTIRQ-PRIO': [
    onLinux((k) => {
      const urgentRan = flag(k, 'urgent ran');
      const urgent = k.tasklet('urgent', function* () {
        yield* urgentRan.set();
      });
      const first = k.tasklet('first', function* () {
        yield* k.tasklet_hi_schedule(urgent);
      });
      const second = k.tasklet('second', function* () {
        yield* urgentRan.expect(true, 'HI goes before the next tasklet');
      });
      k.task('requester', function* () {
        yield* k.local_bh_disable();
        yield* k.tasklet_schedule(first);
        yield* k.tasklet_schedule(second);
        yield* k.local_bh_enable();
      });
    }),
  ],
  'NG-BH-GLOBAL': [
    onLinux((k) => {
      const inside = flag(k, 'inside');
      const timer = k.timer('timer', inside.alone);
      k.task('user', function* () {
        yield* soon(k, timer);
        yield* k.local_bh_disable();
        yield* inside.alone();
        yield* k.local_bh_enable();
      });
    }),
  ],
  'NG-SPIN-BH': [
    onLinux(
      (k) => {
        const lock = k.spinlock('lock');
        function* locked() {
          yield* k.spin_lock(lock);
          yield* k.spin_unlock(lock);
        }
        const timer = k.timer('timer', locked);
        k.task('user', function* () {
          yield* soon(k, timer);
          yield* locked();
        });
      },
      { kind: 'deadlock', message: /timer\(\) waits in spin_lock/ },
    ),
  ],
  'NG-COUNT': [twice(viaTasklet), twice(viaWork)],
  'NG-TASKLET-CANCEL': [
    onLinux((k) => {
      const killing = flag(k, 'killing');
      const tasklet = k.tasklet('tasklet', killing.before);
      k.task('remove', function* () {
        yield* k.tasklet_schedule(tasklet);
        yield* killing.set();
        yield* k.tasklet_kill(tasklet);
      });
    }),
    onLinux((k) => {
      const killed = flag(k, 'killed');
      const tasklet = k.tasklet('tasklet', killed.before);
      k.task('remove', function* () {
        yield* k.tasklet_kill(tasklet);
        yield* killed.set();
        yield* k.tasklet_schedule(tasklet);
      });
    }),
  ],
  'NG-TASKLET-KILL-ENDS': [
    onLinux(
      (k) => {
        const tasklet = k.tasklet('tasklet', function* () {}, { disabled: true });
        k.task('remove', function* () {
          yield* k.tasklet_schedule(tasklet);
          yield* k.tasklet_kill(tasklet);
        });
      },
      { kind: 'deadlock', message: /waits in tasklet_kill/ },
    ),
  ],
  'NG-TASKLET-FREE': [
    onLinux(
      (k) => {
        const dev = k.heap('dev', {});
        const tasklet = k.tasklet(
          'tasklet',
          function* () {
            yield* k.kfree(dev);
          },
          { in: dev },
        );
        k.task('requester', function* () {
          yield* k.tasklet_schedule(tasklet);
        });
      },
      { kind: 'use-after-free', message: /dev\.tasklet after tasklet\(\) freed dev/ },
    ),
    onLinux(
      (k) => {
        const dev = k.heap('dev', {});
        const tasklet = k.tasklet('tasklet', function* () {}, { in: dev });
        k.task('remove', function* () {
          yield* k.tasklet_schedule(tasklet);
          yield* k.tasklet_disable(tasklet);
          yield* k.kfree(dev);
        });
      },
      { kind: 'active-object', message: /while it is scheduled/ },
    ),
  ],
  'NG-TIMER-DEL': [
    onLinux((k) => {
      const deleted = flag(k, 'deleted');
      const timer = k.timer('timer', deleted.before);
      k.task('remove', function* () {
        yield* soon(k, timer);
        yield* k.del_timer(timer);
        if (!(yield* k.timer_pending(timer))) yield* deleted.set();
      });
    }),
  ],
  'NG-TIMER-FINAL': [
    onLinux((k) => {
      const deleted = flag(k, 'deleted');
      const timer = k.timer('timer', deleted.before);
      const request = viaWork(k, function* () {
        yield* soon(k, timer);
      });
      k.task('remove', function* () {
        yield* request();
        yield* k.del_timer_sync(timer);
        yield* deleted.set();
      });
    }),
    onLinux((k) => {
      const deleted = flag(k, 'deleted');
      const timer = k.timer('timer', function* () {
        if ((yield* k.smp_processor_id()) === 0)
          yield* k.add_timer_on(timer, (yield* k.jiffies()) + 1, 1);
        yield* deleted.before();
      });
      k.task('remove', function* () {
        yield* soon(k, timer);
        yield* k.del_timer_sync(timer);
        yield* deleted.set();
      });
    }),
  ],
  'NG-TIMER-EXACT': [
    onLinux((k) => {
      const timer = k.timer('timer', function* () {
        yield* k.assert((yield* k.jiffies()) === k.INITIAL_JIFFIES + 5, 'it is on time');
      });
      k.task('user', function* () {
        yield* k.mod_timer(timer, k.INITIAL_JIFFIES + 5);
      });
    }),
    onLinux((k) => {
      const secondRan = flag(k, 'second ran');
      const first = k.timer('first', secondRan.before);
      const second = k.timer('second', function* () {
        yield* secondRan.set();
      });
      k.task('user', function* () {
        yield* k.local_bh_disable();
        for (const timer of [first, second]) yield* k.mod_timer(timer, k.INITIAL_JIFFIES + 5);
        yield* k.local_bh_enable();
      });
    }),
    onLinux(
      (k) => {
        const timer = k.timer('timer', function* () {
          yield* k.assert((yield* k.smp_processor_id()) === 0, 'it is on the arming CPU');
        });
        k.task(
          'user',
          function* () {
            yield* soon(k, timer);
          },
          { cpu: 0 },
        );
      },
      { rightOn: '2.6.31' },
    ),
  ],
  'NG-JIFFIES': [
    onLinux((k) =>
      k.task('user', function* () {
        const before = (yield* k.jiffies()) >>> 0;
        yield* k.assert((yield* k.jiffies()) >>> 0 >= before, '32 bits of jiffies only grow');
      }),
    ),
  ],
};
