import { interruptMachine } from '../../../machines/windows/interrupt.js';
import { primitive } from '../../primitive/primitive.js';
import type { Deferred } from '../../scenario/common.js';
import { KernelObject } from '../../scenario/handles.js';
import { outlives } from '../hints.js';
import * as calls from './calls.js';
import header from './interrupt.h';

const DEFAULT_DIRQL = 5;

export interface InterruptOptions {
  /** Default 5. */
  readonly irql?: number;
  /** Default `irql`. */
  readonly synchronizeIrql?: number;
  /** A bit for each processor that may be interrupted. Default all. */
  readonly mask?: number;
  /** A lock to share with other interrupts, in place of the object's own. */
  readonly lock?: KernelObject<'spinlock'>;
}

export const interrupts = primitive({
  name: 'interrupt',
  system: 'windows',
  dedicable: true,
  machines: { interrupt: interruptMachine },
  calls,
  objects: {
    /** An ISR for `IoConnectInterrupt`. It then stands for the first object connected for it. */
    interrupt:
      (builder) =>
      <Argument = undefined>(
        name: string,
        isr: Deferred<[context: Argument]>,
        options: InterruptOptions = {},
      ): calls.Interrupt => {
        const { irql = DEFAULT_DIRQL, synchronizeIrql = irql, mask = -1, lock } = options;
        builder.handler(name, isr, (run, _interrupt: never, context: never) => run(context));
        const { base } = builder.space.declare(calls.interruptLayout(name));
        const setup = { handler: name, irql, synchronizeIrql, mask, lock };
        return builder.remember(new KernelObject(base, 'interrupt', setup));
      },
  },
  headers: [header],
  hint: (story) =>
    outlives(story) && story.message.includes('interrupt(')
      ? 'IoDisconnectInterrupt() frees the interrupt object: drain the DPCs that use it first.'
      : undefined,
});
