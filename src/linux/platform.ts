import { checkLeaks } from '../engine/module.js';
import type { Platform } from '../engine/program.js';
import { Catalogue } from '../primitive/catalogue.js';
import type { MachinesOf } from '../primitive/primitive.js';
import { maskLevel } from './cpu/dedicated.js';
import { generalHint } from './hints.js';
import { boot } from './module/load.js';
import { LINUX_PRIMITIVES } from './primitives.js';
import { HZ } from './time/ticks.js';

export const linuxCatalogue = new Catalogue('linux', LINUX_PRIMITIVES);

/** By the kind that begins an actor's id. */
export const linuxMachines = linuxCatalogue.machines as MachinesOf<typeof LINUX_PRIMITIVES>;

export const linuxPlatform = (catalogue: Catalogue): Platform => ({
  machines: catalogue.machines,
  boot,
  conclude: checkLeaks,
  ticksPerSecond: HZ,
  hint: (story) => catalogue.hint(story) ?? generalHint(story),
  dedication: ({ kernel, preempt }) =>
    kernel === '6.12' && preempt === 'full'
      ? { kinds: catalogue.dedicableKinds, handlersYield: true, maskLevel }
      : undefined,
  // 2.6.31 flushes the CPUs' lists in turn.
  cpuNaming: ({ kernel }) => (kernel === '6.12' ? catalogue.cpuNaming('insmod') : undefined),
});
