/**
 * Interrupts and softirqs that serve one object each, such as an hrtimer. They share no list, so
 * objects are served in any order, and one that is idle is no part of the state.
 */
import type { Steps } from '../../engine/procedure.js';
import type { Context, Routine } from '../../engine/program.js';
import { nameOf, pause, share, spawn, spend } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { softirqCpuOf } from '../cpu/dedicated.js';
import { cpuId, interrupt, knownCpu, toCpu, useSoftirqs } from '../cpu/placement.js';

/** Lets every CPU run `body(object)`. Its first step must refuse while there is nothing to do. */
export function* serveFrom(
  k: Context,
  level: 'hardirq' | 'softirq',
  body: Routine,
  object: string,
): Steps {
  const idOn = (cpu: number): string => `${level.replace('hard', '')}/${object}/${cpu}`;
  if (level === 'hardirq') yield* share('hardirq');
  const cpus = k.config.dedicated ? [yield* softirqCpuOf(k, object)] : range(k.config.cpus);
  for (const cpu of cpus) yield* spawn(interrupt(idOn, level, cpu, body, [object]));
}

/** The CPU that a request ties its object to, or null for any. A dedicated one is tied already. */
export function* callersCpu(k: Context): Steps<number | null> {
  return k.config.dedicated ? null : yield* knownCpu();
}

/** Interrupts the CPU. It refuses while the CPU masks this level. */
export function* enterInterrupt({ self: { id: thread, level, cpu } }: Context): Steps {
  if (level === 'softirq') return yield* toCpu(cpuId(cpu!), { type: 'SOFTIRQ_RUN', thread });
  yield* toCpu(cpuId(cpu!), { type: 'IRQ_ENTER', thread, irqsOff: true });
  yield* useSoftirqs(cpu!);
}

export function* leaveInterrupt({ self: { level, cpu } }: Context): Steps {
  yield* pause('soft');
  yield* toCpu(cpuId(cpu!), { type: level === 'softirq' ? 'SOFTIRQ_EXIT' : 'IRQ_EXIT' });
}

/** Deferred code can ask for more of itself for ever; a task's requests end with the task. */
export function* boundRequeue({ self }: Context, object: string): Steps {
  if (self.role !== 'foreground') yield* spend('repeats', `requeueing of ${nameOf(object)}`);
}
