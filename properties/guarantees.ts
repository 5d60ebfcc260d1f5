/** What the kernels promise, as properties. */
import type { Kernel } from '../machines/core/protocol.js';
import { KERNELS, oneOf } from '../src/engine/config.js';
import type { Property } from '../src/engine/events.js';
import { INTERRUPT_RULES } from './linux/interrupts.js';
import { TASKLET_RULES } from './linux/tasklets.js';
import { THREAD_RULES } from './linux/threads.js';
import { TIMER_RULES } from './linux/timers.js';
import { WORK_ITEM_RULES } from './linux/work-items.js';
import { WORK_QUEUE_RULES } from './linux/work-queues.js';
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
  ...promised(['6.12', '2.6.31'], {
    ...INTERRUPT_RULES,
    ...TASKLET_RULES,
    ...TIMER_RULES,
    ...WORK_ITEM_RULES,
    ...WORK_QUEUE_RULES,
    ...THREAD_RULES,
  }),
  ...promised(['windows'], { ...IRQL_RULES, ...DPC_RULES, ...DISPATCHER_RULES, ...WORKER_RULES }),
} as const;

/** All that one kernel promises. */
export function guaranteesOf(kernel: Kernel): Guarantee[] {
  oneOf('kernel', kernel, KERNELS);
  return Object.values(guarantees).filter(({ kernels }) => kernels.includes(kernel));
}
