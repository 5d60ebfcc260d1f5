import type { LinuxApi } from 'bottomhalf';
import { describe } from 'vitest';
import { NEW, OLD, pin, probe, says } from './pin.js';

const QUEUED = { cpus: 1, preempt: 'full' } as const;

describe('queueing', () => {
  pin(
    'is refused while the item is pending',
    {
      old: ['true true false false, work, delayed', 'true true false false, delayed, work'],
      new: ['true true false false, work, delayed'],
    },
    (k) => {
      const work = k.work('work', says(k, 'work'));
      const delayed = k.delayed_work('delayed', says(k, 'delayed'));
      const queue = k.workqueue('queue');
      return function* () {
        yield* k.local_bh_disable();
        yield* k.printk(
          '%s %s %s %s',
          yield* k.queue_work(queue, work),
          yield* k.schedule_delayed_work(delayed, 5),
          yield* k.schedule_work(work),
          yield* k.queue_delayed_work(queue, delayed, 0),
        );
        yield* k.local_bh_enable();
      };
    },
    { cpus: 1 },
  );

  pin('works again once the handler has started', ['true 2'], (k) => {
    const { handler, started, runs } = probe(k);
    const work = k.work('work', handler);
    return function* () {
      yield* k.schedule_work(work);
      yield* started();
      const queued = yield* k.schedule_work(work);
      yield* k.flush_scheduled_work();
      return [queued, yield* runs()];
    };
  });

  pin(
    '6.12 sends an item to the CPU where it is running',
    { old: ['0, 1', '1, 0'], new: ['0, 0', '0, 1'] },
    (k) => {
      const begun = k.completion('begun');
      const work = k.work('work', function* () {
        yield* k.complete(begun);
        yield* k.printk('%d', yield* k.smp_processor_id());
      });
      return function* () {
        yield* k.schedule_work_on(0, work);
        yield* k.wait_for_completion(begun);
        yield* k.schedule_work_on(1, work);
      };
    },
  );

  pin('an item overlaps itself on two queues', ['!assertion'], (k) => {
    const [running, other] = [k.atomic('running'), k.workqueue('other')];
    const work = k.work('work', function* () {
      yield* k.assert((yield* k.atomic_inc_return(running)) === 1);
      yield* k.atomic_dec(running);
    });
    return function* () {
      yield* k.schedule_work_on(0, work);
      yield* k.queue_work_on(1, other, work);
    };
  });

  pin('schedule_on_each_cpu waits for every CPU', ['0, 1, done 0', '1, 0, done 0'], (k) => {
    const each = k.handler('each', function* () {
      yield* k.printk('%d', yield* k.smp_processor_id());
    });
    return function* () {
      return ['done', yield* k.schedule_on_each_cpu(each)];
    };
  });

  pin(
    'mod_delayed_work tells whether the item was pending, and arms it anyway',
    { new: ['false true, ran'] },
    (k) => {
      const work = k.delayed_work('work', says(k, 'ran'));
      return function* () {
        yield* k.local_bh_disable();
        yield* k.printk(
          '%s %s',
          yield* k.mod_delayed_work(k.system_wq, work, 100),
          yield* k.mod_delayed_work(k.system_wq, work, 0),
        );
        yield* k.local_bh_enable();
      };
    },
    { cpus: 1 },
  );
});

describe('while a handler sleeps', () => {
  const [SERIAL, BESIDE] = [['a, woke, b'], ['a, woke, b', 'a, b, woke']];
  const queues: [
    string,
    (k: LinuxApi) => LinuxApi['system_wq'],
    { old?: string[]; new: string[] },
  ][] = [
    ['events', (k) => k.system_wq, { old: SERIAL, new: BESIDE }],
    ['create_workqueue', (k) => k.workqueue('queue'), { old: SERIAL, new: SERIAL }],
    [
      'an ordered queue',
      (k) => k.workqueue('queue', { ordered: true }),
      { old: SERIAL, new: SERIAL },
    ],
    ['max_active 2', (k) => k.workqueue('queue', { maxActive: 2 }), { new: BESIDE }],
    [
      'WQ_UNBOUND',
      (k) => k.workqueue('queue', { flags: k.WQ_UNBOUND }),
      { new: [...BESIDE, 'b, a, woke'] },
    ],
  ];
  for (const [name, declare, expected] of queues)
    pin(`what follows it on ${name}`, expected, (k) => {
      const queue = declare(k);
      const a = k.work('a', function* () {
        yield* k.printk('a');
        yield* k.msleep(1);
        yield* k.printk('woke');
      });
      const b = k.work('b', says(k, 'b'));
      return function* () {
        for (const work of [a, b]) yield* k.queue_work_on(0, queue, work);
      };
    });

  for (const how of ['udelay', 'mdelay', 'kmalloc', 'request_irq'] as const)
    pin(
      `${how} ${how === 'udelay' ? 'keeps the next item waiting' : 'may let the next item start'}`,
      how === 'udelay' ? SERIAL : BESIDE,
      (k) => {
        const [type, isr] = [k.type('type', {}), k.handler('isr', function* () {})];
        const a = k.work('a', function* () {
          yield* k.printk('a');
          if (how === 'kmalloc') yield* k.kfree(yield* k.kmalloc(type, k.GFP_KERNEL));
          else yield* how === 'request_irq' ? k.request_irq(9, isr) : k[how](20);
          yield* k.printk('woke');
        });
        const b = k.work('b', says(k, 'b'));
        return function* () {
          for (const work of [a, b]) yield* k.schedule_work(work);
        };
      },
      { ...QUEUED, kernel: NEW, bounds: { interrupts: 0 } },
    );

  pin(
    'a second request for it goes to its worker, past one that is runnable',
    ['1', '2'],
    (k) => {
      const [asleep, wakeOther, wakeTwice] = ['asleep', 'one', 'two'].map((name) =>
        k.completion(name),
      );
      const runs = k.atomic('runs');
      const other = k.work('bystander', function* () {
        yield* k.wait_for_completion(wakeOther);
        yield* k.complete(wakeTwice);
        yield* k.printk('%d', yield* k.atomic_read(runs));
      });
      const twice = k.work('twice', function* () {
        if ((yield* k.atomic_inc_return(runs)) === 2) return;
        yield* k.complete(asleep);
        yield* k.wait_for_completion(wakeTwice);
      });
      return function* () {
        for (const work of [other, twice]) yield* k.schedule_work(work);
        yield* k.wait_for_completion(asleep);
        yield* k.schedule_work(twice);
        yield* k.complete(wakeOther);
      };
    },
    { ...QUEUED, kernel: NEW },
  );

  pin(
    'WQ_BH items run in a softirq, before the tasklets',
    { new: ['true, tasklet, enabled'] },
    (k) => {
      const work = k.work('work', function* () {
        yield* k.printk('%s', yield* k.in_serving_softirq());
      });
      const tasklet = k.tasklet('tasklet', says(k, 'tasklet'));
      return function* () {
        yield* k.local_bh_disable();
        yield* k.tasklet_schedule(tasklet);
        yield* k.queue_work(k.system_bh_wq, work);
        yield* k.local_bh_enable();
        return 'enabled';
      };
    },
  );
});

describe('whole queues', () => {
  for (const call of ['flush_workqueue', 'drain_workqueue', 'destroy_workqueue'] as const) {
    const kernel = call === 'drain_workqueue' ? NEW : undefined;
    pin(
      `${call} and an item that queues another`,
      call === 'flush_workqueue' ? ['a, b, done', 'a, done, b'] : ['a, b, done'],
      (k) => {
        const queue = k.workqueue('queue');
        const b = k.work('b', says(k, 'b'));
        const a = k.work('a', function* () {
          yield* k.printk('a');
          yield* k.queue_work(queue, b);
        });
        return function* () {
          yield* k.queue_work(queue, a);
          yield* k[call](queue);
          return 'done';
        };
      },
      { kernel },
    );

    pin(
      `${call} from the queue’s own handler hangs`,
      ['!deadlock'],
      (k) => {
        const queue = k.workqueue('queue');
        const work = k.work('work', function* () {
          yield* k[call](queue);
        });
        return function* () {
          yield* k.queue_work(queue, work);
        };
      },
      { kernel, cpus: 1 },
    );
  }

  pin(
    'destroy_workqueue never ends if an item always requeues itself',
    ['!deadlock'],
    (k) => {
      const queue = k.workqueue('queue');
      const work = k.work('work', function* () {
        yield* k.queue_work(queue, work);
      });
      return function* () {
        yield* k.queue_work(queue, work);
        yield* k.destroy_workqueue(queue);
      };
    },
    { cpus: 1 },
  );

  pin(
    'destroy_workqueue does not see a delayed item',
    { old: ['!use-after-free'], new: ['!api-misuse', '!use-after-free'] },
    (k) => {
      const [queue, work] = [k.workqueue('queue'), k.delayed_work('work', function* () {})];
      return function* () {
        yield* k.queue_delayed_work(queue, work, 5);
        yield* k.destroy_workqueue(queue);
      };
    },
  );

  pin(
    'an item that outlives its queue points into it in 2.6.31',
    { old: ['!use-after-free'], new: ['false'] },
    (k) => {
      const work = k.work('work', function* () {});
      return function* () {
        const queue = (yield* k.create_singlethread_workqueue('queue'))!;
        yield* k.queue_work(queue, work);
        yield* k.destroy_workqueue(queue);
        return yield* k.cancel_work_sync(work);
      };
    },
  );

  pin(
    'a queue that is never destroyed leaks',
    ['!leak'],
    (k) => {
      k.module_init(function* () {
        yield* k.create_workqueue('queue');
      });
      k.module_exit(function* () {});
    },
    { kernel: OLD },
  );
});
