import { describe } from 'vitest';
import { NEW, pin, probe, says } from './pin.js';

const ONCE = { bounds: { interrupts: 1 } };

describe('request_irq', () => {
  pin(
    'refuses what the kernel refuses',
    ['0 -16 -22 -22 0 0'],
    (k) => {
      const [one, two] = [k.struct('one', {}), k.struct('two', {})];
      const isr = k.handler('isr', function* () {});
      return function* () {
        return [
          yield* k.request_irq(9, isr),
          yield* k.request_irq(9, isr, k.IRQF_SHARED, one),
          yield* k.request_irq(10, isr, k.IRQF_SHARED),
          yield* k.request_threaded_irq(10, null, isr),
          yield* k.request_irq(10, isr, k.IRQF_SHARED, one),
          yield* k.request_irq(10, isr, k.IRQF_SHARED, two),
        ];
      };
    },
    { bounds: { interrupts: 0 } },
  );

  pin(
    'sharers must agree on IRQF_ONESHOT',
    { new: ['0 -16'] },
    (k) => {
      const isr = k.handler('isr', function* () {});
      const [one, two] = [k.struct('one', {}), k.struct('two', {})];
      return function* () {
        return [
          yield* k.request_irq(9, isr, k.IRQF_SHARED, one),
          yield* k.request_threaded_irq(9, null, isr, k.IRQF_SHARED | k.IRQF_ONESHOT, two),
        ];
      };
    },
    { bounds: { interrupts: 0 } },
  );

  pin(
    'can run out of memory',
    ['0', '-12'],
    (k) => {
      const isr = k.handler('isr', function* () {});
      return () => k.request_irq(9, isr);
    },
    { ...ONCE, failAlloc: true },
  );

  pin(
    'the handler can run before the next statement',
    ['0', '0, isr', 'isr, 0'],
    (k) => {
      const isr = k.handler('isr', says(k, 'isr'));
      return () => k.request_irq(9, isr);
    },
    ONCE,
  );

  pin(
    'IRQF_NO_AUTOEN leaves the line disabled',
    { new: ['ready', 'ready, isr'] },
    (k) => {
      const isr = k.handler('isr', says(k, 'isr'));
      return function* () {
        yield* k.request_irq(9, isr, k.IRQF_NO_AUTOEN);
        yield* k.printk('ready');
        yield* k.enable_irq(9);
      };
    },
    ONCE,
  );

  pin(
    'a handler left behind is found after the last interrupt that the bound allows',
    ['!run-after-unload'],
    (k) => {
      const { handler, started } = probe(k);
      const isr = k.handler('isr', handler);
      k.module_init(function* () {
        yield* k.request_irq(9, isr);
        yield* started();
        yield* k.synchronize_irq(9);
      });
      k.module_exit(function* () {});
    },
    ONCE,
  );
});

describe('waiting', () => {
  for (const call of ['disable_irq_nosync', 'disable_irq', 'synchronize_irq', 'free_irq'] as const)
    for (const threaded of [false, true]) {
      const waits = call !== 'disable_irq_nosync';
      pin(
        `${call} ${waits ? 'waits' : 'does not wait'} for the ${threaded ? 'thread' : 'handler'}`,
        waits ? ['1'] : ['0', '1'],
        (k) => {
          const { handler, started, runs } = probe(k);
          const slow = k.handler('slow', handler);
          const waker = k.handler('waker', function* () {
            return k.IRQ_WAKE_THREAD;
          });
          return function* () {
            yield* threaded ? k.request_threaded_irq(9, waker, slow) : k.request_irq(9, slow);
            yield* started();
            yield* k[call](9);
            return Math.min(1, yield* runs());
          };
        },
        ONCE,
      );
    }

  pin(
    'disable_irq nests, and one enable_irq too many is a misuse',
    ['!api-misuse'],
    (k) => {
      const masked = k.atomic('masked');
      const isr = k.handler('isr', function* () {
        yield* k.assert(!(yield* k.atomic_read(masked)));
      });
      return function* () {
        yield* k.request_irq(9, isr);
        yield* k.disable_irq(9);
        yield* k.atomic_set(masked, 1);
        yield* k.disable_irq(9);
        yield* k.enable_irq(9);
        yield* k.atomic_set(masked, 0);
        yield* k.enable_irq(9);
        yield* k.enable_irq(9);
      };
    },
    ONCE,
  );

  pin(
    'disable_irq in the line’s own handler',
    { old: ['!deadlock'], new: ['!sleep-in-atomic'] },
    (k) => {
      const isr = k.handler('isr', function* () {
        yield* k.disable_irq(9);
      });
      return function* () {
        yield* k.request_irq(9, isr);
      };
    },
    ONCE,
  );

  pin(
    'free_irq with another dev_id is a misuse',
    ['!api-misuse'],
    (k) => {
      const [isr, dev] = [k.handler('isr', function* () {}), k.struct('dev', {})];
      return function* () {
        yield* k.request_irq(9, isr, 0, dev);
        yield* k.free_irq(9);
      };
    },
    ONCE,
  );
});

describe('nesting', () => {
  for (const disabled of [false, true])
    pin(
      `one line interrupts another only in 2.6.31 without IRQF_DISABLED (${disabled})`,
      { old: disabled ? [] : ['!assertion'], new: [] },
      (k) => {
        const depth = k.atomic('depth');
        const isr = k.handler('isr', function* () {
          yield* k.assert((yield* k.atomic_inc_return(depth)) === 1 && (yield* k.in_irq()));
          yield* k.atomic_dec(depth);
        });
        return function* () {
          for (const irq of [9, 10]) yield* k.request_irq(irq, isr, disabled ? k.IRQF_DISABLED : 0);
        };
      },
      { ...ONCE, cpus: 1 },
    );

  for (const edge of [false, true])
    pin(
      `IRQF_ONESHOT ${edge ? 'does not mask an edge' : 'masks a level'} while the thread runs`,
      edge ? ['!assertion'] : [],
      (k) => {
        const busy = k.atomic('busy');
        const isr = k.handler('isr', function* () {
          yield* k.assert(!(yield* k.atomic_xchg(busy, 1)));
          return k.IRQ_WAKE_THREAD;
        });
        const thread = k.handler('thread', function* () {
          yield* k.msleep(1);
          yield* k.atomic_set(busy, 0);
        });
        return function* () {
          const flags = k.IRQF_ONESHOT | (edge ? k.IRQF_TRIGGER_RISING : 0);
          yield* k.request_threaded_irq(9, isr, thread, flags);
        };
      },
      { kernel: NEW },
    );
});
