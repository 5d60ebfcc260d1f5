/** Hard and threaded interrupts. */
import type { IrqAction } from '../../machines/linux/irq.js';
import type { Callback } from '../../machines/linux/tasklet.js';
import { allocationFails } from '../engine/allocation.js';
import { MODULE, toModule } from '../engine/module.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { pace, pause, refuse, share, spawn, spend } from '../engine/steps.js';
import { range, type Value } from '../engine/values.js';
import { toCpu, toIrq, toIrqThread } from './actors.js';
import {
  EBUSY,
  EINVAL,
  ENOMEM,
  IRQ_WAKE_THREAD,
  IRQF_DISABLED,
  IRQF_NO_AUTOEN,
  IRQF_ONESHOT,
  IRQF_SHARED,
  IRQF_TRIGGER_FALLING,
  IRQF_TRIGGER_RISING,
} from './constants.js';
import { runChecked } from './masks.js';
import { cpuId, interrupt, isNew, knownCpu, task, unclaim, useSoftirqs } from './placement.js';
import { mightSleep, perhapsSleep, spinFor, waitFor } from './sleep.js';

const lineId = (irq: number): string => `irq:${irq}`;
const threadId = (thread: string): string => `irq_thread:${thread}`;
const actionsOf = (irq: number): Steps<IrqAction[]> =>
  toIrq<IrqAction[]>(lineId(irq), { type: 'ACTIONS?' });
const isActive = (thread: string): Steps<boolean> =>
  toIrqThread<boolean>(threadId(thread), { type: 'ACTIVE?' });

/** The kernel's handling of an edge masks nothing, whatever the driver asks for. */
const masksForThread = (flags: number): boolean =>
  (flags & IRQF_ONESHOT) !== 0 && !(flags & (IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING));

const handle = procedure(
  'irq',
  function* (k, irq: number, { handler, threaded, dev }: IrqAction, irqsOff: boolean) {
    const occasion = { kind: 'irq', object: lineId(irq), cpu: k.self.cpu! };
    const result =
      handler === null
        ? IRQ_WAKE_THREAD
        : yield* runChecked(handler, [irq, dev], occasion, irqsOff);
    if (result === IRQ_WAKE_THREAD && threaded)
      yield* toIrqThread(threadId(threaded), { type: 'WAKE' });
  },
);

const deliver = procedure('irq', function* (k, irq: number) {
  const cpu = k.self.cpu!;
  const actions = yield* toIrq<IrqAction[]>(lineId(irq), { type: 'DELIVER', thread: k.self.id });
  for (const { threaded, flags } of actions)
    if (threaded && masksForThread(flags) && (yield* isActive(threaded))) yield* refuse();
  const irqsOff = isNew(k) || (actions[0].flags & IRQF_DISABLED) !== 0;
  yield* toCpu(cpuId(cpu), { type: 'IRQ_ENTER', thread: k.self.id, irqsOff });
  // A handler that outlives its module is a bug, however many interrupts it has had.
  if (!(yield* toModule<boolean>(MODULE, { type: 'GONE?' })))
    yield* spend('interrupts', `IRQ ${irq}`);
  yield* pace({ at: 0, optional: true });
  yield* useSoftirqs(cpu);
  for (const action of actions) yield* handle(irq, action, irqsOff);
  yield* toIrq(lineId(irq), { type: 'HANDLED' });
  yield* pause('soft');
  yield* toCpu(cpuId(cpu), { type: 'IRQ_EXIT' });
});

const irqThread = procedure('irq thread', function* (k, irq: number) {
  const object = k.self.actor;
  const { handler, data } = yield* toIrqThread<Callback>(object, { type: 'RUN' });
  // 2.6.31 puts the interrupt off, to be replayed, if the line is disabled by now.
  if (isNew(k) || !(yield* toIrq<boolean>(lineId(irq), { type: 'DISABLED?' })))
    yield* runChecked(handler, [irq, data], { kind: 'irq thread', object, cpu: yield* knownCpu() });
  yield* toIrqThread(object, { type: 'FINISH' });
  yield* unclaim();
});

export const request_threaded_irq = procedure(
  'request_threaded_irq',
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
    for (const cpu of range(k.config.cpus))
      yield* spawn(interrupt(`irq${irq}/${cpu}`, 'hardirq', cpu, deliver, [irq]));
    return 0;
  },
);

export const request_irq = procedure(
  'request_irq',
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

export const synchronize_irq = procedure(
  'synchronize_irq',
  function* (k, irq: number) {
    if (isNew(k)) yield* mightSleep(k, 'synchronize_irq');
    yield* synchronize(k, irq);
  },
  { entry: 'local' },
);

export const disable_irq_nosync = procedure('disable_irq_nosync', function* (_, irq: number) {
  yield* toIrq(lineId(irq), { type: 'DISABLE' });
});

export const disable_irq = procedure('disable_irq', function* (k, irq: number) {
  if (isNew(k)) yield* mightSleep(k, 'disable_irq');
  yield* disable_irq_nosync(irq);
  yield* synchronize(k, irq);
});

export const enable_irq = procedure('enable_irq', function* (_, irq: number) {
  yield* toIrq(lineId(irq), { type: 'ENABLE' });
});

export const free_irq = procedure('free_irq', function* (k, irq: number, dev: Value) {
  yield* perhapsSleep(k, 'free_irq');
  const action = yield* toIrq<IrqAction | undefined>(lineId(irq), { type: 'RELEASE', dev });
  if (!action) return;
  yield* synchronize(k, irq, [action]);
  if (!action.threaded) return;
  const on = threadId(action.threaded);
  yield* waitFor(k, { on, attempt: () => toIrqThread<boolean>(on, { type: 'STOP' }) });
});
