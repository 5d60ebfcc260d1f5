import type { Scenario } from '../engine/program.js';
import type { ProgramBuilder } from '../scenario/builder.js';
import { declareClock } from '../scenario/calls.js';
import { common, defineScenario, type Common } from '../scenario/common.js';
import { KernelObject } from '../scenario/handles.js';
import * as api from './api.js';
import { compoundCalls } from './compound-calls.js';
import * as constants from './constants.js';
import { linuxDeclarations, type LinuxDeclarations, type Workqueue } from './declarations.js';
import { directCalls } from './direct-calls.js';
import { linuxPlatform } from './platform.js';
import { systemQueue } from './pools.js';
import { jiffies_to_msecs, msecs_to_jiffies } from './time.js';

const conversions = {
  msecs_to_jiffies,
  jiffies_to_msecs,
  time_after: (a: number, b: number): boolean => a > b,
  time_after_eq: (a: number, b: number): boolean => a >= b,
  time_before: (a: number, b: number): boolean => a < b,
  time_before_eq: (a: number, b: number): boolean => a <= b,
};

const SYSTEM_QUEUES = {
  system_wq: 'events',
  system_highpri_wq: 'events_highpri',
  system_long_wq: 'events_long',
  system_unbound_wq: 'events_unbound',
  system_freezable_wq: 'events_freezable',
  system_power_efficient_wq: 'events_power_efficient',
  system_bh_wq: 'events_bh',
  system_bh_highpri_wq: 'events_bh_highpri',
};

/** The `k` of a Linux scenario. */
export type LinuxApi = Common &
  LinuxDeclarations &
  typeof directCalls &
  typeof compoundCalls &
  typeof constants &
  typeof conversions &
  Readonly<Record<keyof typeof SYSTEM_QUEUES, Workqueue>> & { readonly kernel: '2.6.31' | '6.12' };

export type LinuxDefaults = Scenario['defaults'] & { readonly kernel?: '2.6.31' | '6.12' };

declareClock(api.jiffies, api.jiffies_before_arming, constants.INITIAL_JIFFIES, [
  api.mod_timer,
  api.mod_timer_pending,
  api.mod_timer_pinned,
  api.add_timer,
  api.add_timer_on,
]);

function linuxApi(builder: ProgramBuilder): LinuxApi {
  const { kernel } = builder.config;
  const k = {
    ...common(builder),
    ...linuxDeclarations(builder),
    ...directCalls,
    ...compoundCalls,
    ...constants,
    ...conversions,
    kernel,
  };
  for (const [name, queue] of Object.entries(SYSTEM_QUEUES))
    Object.defineProperty(k, name, {
      get: () => new KernelObject(systemQueue(builder, queue), 'workqueue'),
    });
  return k as LinuxApi;
}

/** Declares a Linux driver. `defaults` apply unless options say otherwise. */
function scenario(
  name: string,
  build: (k: LinuxApi) => void,
  { kernel, ...defaults }: LinuxDefaults = {},
): Scenario {
  const kernels = [...new Set([kernel ?? '6.12', '6.12', '2.6.31'] as const)];
  return defineScenario(
    { platform: linuxPlatform, api: linuxApi },
    { name, kernels, defaults },
    build,
    scenario,
  );
}

export const linux = { scenario };
