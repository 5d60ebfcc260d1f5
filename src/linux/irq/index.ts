import { irqThreadMachine } from '../../../machines/linux/irq-thread.js';
import { irqMachine } from '../../../machines/linux/irq.js';
import { primitive } from '../../primitive/primitive.js';
import { outlives } from '../hints.js';
import * as calls from './calls.js';
import * as constants from './flags.js';
import header from './interrupt.h';

export const interrupts = primitive({
  name: 'irq',
  system: 'linux',
  dedicable: true,
  machines: { irq: irqMachine, irq_thread: irqThreadMachine },
  calls,
  constants,
  headers: [header],
  hint: (story) =>
    outlives(story, 'irq', [calls.request_irq, calls.request_threaded_irq])
      ? 'The handler can run until free_irq() returns: free the interrupt first.'
      : undefined,
});
