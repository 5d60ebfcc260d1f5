/** What the TIMER softirq does. */
import type { timerWheelMachine } from '../../../machines/core/timer-wheel.js';
import { DELAYED_WORK_TIMER, type Arming, type TimerSetup } from '../../../machines/linux/timer.js';
import type { Address } from '../../engine/address-space.js';
import { touch } from '../../engine/allocation.js';
import { reach } from '../../engine/clock.js';
import { procedure } from '../../engine/procedure.js';
import { nameOf, sender, spend } from '../../engine/steps.js';
import { local_irq_disable, local_irq_enable } from '../cpu/calls.js';
import { runChecked } from '../cpu/handlers.js';
import { isAvailable, isNew } from '../cpu/placement.js';
import { callbackNow } from '../softirq/fields.js';
import { queueAfterDelay } from '../workqueue/work.js';
import { toTimer, wheelOf } from './calls.js';

const toWheel = sender<typeof timerWheelMachine>();

/** The timers that this CPU could expire: its own, and in 6.12 those of a CPU that may be idle. */
export const dueTimers = procedure('dueTimers', function* (k) {
  const due: string[] = [];
  for (const timer of yield* toWheel<string[]>(wheelOf(k, k.self.cpu!), { type: 'TIMERS?' })) {
    const arming = yield* toTimer<Arming | null>(timer, { type: 'MAY_EXPIRE?' });
    if (!arming) continue;
    const { base, pinned } = arming;
    if (base === null || base === k.self.cpu || (isNew(k) && !pinned && (yield* isAvailable(base))))
      due.push(timer);
  }
  return due;
});

const takeOffWheel = procedure('expire', function* (k, timer: string) {
  yield* spend('repeats', `firings of ${nameOf(timer)}`);
  yield* reach(k, (yield* toTimer<Arming>(timer, { type: 'ARMING?' })).expires);
  const setup = yield* toTimer<TimerSetup>(timer, { type: 'SETUP?' });
  yield* touch(k, setup.callback.handler === DELAYED_WORK_TIMER ? `work:${nameOf(timer)}` : timer);
  yield* toTimer(timer, { type: 'EXPIRE', thread: k.self.id, cpu: k.self.cpu! });
  return { ...setup, callback: yield* callbackNow(k, timer, setup.callback) };
});

/** The timer is not touched once its handler has started, so the handler may free it. */
export const expire = procedure('timer', function* (k, timer: string) {
  const {
    callback: { handler, data },
    irqsafe,
  } = yield* takeOffWheel(timer);
  if (irqsafe) yield* local_irq_disable();
  if (handler === DELAYED_WORK_TIMER) yield* queueAfterDelay(data as Address);
  else
    yield* runChecked(handler, [data], { kind: 'timer', object: timer, cpu: k.self.cpu! }, irqsafe);
  if (irqsafe) yield* local_irq_enable();
  yield* toTimer(timer, { type: 'FINISH', thread: k.self.id });
});
