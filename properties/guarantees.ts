/** What the kernels promise, as properties. */
import type { Kernel } from '../machines/core/protocol.js';
import { KERNELS, oneOf } from '../src/engine/config.js';
import type { Property } from '../src/engine/events.js';
import { LINUX_RULES } from './linux/index.js';
import { property } from './notes.js';
import type { Rule } from './rule.js';
import { DISPATCHER_RULES } from './windows/dispatcher.js';
import { DPC_RULES } from './windows/dpcs.js';
import { IRQL_RULES } from './windows/irql.js';
import { WORKER_RULES } from './windows/workers.js';

export interface Guarantee extends Property {
  readonly statement: string;
  /** The kernels that promise it. */
  readonly kernels: readonly Kernel[];
}

function promised<Name extends string>(
  kernels: readonly Kernel[],
  rules: Record<Name, Rule>,
): Record<Name, Guarantee> {
  const made = Object.entries<Rule>(rules).map(([name, { statement, only, judge }]) => [
    name,
    { ...property(name, judge), statement, kernels: only ? [only] : kernels },
  ]);
  return Object.fromEntries(made) as Record<Name, Guarantee>;
}

/** By name, such as `guarantees['TIMER-SYNC']`. */
export const guarantees = {
  ...promised(['6.12', '2.6.31'], LINUX_RULES),
  ...promised(['windows'], { ...IRQL_RULES, ...DPC_RULES, ...DISPATCHER_RULES, ...WORKER_RULES }),
} as const;

/** All that one kernel promises. */
export function guaranteesOf(kernel: Kernel): Guarantee[] {
  oneOf('kernel', kernel, KERNELS);
  return Object.values(guarantees).filter(({ kernels }) => kernels.includes(kernel));
}
