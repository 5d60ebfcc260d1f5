import { linuxMachines } from '../../machines/linux/index.js';
import { checkLeaks } from '../scenario/module.js';
import type { Platform } from '../scenario/program.js';
import { HZ } from './constants.js';
import { hint } from './hints.js';
import { boot } from './load.js';

export const linuxPlatform: Platform = {
  machines: linuxMachines,
  boot,
  conclude: checkLeaks,
  ticksPerSecond: HZ,
  hint,
};
