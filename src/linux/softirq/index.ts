import { ksoftirqdMachine } from '../../../machines/linux/ksoftirqd.js';
import { softirqMachine } from '../../../machines/linux/softirq.js';
import { primitive } from '../../primitive/primitive.js';
import type { Code } from '../../scenario/common.js';
import { open_softirq, raise_softirq, vectorId, VECTORS, type Vector } from './vectors.js';

export const softirqs = primitive({
  name: 'softirq',
  system: 'linux',
  dedicable: true,
  machines: { softirq: softirqMachine, ksoftirqd: ksoftirqdMachine },
  calls: { raise_softirq },
  objects: {
    /** Gives a vector other than HI, TIMER and TASKLET a handler, for `raise_softirq`. */
    open_softirq:
      (builder) =>
      (vector: Vector, handler: Code): void =>
        builder.atBoot(
          open_softirq,
          vector,
          builder.handler(handler.name || `${vector}_action`, handler).name,
        ),
  },
  namedAfterCpu: (cpu) => [
    `ksoftirqd:${cpu}`,
    `softirqs/${cpu}`,
    ...VECTORS.map((vector) => vectorId(vector, cpu)),
  ],
});
