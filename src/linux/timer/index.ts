import { timerWheelMachine } from '../../../machines/core/timer-wheel.js';
import { timerMachine } from '../../../machines/linux/timer.js';
import { InputError } from '../../engine/errors.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import { outlives } from '../hints.js';
import { close_device } from '../module/calls.js';
import { bind_fields } from '../softirq/fields.js';
import * as calls from './calls.js';
import header from './timer.h';

function hint(story: Story): string | undefined {
  if (!outlives(story, 'timer')) return undefined;
  const armings = [
    calls.mod_timer,
    calls.mod_timer_pending,
    calls.mod_timer_pinned,
    calls.add_timer,
    calls.add_timer_on,
  ];
  const deletions = [calls.del_timer, calls.timer_delete, calls.timer_shutdown];
  if (made(story, [calls.del_timer_sync, calls.timer_delete_sync], armings))
    return 'Something armed the timer after del_timer_sync(): stop that first, or shut the timer down.';
  // A deletion by a process that has since gone is no part of the teardown.
  const teardown = {
    ...story,
    calls: story.calls.slice(story.calls.lastIndexOf(close_device.name) + 1),
  };
  return made(teardown, deletions)
    ? 'del_timer() does not wait for a running handler; del_timer_sync() does.'
    : 'Nothing stops a timer for you: call del_timer_sync(), after whatever can arm it.';
}

export const timers = primitive({
  name: 'timer',
  system: 'linux',
  dedicable: true,
  machines: { timer: timerMachine, timer_wheel: timerWheelMachine },
  calls: { ...calls, bind_fields } as typeof calls,
  objects: {
    /** A handler that runs in a softirq, some time after its expiry. */
    timer: objectWithHandler(
      'timer',
      (at, handler, { flags }: { readonly flags?: number }, kernel) => {
        if (kernel === '6.12') return [calls.timer_setup, at, handler, flags];
        if (flags) throw new InputError('timers have no flags in Linux 2.6.31');
        return [calls.setup_timer, at, handler, at];
      },
    ),
  },
  constants: { TIMER_PINNED: calls.TIMER_PINNED, TIMER_IRQSAFE: calls.TIMER_IRQSAFE },
  headers: [header],
  hint,
  cpuFields: ['base'],
});
