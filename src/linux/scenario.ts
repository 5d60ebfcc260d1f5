import type { Scenario } from '../engine/program.js';
import type { ApiOf } from '../primitive/primitive.js';
import { scenariosFor, type Scenarios } from '../primitive/scenarios.js';
import type { Common } from '../scenario/common.js';
import { linuxCatalogue, linuxPlatform } from './platform.js';
import type { LINUX_PRIMITIVES } from './primitives.js';

/** The `k` of a Linux scenario. */
export type LinuxApi = Common & ApiOf<typeof LINUX_PRIMITIVES>;

export type LinuxDefaults = Scenario['defaults'] & { readonly kernel?: '2.6.31' | '6.12' };

export const linux: Scenarios<LinuxApi, LinuxDefaults> = scenariosFor(
  linuxCatalogue,
  linuxPlatform,
  ['6.12', '2.6.31'],
);
