import {
  APC_LEVEL,
  CLOCK_LEVEL,
  DISPATCH_LEVEL,
  HIGH_LEVEL,
  irqlName,
  PASSIVE_LEVEL,
} from '../../../machines/windows/irql.js';
import { processorMachine } from '../../../machines/windows/processor.js';
import { threadMachine } from '../../../machines/windows/thread.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './irql.h';
import { cpuId } from './placement.js';

export const irqls = primitive({
  name: 'irql',
  system: 'windows',
  dedicable: true,
  machines: { cpu: processorMachine, thread: threadMachine },
  calls,
  constants: {
    PASSIVE_LEVEL,
    APC_LEVEL,
    DISPATCH_LEVEL,
    CLOCK_LEVEL,
    HIGH_LEVEL,
    /** Such as `DISPATCH_LEVEL`. */
    irqlName,
  } as const,
  headers: [header],
  namedAfterCpu: (cpu) => [cpuId(cpu)],
  cpuFields: ['cpu'],
});
