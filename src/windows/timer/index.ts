import { timerWheelMachine } from '../../../machines/core/timer-wheel.js';
import { timerMachine } from '../../../machines/windows/timer.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import { UNLOADED } from '../hints.js';
import * as calls from './calls.js';
import header from './timer.h';

const { NotificationTimer, SynchronizationTimer } = calls;

function hint(story: Story): string | undefined {
  if (story.kind !== 'run-after-unload' || !story.message.includes('uses timer')) return undefined;
  return made(story, [calls.KeCancelTimer], [calls.KeSetTimer, calls.KeSetTimerEx])
    ? `${UNLOADED}: the timer was set again after KeCancelTimer(). Test a stop flag and re-arm under one lock.`
    : `${UNLOADED}: call KeCancelTimer() once nothing can set the timer again.`;
}

export const timers = primitive({
  name: 'timer',
  system: 'windows',
  dedicable: true,
  machines: { timer: timerMachine, timer_table: timerWheelMachine },
  calls,
  objects: {
    /** A KTIMER, which can queue a DPC and be waited for. By default a NotificationTimer. */
    timer:
      (builder) =>
      (name: string, options: Placed & { readonly type?: number } = {}) =>
        builder.object('timer', name, options, {}, (at) => [
          calls.KeInitializeTimerEx,
          at,
          options.type ?? NotificationTimer,
        ]),
  },
  constants: { NotificationTimer, SynchronizationTimer } as const,
  headers: [header],
  hint,
});
