import { describe } from 'vitest';
import { NEW, pin, probe, says, soon } from './pin.js';

describe('tasklets', () => {
  pin(
    'requests merge until the handler starts, and the first fixes the priority',
    ['hi, a, b, enabled'],
    (k) => {
      const [a, b, hi] = ['a', 'b', 'hi'].map((name) => k.tasklet(name, says(k, name)));
      return function* () {
        yield* k.local_bh_disable();
        yield* k.tasklet_schedule(a);
        yield* k.tasklet_schedule(b);
        yield* k.tasklet_hi_schedule(b);
        yield* k.tasklet_hi_schedule(hi);
        yield* k.local_bh_enable();
        return 'enabled';
      };
    },
  );

  for (const [call, runs, kernel] of [
    ['tasklet_disable_nosync', ['0', '1']],
    ['tasklet_disable', ['1']],
    ['tasklet_disable_in_atomic', ['1'], NEW],
    ['tasklet_kill', ['1']],
  ] as const)
    pin(
      `${call} ${runs.length > 1 ? 'does not wait' : 'waits'} for the handler`,
      [...runs],
      (k) => {
        const { handler, started, runs } = probe(k);
        const tasklet = k.tasklet('tasklet', handler);
        return function* () {
          yield* k.tasklet_schedule(tasklet);
          yield* k.msleep(1);
          yield* started();
          yield* k[call](tasklet);
          return yield* runs();
        };
      },
      { kernel },
    );

  pin('disabling nests and keeps the request; tasklet_kill lets it run', ['0 1'], (k) => {
    const { handler, runs } = probe(k);
    const tasklet = k.tasklet('tasklet', handler, { disabled: true });
    return function* () {
      yield* k.tasklet_disable(tasklet);
      yield* k.tasklet_schedule(tasklet);
      yield* k.tasklet_enable(tasklet);
      const before = yield* runs();
      yield* k.tasklet_enable(tasklet);
      yield* k.tasklet_kill(tasklet);
      return [before, yield* runs()];
    };
  });

  pin('one tasklet_enable too many disables, and tasklet_kill then hangs', ['!deadlock'], (k) => {
    const tasklet = k.tasklet('tasklet', function* () {});
    return function* () {
      yield* k.tasklet_enable(tasklet);
      yield* k.tasklet_schedule(tasklet);
      yield* k.tasklet_kill(tasklet);
    };
  });

  pin('a request after tasklet_kill works again', ['ran'], (k) => {
    const tasklet = k.tasklet('tasklet', says(k, 'ran'));
    return function* () {
      yield* k.tasklet_kill(tasklet);
      yield* k.tasklet_schedule(tasklet);
    };
  });

  for (const [cpus, expected] of [
    [1, '!deadlock'],
    [2, 'killed'],
  ] as const)
    pin(
      `tasklet_kill against one that always schedules itself, on ${cpus} CPUs`,
      [expected],
      (k) => {
        const tasklet = k.tasklet('tasklet', function* () {
          yield* k.tasklet_schedule(tasklet);
        });
        return function* () {
          yield* k.tasklet_schedule(tasklet);
          yield* k.tasklet_kill(tasklet);
          return 'killed';
        };
      },
      { cpus },
    );

  pin('a handler may not free its tasklet', ['!use-after-free'], (k) => {
    const tasklet = k.tasklet(
      'tasklet',
      function* (dev) {
        yield* k.kfree(dev);
      },
      { in: k.heap('dev', {}) },
    );
    return () => k.tasklet_schedule(tasklet);
  });
});

describe('vectors', () => {
  pin(
    'a pass goes by index, and what it raises waits for the next',
    ['NET_TX, NET_RX, tasklet, RCU, hi'],
    (k) => {
      const [tasklet, hi] = ['tasklet', 'hi'].map((name) => k.tasklet(name, says(k, name)));
      k.open_softirq('RCU', says(k, 'RCU'));
      k.open_softirq('NET_RX', says(k, 'NET_RX'));
      k.open_softirq('NET_TX', function* () {
        yield* k.printk('NET_TX');
        yield* k.tasklet_hi_schedule(hi);
      });
      return function* () {
        yield* k.local_bh_disable();
        yield* k.tasklet_schedule(tasklet);
        for (const vector of ['RCU', 'NET_RX', 'NET_TX'] as const) yield* k.raise_softirq(vector);
        yield* k.local_bh_enable();
      };
    },
  );

  pin('local_bh_disable does not hold back another CPU', ['0', '1'], (k) => {
    const { handler, runs } = probe(k);
    const timer = k.timer('timer', handler);
    return function* () {
      yield* k.local_bh_disable();
      yield* k.add_timer_on(timer, yield* soon(k), 1 - (yield* k.smp_processor_id()));
      const seen = yield* runs();
      yield* k.local_bh_enable();
      return seen;
    };
  });
});

describe('contexts', () => {
  pin(
    'the predicates, in a task under each mask, a softirq and a hard IRQ',
    ({ preempt }) => [
      `task 00000, lock 000${preempt === 'full' ? 1 : 0}0, irqs 00001, bh 01110, softirq 01110`,
    ],
    (k) => {
      function* show(where: string) {
        let bits = '';
        for (const call of [k.in_irq, k.in_softirq, k.in_interrupt, k.in_atomic, k.irqs_disabled])
          bits += Number(yield* call());
        yield* k.printk('%s %s', where, bits);
      }
      const lock = k.spinlock('lock');
      const tasklet = k.tasklet('tasklet', function* () {
        yield* show('softirq');
      });
      return function* () {
        yield* show('task');
        yield* k.spin_lock(lock);
        yield* show('lock');
        yield* k.spin_unlock(lock);
        const flags = yield* k.local_irq_save();
        yield* show('irqs');
        yield* k.local_irq_restore(flags);
        yield* k.local_bh_disable();
        yield* show('bh');
        yield* k.tasklet_schedule(tasklet);
        yield* k.local_bh_enable();
      };
    },
    { cpus: 1 },
  );

  pin(
    '6.12 tells serving a softirq from masking them',
    { new: ['true false, false true'] },
    (k) => {
      function* show() {
        yield* k.printk('%s %s', yield* k.in_task(), yield* k.in_serving_softirq());
      }
      const tasklet = k.tasklet('tasklet', show);
      return function* () {
        yield* k.local_bh_disable();
        yield* show();
        yield* k.tasklet_schedule(tasklet);
        yield* k.local_bh_enable();
      };
    },
  );

  pin(
    'current in a handler is whoever lends the CPU',
    ({ kernel }) => ['main', 'other', kernel === NEW ? 'swapper/0' : 'swapper'],
    (k) => {
      const timer = k.timer('timer', function* () {
        yield* k.printk((yield* k.current()).comm);
      });
      return function* () {
        yield* k.mod_timer(timer, yield* soon(k));
        yield* k.msleep(10);
      };
    },
    { cpus: 1 },
  );

  for (const call of [
    'local_bh_enable',
    'preempt_enable',
    'local_bh_disable',
    'local_irq_disable',
    'preempt_disable',
  ] as const)
    pin(`${call} on its own is a misuse`, ['!api-misuse'], (k) => k[call], {
      cpus: 1,
      preempt: 'full',
    });
});
