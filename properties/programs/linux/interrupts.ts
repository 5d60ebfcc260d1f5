/** Interrupt lines in random drivers. */
import type { LinuxApi } from '../../../src/linux/scenario.js';
import type { Callback } from '../../../src/primitive/parameters.js';
import type { Call } from '../../../src/scenario/calls.js';
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import { around, family, inTask, type Run, type Statements } from './words.js';

const irq = family('irq', 'irq');

const lineOf = (on: string): number => 10 + Number(on.at(-1));

const requesting = (threaded: boolean): Run =>
  function* (k, handler: Callback, { on, body }, driver) {
    const line = lineOf(on);
    const error = yield* threaded
      ? k.request_threaded_irq(line, driver.object<Callback>(`${on} waker`), handler)
      : k.request_irq(line, handler);
    if (error) return error;
    yield* body();
    yield* k.free_irq(line);
  };

const returning = (k: LinuxApi, name: string, result: number, run?: () => Call): Callback =>
  k.handler(name, function* () {
    if (run) yield* run();
    return result;
  });

export const interrupts: Statements = {
  operations: {
    request_irq: irq(inTask, requesting(false), { ...ARMS, ...around({}) }),
    request_threaded_irq: family('irq', 'threaded')(inTask, requesting(true), {
      ...RARELY_ARMS,
      ...around({}),
    }),
    disable_irq: irq(
      inTask,
      function* (k, _, { on, body }) {
        yield* k.disable_irq(lineOf(on));
        yield* body();
        yield* k.enable_irq(lineOf(on));
      },
      { enclosed: true, weight: 3, ...around({}) },
    ),
  },
  objects: {
    irq: (name, { k, handler }) => returning(k, name, k.IRQ_HANDLED, handler()),
    threaded(name, { k, handler, keep }) {
      keep('waker', returning(k, `${name} waker`, k.IRQ_WAKE_THREAD));
      return returning(k, name, k.IRQ_HANDLED, handler());
    },
  },
  handlers: () => ({ irq: { level: 'hardirq' }, threaded: { level: 'thread' } }),
};
