import { irqlName } from '../../machines/windows/irql.js';
import type { Scenario } from '../engine/program.js';
import type { ProgramBuilder } from '../scenario/builder.js';
import { common, defineScenario, type Common } from '../scenario/common.js';
import { calls } from './calls.js';
import * as constants from './constants.js';
import { processName } from './current.js';
import { windowsDeclarations, type WindowsDeclarations } from './declarations.js';
import { windowsPlatform } from './platform.js';
import { TICKS_PER_SECOND } from './time.js';

const conversions = {
  /** A due time or a timeout that many seconds from now. */
  seconds: (count: number): number => -Math.round(count * TICKS_PER_SECOND),
  /** Such as `DISPATCH_LEVEL`. */
  irqlName,
  /** Such as `System`, given a process id. */
  processName,
  NT_SUCCESS: (status: number): boolean => (status | 0) >= 0,
};

/** The `k` of a Windows scenario. */
export type WindowsApi = Common &
  WindowsDeclarations &
  typeof calls &
  typeof constants &
  typeof conversions;

const windowsApi = (builder: ProgramBuilder): WindowsApi => ({
  ...common(builder),
  ...windowsDeclarations(builder),
  ...calls,
  ...constants,
  ...conversions,
});

/** Declares a Windows driver. `defaults` apply unless options say otherwise. */
function scenario(
  name: string,
  build: (k: WindowsApi) => void,
  defaults: Scenario['defaults'] = {},
): Scenario {
  return defineScenario(
    { platform: windowsPlatform, api: windowsApi },
    { name, kernels: ['windows'], defaults },
    build,
    scenario,
  );
}

export const windows = { scenario };
