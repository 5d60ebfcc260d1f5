import { hrtimerMachine } from '../../../machines/linux/hrtimer.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import { outlives } from '../hints.js';
import * as calls from './calls.js';
import header from './hrtimer.h';
import ktime from './ktime.h';
import * as constants from './modes.js';

function hint(story: Story): string | undefined {
  if (/(forwards|expiry of) the hrtimer/.test(story.message))
    return 'Another CPU can start the timer while its callback runs: test hrtimer_is_queued() under a lock that the starter holds.';
  if (!outlives(story, 'hrtimer')) return undefined;
  if (made(story, [calls.hrtimer_cancel], [calls.hrtimer_start, calls.hrtimer_start_expires]))
    return 'Something started the timer after hrtimer_cancel(): stop that first.';
  return made(story, [calls.hrtimer_try_to_cancel])
    ? 'hrtimer_try_to_cancel() does nothing while the callback runs; hrtimer_cancel() waits for it.'
    : 'Nothing stops an hrtimer for you: call hrtimer_cancel(), before its callback loses what it uses.';
}

export const hrtimers = primitive({
  name: 'hrtimer',
  system: 'linux',
  dedicable: true,
  machines: { hrtimer: hrtimerMachine },
  calls,
  objects: {
    /** A callback that runs in a hard IRQ, or with a `_SOFT` mode in a softirq, after its expiry. */
    hrtimer: objectWithHandler(
      'hrtimer',
      (at, handler, { mode = 0 }: { readonly mode?: number }) => [
        calls.hrtimer_init,
        at,
        mode,
        handler,
      ],
    ),
  },
  constants,
  headers: [header, ktime],
  hint,
  cpuFields: ['base'],
});
