import { taskletMachine } from '../../../machines/linux/tasklet.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import { outlives } from '../hints.js';
import * as calls from './calls.js';
import header from './tasklet.h';

function hint(story: Story): string | undefined {
  if (!outlives(story, 'tasklet')) return undefined;
  return made(story, [calls.tasklet_kill], [calls.tasklet_schedule, calls.tasklet_hi_schedule])
    ? 'Something scheduled it after tasklet_kill(): free its interrupt, or stop its timer, first.'
    : 'Only tasklet_kill() waits until the kernel has finished with a tasklet.';
}

export const tasklets = primitive({
  name: 'tasklet',
  system: 'linux',
  dedicable: true,
  machines: { tasklet: taskletMachine },
  calls,
  objects: {
    /** A handler that runs in a softirq, and never on two CPUs at once. */
    tasklet: objectWithHandler(
      'tasklet',
      (at, handler, { disabled }: { readonly disabled?: boolean }) => [
        calls.tasklet_init,
        at,
        handler,
        at,
        disabled ? 1 : 0,
      ],
    ),
  },
  headers: [header],
  hint,
});
