import type { Scenario } from '../engine/program.js';
import type { ApiOf } from '../primitive/primitive.js';
import { scenariosFor, type Scenarios } from '../primitive/scenarios.js';
import type { Common } from '../scenario/common.js';
import { windowsCatalogue, windowsPlatform } from './platform.js';
import type { WINDOWS_PRIMITIVES } from './primitives.js';

/** The `k` of a Windows scenario. */
export type WindowsApi = Common & ApiOf<typeof WINDOWS_PRIMITIVES>;

export const windows: Scenarios<WindowsApi, NonNullable<Scenario['defaults']>> = scenariosFor(
  windowsCatalogue,
  windowsPlatform,
  ['windows'],
);
