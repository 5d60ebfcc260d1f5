import { irqWorkMachine } from '../../../machines/linux/irq-work.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import { outlives } from '../hints.js';
import * as calls from './calls.js';
import header from './irq_work.h';

export const irqWorks = primitive({
  name: 'irq_work',
  system: 'linux',
  dedicable: true,
  machines: { irq_work: irqWorkMachine },
  calls,
  objects: {
    /** A handler that runs in a hard IRQ, soon after it is queued. */
    irq_work: objectWithHandler('irq_work', (at, handler) => [calls.init_irq_work, at, handler]),
  },
  headers: [header],
  hint: (story) =>
    outlives(story, 'irq_work')
      ? 'Only irq_work_sync() waits until the kernel has finished with an irq_work: stop what queues it, then call that.'
      : undefined,
  cpuFields: ['cpu'],
});
