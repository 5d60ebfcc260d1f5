/** Requesting, disabling and freeing interrupt lines. */
import type { Value } from '../../../machines/core/protocol.js';
import { IRQF_ONESHOT, IRQF_SHARED, type IrqAction } from '../../../machines/linux/irq.js';
import { allocationFails } from '../../engine/allocation.js';
import { cpusOf } from '../../engine/dedicated.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { share, spawn } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import type { Callback } from '../../primitive/parameters.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { Pointer } from '../../scenario/handles.js';
import { interrupt, isNew, task } from '../cpu/placement.js';
import { EBUSY, EINVAL, ENOMEM } from '../errno.js';
import { mightSleep, perhapsSleep, spinFor, waitFor } from '../sched/sleep.js';
import { deliver, irqThread, isActive, lineId, threadId, toIrq, toIrqThread } from './delivery.js';
import { IRQF_NO_AUTOEN } from './flags.js';

type IrqHandler = Callback<[irq: number, dev: never]> | Callback<[irq: number]> | Callback;

const ON_LINE = { takes: ['number'], symmetric: true } as const;
const hint = onHang('This call waits for the handlers of the line; disable_irq_nosync() does not.');

const actionsOf = (irq: number): Steps<IrqAction[]> =>
  toIrq<IrqAction[]>(lineId(irq), { type: 'ACTIONS?' });

/** Like `request_irq`. The thread runs when the handler gives `IRQ_WAKE_THREAD`, or is null. */
export const request_threaded_irq = kernelCall(
  'request_threaded_irq',
  {
    ...ON_LINE,
    scenario: (
      irq: number,
      handler: IrqHandler | null,
      thread: IrqHandler,
      flags: number = 0,
      dev?: Pointer,
    ): Call<number> => perform(request_threaded_irq, irq, handler, thread, flags, thread, dev),
  },
  function* (
    k,
    irq: number,
    handler: string | null,
    threadFn: string | null,
    flags: number,
    name: string,
    dev: Value,
  ) {
    yield* perhapsSleep(k, threadFn ? 'request_threaded_irq' : 'request_irq');
    if (handler === null && !(threadFn && isNew(k) && flags & IRQF_ONESHOT)) return -EINVAL;
    if (flags & IRQF_SHARED && (!dev || flags & IRQF_NO_AUTOEN)) return -EINVAL;
    if (yield* allocationFails(k)) return -ENOMEM;
    const sharers = (yield* actionsOf(irq)).map(({ threaded }) => threaded);
    const names = range(sharers.length + 1).map(
      (n) => `irq/${irq}-${name}${n > 0 ? `#${n + 1}` : ''}`,
    );
    const threaded = threadFn && names.find((id) => !sharers.includes(id))!;
    if (
      !(yield* toIrq<boolean>(lineId(irq), {
        type: 'REQUEST',
        action: { handler, threaded, dev, flags },
      }))
    )
      return -EBUSY;
    if (isNew(k) && flags & IRQF_NO_AUTOEN) yield* disable_irq_nosync(irq);
    yield* share('hardirq');
    if (threaded) {
      const actor = threadId(threaded);
      yield* toIrqThread(actor, {
        type: 'CREATE',
        callback: { handler: threadFn, data: dev },
        thread: threaded,
      });
      yield* spawn(task(threaded, 'service', irqThread, [irq], { actor }));
    }
    const cpus = k.config.dedicated ? cpusOf(k, lineId(irq)).slice(0, 1) : range(k.config.cpus);
    for (const cpu of cpus)
      yield* spawn(interrupt((on) => `irq${irq}/${on}`, 'hardirq', cpu, deliver, [irq]));
    return 0;
  },
);

/** From now until `free_irq`, the line may fire on any CPU. Gives 0 or a negative error. */
export const request_irq = kernelCall(
  'request_irq',
  {
    takes: ['number', 'handler', 'number?', 'pointer?'],
    symmetric: true,
    scenario: (irq: number, handler: IrqHandler, flags: number = 0, dev?: Pointer): Call<number> =>
      perform(request_irq, irq, handler, flags, handler, dev),
  },
  (_, irq: number, handler: string | null, flags: number, name: string, dev: Value) =>
    request_threaded_irq(irq, handler, null, flags, name, dev),
);

function* synchronize(k: Context, irq: number, leaving: IrqAction[] = []): Steps {
  const line = lineId(irq);
  yield* spinFor({ attempt: () => toIrq<boolean>(line, { type: 'QUIET?' }), on: line });
  for (const { threaded } of [...(yield* actionsOf(irq)), ...leaving]) {
    if (!threaded) continue;
    yield* mightSleep(k, 'synchronize_irq');
    yield* waitFor(k, {
      on: threadId(threaded),
      attempt: function* () {
        return !(yield* isActive(threaded));
      },
    });
  }
}

/** Waits until no handler or thread of the line is running. */
export const synchronize_irq = kernelCall(
  'synchronize_irq',
  { ...ON_LINE, hint, entry: 'local' },
  function* (k, irq: number) {
    if (isNew(k)) yield* mightSleep(k, 'synchronize_irq');
    yield* synchronize(k, irq);
  },
);

/** Keeps the line from firing. It nests, and does not wait for a running handler. */
export const disable_irq_nosync = kernelCall(
  'disable_irq_nosync',
  ON_LINE,
  function* (_, irq: number) {
    yield* toIrq(lineId(irq), { type: 'DISABLE' });
  },
);

/** Keeps the line from firing, and waits for its handlers. */
export const disable_irq = kernelCall(
  'disable_irq',
  { ...ON_LINE, hint },
  function* (k, irq: number) {
    if (isNew(k)) yield* mightSleep(k, 'disable_irq');
    yield* disable_irq_nosync(irq);
    yield* synchronize(k, irq);
  },
);

/** Undoes one disable. */
export const enable_irq = kernelCall('enable_irq', ON_LINE, function* (_, irq: number) {
  yield* toIrq(lineId(irq), { type: 'ENABLE' });
});

/** Removes the handler that was requested with `dev`, and waits until it has finished. */
export const free_irq = kernelCall(
  'free_irq',
  { takes: ['number', 'pointer?'], symmetric: true, hint },
  function* (k, irq: number, dev?: Value) {
    yield* perhapsSleep(k, 'free_irq');
    const action = yield* toIrq<IrqAction | undefined>(lineId(irq), { type: 'RELEASE', dev });
    if (!action) return;
    yield* synchronize(k, irq, [action]);
    if (!action.threaded) return;
    const on = threadId(action.threaded);
    yield* waitFor(k, { on, attempt: () => toIrqThread<boolean>(on, { type: 'STOP' }) });
  },
);
