/** What runs an interrupt's handlers: a CPU, and then the line's thread. */
import type { irqThreadMachine } from '../../../machines/linux/irq-thread.js';
import { IRQF_ONESHOT, type IrqAction, type irqMachine } from '../../../machines/linux/irq.js';
import type { Callback } from '../../../machines/linux/tasklet.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { pace, pause, refuse, sender, spend } from '../../engine/steps.js';
import { runChecked } from '../cpu/handlers.js';
import { cpuId, isNew, knownCpu, toCpu, unclaim, useSoftirqs } from '../cpu/placement.js';
import {
  IRQ_WAKE_THREAD,
  IRQF_DISABLED,
  IRQF_TRIGGER_FALLING,
  IRQF_TRIGGER_RISING,
} from './flags.js';

export const toIrq = sender<typeof irqMachine>();
export const toIrqThread = sender<typeof irqThreadMachine>();

export const lineId = (irq: number): string => `irq:${irq}`;
export const threadId = (thread: string): string => `irq_thread:${thread}`;
export const isActive = (thread: string): Steps<boolean> =>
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

export const deliver = procedure('irq', function* (k, irq: number) {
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

export const irqThread = procedure('irq thread', function* (k, irq: number) {
  const object = k.self.actor;
  const { handler, data } = yield* toIrqThread<Callback>(object, { type: 'RUN' });
  // 2.6.31 puts the interrupt off, to be replayed, if the line is disabled by now.
  if (isNew(k) || !(yield* toIrq<boolean>(lineId(irq), { type: 'DISABLED?' })))
    yield* runChecked(handler, [irq, data], { kind: 'irq thread', object, cpu: yield* knownCpu() });
  yield* toIrqThread(object, { type: 'FINISH' });
  yield* unclaim();
});
