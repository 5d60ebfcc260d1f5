import { cpuMachine } from '../../../machines/linux/cpu.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './cpu.h';
import { cpuId } from './placement.js';

export const cpus = primitive({
  name: 'cpu',
  system: 'linux',
  dedicable: true,
  machines: { cpu: cpuMachine },
  calls,
  headers: [header],
  namedAfterCpu: (cpu) => [cpuId(cpu)],
  cpuFields: ['cpu'],
});
