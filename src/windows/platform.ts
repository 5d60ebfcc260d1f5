import { windowsMachines } from '../../machines/windows/index.js';
import { checkLeaks } from '../engine/module.js';
import type { CpuNaming, Platform } from '../engine/program.js';
import { hint } from './hints.js';
import { boot } from './load.js';
import { TICKS_PER_SECOND } from './time.js';

const CPU_NAMING: CpuNaming = {
  fields: ['cpu', 'target'],
  namedAfterCpu: (cpu) => [`cpu:${cpu}`],
  namedAfterThread: () => [],
  loader: 'System/load',
};

export const windowsPlatform: Platform = {
  machines: windowsMachines,
  boot,
  conclude: checkLeaks,
  ticksPerSecond: TICKS_PER_SECOND,
  hint,
  cpuNaming: () => CPU_NAMING,
};
