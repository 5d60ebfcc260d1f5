import { windowsMachines } from '../../machines/windows/index.js';
import { checkLeaks } from '../scenario/module.js';
import type { Platform } from '../scenario/program.js';
import { hint } from './hints.js';
import { boot } from './load.js';
import { TICKS_PER_SECOND } from './time.js';

export const windowsPlatform: Platform = {
  machines: windowsMachines,
  boot,
  conclude: checkLeaks,
  ticksPerSecond: TICKS_PER_SECOND,
  hint,
};
