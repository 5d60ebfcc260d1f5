import { describe } from 'vitest';
import { pin, soon } from './pin.js';

describe('spinlocks', () => {
  const forms = ['', '_bh', '_irq', '_irqsave'] as const;
  for (const [against, weakest] of [
    ['timer', 1],
    ['interrupt', 2],
  ] as const)
    for (const [strength, form] of forms.entries())
      pin(
        `spin_lock${form} against a ${against}`,
        strength < weakest ? ['!deadlock'] : [],
        (k) => {
          const lock = k.spinlock('lock');
          function* handler() {
            yield* k.spin_lock(lock);
            yield* k.spin_unlock(lock);
          }
          const [timer, isr] = [k.timer('timer', handler), k.handler('isr', handler)];
          return function* () {
            yield* against === 'timer' ? k.mod_timer(timer, yield* soon(k)) : k.request_irq(9, isr);
            if (form === '_irqsave')
              return yield* k.spin_unlock_irqrestore(lock, yield* k.spin_lock_irqsave(lock));
            yield* k[`spin_lock${form}`](lock);
            yield* k[`spin_unlock${form}`](lock);
          };
        },
        { cpus: 1, bounds: { interrupts: 1 } },
      );

  pin(
    'trylock fails on a held lock; _irqrestore puts back what _irq would not',
    ['true false true true false'],
    (k) => {
      const [outer, inner] = [k.spinlock('outer'), k.spinlock('inner')];
      return function* () {
        const results = [
          yield* k.spin_trylock_irq(outer),
          yield* k.spin_trylock(outer),
          yield* k.spin_is_locked(outer),
        ];
        yield* k.spin_unlock_irqrestore(inner, yield* k.spin_lock_irqsave(inner));
        results.push(yield* k.irqs_disabled());
        yield* k.spin_lock_irq(inner);
        yield* k.spin_unlock_irq(inner);
        results.push(yield* k.irqs_disabled());
        yield* k.spin_unlock(outer);
        return results;
      };
    },
  );

  pin(
    'a nested read lock hangs behind a waiting writer in 6.12',
    { old: [], new: ['!deadlock'] },
    (k) => {
      const lock = k.rwlock('lock');
      k.task('writer', function* () {
        yield* k.write_lock(lock);
        yield* k.write_unlock(lock);
      });
      return function* () {
        for (const call of [k.read_lock, k.read_lock, k.read_unlock, k.read_unlock])
          yield* call(lock);
      };
    },
  );

  pin('but not with softirqs disabled', [], (k) => {
    const [lock, data] = [k.rwlock('lock'), k.shared('data', 0)];
    k.task('writer', function* () {
      yield* k.write_lock_bh(lock);
      yield* data.write(1);
      yield* k.write_unlock_bh(lock);
    });
    return function* () {
      yield* k.read_lock_bh(lock);
      yield* k.read_lock(lock);
      yield* data.read();
      yield* k.read_unlock(lock);
      yield* k.read_unlock_bh(lock);
    };
  });
});

describe('mutexes', () => {
  pin('mutex_trylock gives 1 for success', ['1 0 true false'], (k) => {
    const mutex = k.mutex('mutex');
    return function* () {
      const results = [
        yield* k.mutex_trylock(mutex),
        yield* k.mutex_trylock(mutex),
        yield* k.mutex_is_locked(mutex),
      ];
      yield* k.mutex_unlock(mutex);
      return [...results, yield* k.mutex_is_locked(mutex)];
    };
  });

  pin('only the owner unlocks', ['!api-misuse'], (k) => {
    const mutex = k.mutex('mutex');
    const work = k.work('work', function* () {
      yield* k.mutex_unlock(mutex);
    });
    return function* () {
      yield* k.mutex_lock(mutex);
      yield* k.schedule_work(work);
    };
  });

  pin('a work item may not return with one held', ['!api-misuse'], (k) => {
    const mutex = k.mutex('mutex');
    const work = k.work('work', function* () {
      yield* k.mutex_lock(mutex);
    });
    return function* () {
      yield* k.schedule_work(work);
    };
  });

  pin('two taken in opposite orders', ['!deadlock'], (k) => {
    const both = [k.mutex('a'), k.mutex('b')];
    for (const [name, order] of [
      ['one', both],
      ['two', both.toReversed()],
    ] as const)
      k.task(name, function* () {
        for (const mutex of order) yield* k.mutex_lock(mutex);
        for (const mutex of order) yield* k.mutex_unlock(mutex);
      });
  });
});

describe('atomics, bits, krefs and lists', () => {
  const ALONE = { cpus: 1, preempt: 'full' } as const;

  pin(
    'give what the kernel’s give',
    ['-1 false true 5 5 7 false true 9 false true true false true false'],
    (k) => {
      const [count, flags] = [k.atomic('count'), k.bits('flags')];
      return function* () {
        const results = [
          yield* k.atomic_dec_return(count),
          yield* k.atomic_add_unless(count, 1, -1),
          yield* k.atomic_inc_and_test(count),
          yield* k.atomic_add_return(5, count),
          yield* k.atomic_cmpxchg(count, 5, 7),
          yield* k.atomic_xchg(count, 9),
          yield* k.atomic_dec_and_test(count),
          yield* k.atomic_inc_not_zero(count),
          yield* k.atomic_read(count),
          yield* k.test_and_set_bit(31, flags),
          yield* k.test_and_set_bit(31, flags),
        ];
        yield* k.set_bit(0, flags);
        results.push(
          yield* k.test_and_clear_bit(31, flags),
          yield* k.test_bit(31, flags),
          yield* k.test_bit(0, flags),
        );
        yield* k.clear_bit(0, flags);
        return [...results, yield* k.test_bit(0, flags)];
      };
    },
    ALONE,
  );

  pin(
    'the last kref_put releases',
    ['false, true', 'true, false'],
    (k) => {
      const dev = k.heap('dev', { data: 0 });
      const kref = k.kref('kref', { in: dev });
      function* put() {
        yield* dev.readOnce('data');
        yield* k.printk('%s', yield* k.kref_put(kref, () => k.kfree(dev)));
      }
      const work = k.work('work', put);
      return function* () {
        yield* k.kref_get(kref);
        yield* k.schedule_work(work);
        yield* put();
      };
    },
    ALONE,
  );

  for (const safe of [true, false])
    pin(
      `freeing entries in list_for_each_entry${safe ? '_safe' : ''}`,
      safe ? ['2, 3, 1, true'] : ['!use-after-free'],
      (k) => {
        const [item, list] = [k.type('item', { id: 0 }), k.list<{ id: number }>('list')];
        return function* () {
          for (const id of [1, 2, 3]) {
            const entry = (yield* k.kzalloc(item, k.GFP_KERNEL))!;
            yield* entry.write('id', id);
            yield* k.list_add_tail(entry, list);
          }
          yield* k.list_move_tail(yield* k.list_first_entry(list), list);
          yield* (safe ? k.list_for_each_entry_safe : k.list_for_each_entry)(
            list,
            function* (entry) {
              yield* k.printk('%d', yield* entry.read('id'));
              yield* k.list_del(entry);
              yield* k.kfree(entry);
            },
          );
          return yield* k.list_empty(list);
        };
      },
      ALONE,
    );
});
