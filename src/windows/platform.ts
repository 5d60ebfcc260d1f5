import { checkLeaks } from '../engine/module.js';
import { procedure } from '../engine/procedure.js';
import type { Platform } from '../engine/program.js';
import { Catalogue } from '../primitive/catalogue.js';
import type { MachinesOf } from '../primitive/primitive.js';
import { boot, LOADER } from './driver/load.js';
import { generalHint } from './hints.js';
import { maskLevel } from './irql/placement.js';
import { reportKeptLocks } from './irql/routines.js';
import { WINDOWS_PRIMITIVES } from './primitives.js';
import { TICKS_PER_SECOND } from './time/calls.js';

export const windowsCatalogue = new Catalogue('windows', WINDOWS_PRIMITIVES);

/** By the kind that begins an actor's id. */
export const windowsMachines = windowsCatalogue.machines as MachinesOf<typeof WINDOWS_PRIMITIVES>;

const conclude = procedure('conclude', function* () {
  yield* reportKeptLocks();
  yield* checkLeaks();
});

export const windowsPlatform = (catalogue: Catalogue): Platform => ({
  machines: catalogue.machines,
  boot,
  conclude,
  ticksPerSecond: TICKS_PER_SECOND,
  hint: (story) => catalogue.hint(story) ?? generalHint(story),
  dedication: () => ({ kinds: catalogue.dedicableKinds, handlersYield: false, maskLevel }),
  cpuNaming: () => catalogue.cpuNaming(LOADER),
});
