import { windowsMachines } from '../../machines/windows/index.js';
import { checkLeaks } from '../engine/module.js';
import type { CpuNaming, Platform } from '../engine/program.js';
import { hint } from './hints.js';
import { boot } from './load.js';
import { TICKS_PER_SECOND } from './time.js';

const CPU_NAMING: CpuNaming = {
  fields: ['cpu', 'target'],
  perCpu: /^(cpu:|dpc\/)(\d+)()$/,
  blindCalls: new RegExp(
    `^(?!.*(Processor|Current(Process|Thread)|Connect))(${[
      'read|write|local|assert|warn|choose|random|atomic|mem(set|cpy)|DbgPrint|PAGED_CODE',
      '(Ke|Ex|Io|Ps|Ob|Zw|Interlocked)[A-Z].*|.*List.*',
    ].join('|')})$`,
  ),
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
