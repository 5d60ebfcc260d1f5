import { describe } from 'vitest';
import { NEW, OLD, pin, probe, says, soon } from './pin.js';

describe('results', () => {
  pin(
    'arming and deleting tell whether the timer was pending',
    ['0 0 0 1 1 1 1 0 0 0'],
    (k) => {
      const timer = k.timer('timer', says(k, 'fired'));
      return function* () {
        // On one CPU this keeps the timer from firing.
        yield* k.local_bh_disable();
        const results = [
          yield* k.mod_timer_pending(timer, yield* soon(k)),
          yield* k.timer_pending(timer),
          yield* k.mod_timer(timer, yield* soon(k)),
          yield* k.mod_timer(timer, yield* soon(k)),
          yield* k.mod_timer_pending(timer, yield* soon(k)),
          yield* k.timer_pending(timer),
          yield* k.del_timer(timer),
          yield* k.del_timer(timer),
          yield* k.try_to_del_timer_sync(timer),
          yield* k.del_timer_sync(timer),
        ];
        yield* k.local_bh_enable();
        return results;
      };
    },
    { cpus: 1 },
  );

  for (const [call, kernel] of [
    ['del_timer'],
    ['del_timer_sync'],
    ['timer_delete', NEW],
    ['timer_delete_sync', NEW],
    ['timer_shutdown', NEW],
    ['timer_shutdown_sync', NEW],
    ['try_to_del_timer_sync'],
  ] as const) {
    const running = call.startsWith('try')
      ? ['-1 0', '-1 1']
      : call.endsWith('sync')
        ? []
        : ['0 0'];
    pin(
      `${call} ${running.length ? 'does not wait' : 'waits'} for the handler`,
      ['1 0', '0 1', ...running],
      (k) => {
        const { handler, runs } = probe(k);
        const timer = k.timer('timer', handler);
        return function* () {
          yield* k.add_timer(timer, yield* soon(k));
          return [yield* k[call](timer), yield* runs()];
        };
      },
      { kernel, ...(running.length > 0 && { preempt: 'full' }) },
    );
  }

  pin('del_timer leaves a handler on another CPU running', ['0 0', '0 1'], (k) => {
    const { handler, started, runs } = probe(k);
    const timer = k.timer('timer', handler);
    return function* () {
      yield* k.add_timer_on(timer, yield* soon(k), 1);
      yield* started();
      return [yield* k.del_timer(timer), yield* runs()];
    };
  });

  for (const call of ['timer_shutdown', 'timer_shutdown_sync'] as const)
    pin(`after ${call}, only timer_setup lets it be armed`, { new: ['0 0, fired'] }, (k) => {
      const timer = k.timer('timer', says(k, 'fired'));
      return function* () {
        yield* k[call](timer);
        yield* k.printk(
          '%d %d',
          yield* k.mod_timer(timer, yield* soon(k)),
          yield* k.timer_pending(timer),
        );
        yield* k.timer_setup(timer);
        yield* k.mod_timer(timer, yield* soon(k));
      };
    });

  pin('add_timer on a pending timer is a misuse', ['!api-misuse'], (k) => {
    const timer = k.timer('timer', function* () {});
    return function* () {
      yield* k.add_timer(timer, yield* soon(k));
      yield* k.add_timer(timer, yield* soon(k));
    };
  });
});

describe('re-arming from the handler', () => {
  pin('del_timer_sync stops mod_timer', ['0'], (k) => {
    const timer = k.timer('timer', function* () {
      yield* k.mod_timer(timer, yield* soon(k));
    });
    return function* () {
      yield* k.mod_timer(timer, yield* soon(k));
      yield* k.del_timer_sync(timer);
      return yield* k.timer_pending(timer);
    };
  });

  pin('del_timer_sync misses a handler that used add_timer_on', ['!use-after-free'], (k) => {
    const dev = k.heap('dev', { ticks: 0 });
    const timer = k.timer('timer', function* () {
      if ((yield* k.smp_processor_id()) === 0) yield* k.add_timer_on(timer, yield* soon(k), 1);
      yield* dev.writeOnce('ticks', 1);
    });
    return function* () {
      yield* k.add_timer_on(timer, yield* soon(k), 0);
      yield* k.del_timer_sync(timer);
      yield* k.kfree(dev);
    };
  });
});

describe('waiting for ever', () => {
  pin('del_timer_sync in the timer’s own handler', ['!deadlock'], (k) => {
    const timer = k.timer('timer', function* () {
      yield* k.del_timer_sync(timer);
    });
    return function* () {
      yield* k.mod_timer(timer, yield* soon(k));
    };
  });

  pin(
    'del_timer_sync in a hard IRQ',
    { old: ['!deadlock'], new: ['!api-misuse'] },
    (k) => {
      const timer = k.timer('timer', function* () {});
      const isr = k.handler('isr', function* () {
        yield* k.del_timer_sync(timer);
      });
      return function* () {
        yield* k.mod_timer(timer, yield* soon(k));
        yield* k.request_irq(9, isr);
      };
    },
    { cpus: 1 },
  );

  pin(
    'TIMER_IRQSAFE makes that safe',
    { new: ['true'] },
    (k) => {
      const timer = k.timer(
        'timer',
        function* () {
          yield* k.printk('%s', yield* k.irqs_disabled());
        },
        { flags: k.TIMER_IRQSAFE },
      );
      const isr = k.handler('isr', function* () {
        yield* k.del_timer_sync(timer);
      });
      return function* () {
        yield* k.mod_timer(timer, yield* soon(k));
        yield* k.request_irq(9, isr);
      };
    },
    { cpus: 1 },
  );
});

describe('when and where', () => {
  pin('a timer is never early', ['true'], (k) => {
    const due = k.shared('due', 0);
    const timer = k.timer('timer', function* () {
      yield* k.printk('%s', k.time_after_eq(yield* k.jiffies(), yield* due.read()));
    });
    return function* () {
      yield* due.write((yield* k.jiffies()) + 5);
      yield* k.mod_timer(timer, yield* due.read());
    };
  });

  pin(
    'two timers fire in either order',
    ['a, b', 'b, a'],
    (k) => {
      const timers = ['a', 'b'].map((name) => k.timer(name, says(k, name)));
      return function* () {
        for (const timer of timers) yield* k.mod_timer(timer, yield* soon(k));
      };
    },
    { cpus: 1 },
  );

  pin(
    'a second timer can pass a HI tasklet that the first scheduled',
    ['a, b, hi', 'a, hi, b', 'b, a, hi'],
    (k) => {
      const hi = k.tasklet('hi', says(k, 'hi'));
      const a = k.timer('a', function* () {
        yield* k.printk('a');
        yield* k.tasklet_hi_schedule(hi);
      });
      const b = k.timer('b', says(k, 'b'));
      return function* () {
        for (const timer of [a, b]) yield* k.mod_timer(timer, yield* soon(k));
      };
    },
    { cpus: 1 },
  );

  for (const [delay, old, now] of [
    [50, [0, 1], [0, 1]],
    [101, [0], [0, 1]],
    [200, [0], [0]],
  ] as const)
    pin(
      `a timer due in 100 ticks that another CPU sets to ${delay}`,
      { old: old.map(String), new: now.map(String) },
      (k) => {
        const moved = k.atomic('moved');
        const timer = k.timer('timer', function* () {
          if (yield* k.atomic_read(moved)) yield* k.printk('%d', yield* k.smp_processor_id());
        });
        k.task(
          'mover',
          function* () {
            yield* k.add_timer_on(timer, k.INITIAL_JIFFIES + 100, 1);
            yield* k.atomic_set(
              moved,
              yield* k.mod_timer_pending(timer, k.INITIAL_JIFFIES + delay),
            );
          },
          { cpu: 0 },
        );
      },
      { preempt: 'full' },
    );

  pin(
    'mod_timer_pinned keeps to the caller’s CPU',
    ['1'],
    (k) => {
      const timer = k.timer('timer', function* () {
        yield* k.printk('%d', yield* k.smp_processor_id());
      });
      k.task(
        'armer',
        function* () {
          yield* k.mod_timer_pinned(timer, yield* soon(k));
        },
        { cpu: 1 },
      );
    },
    { kernel: OLD },
  );
});

describe('lifetime', () => {
  pin('a handler may free its timer', ['freed'], (k) => {
    const dev = k.heap('dev', {});
    const timer = k.timer(
      'timer',
      function* (self) {
        yield* k.kfree(self);
        yield* k.printk('freed');
      },
      { in: dev },
    );
    return function* () {
      yield* k.mod_timer(timer, yield* soon(k));
    };
  });

  pin('a pending timer may not be initialised', ['!active-object'], (k) => {
    const timer = k.timer('timer', function* () {});
    return function* () {
      yield* k.mod_timer(timer, yield* soon(k));
      yield* k.kernel === NEW ? k.timer_setup(timer) : k.setup_timer(timer);
    };
  });
});
