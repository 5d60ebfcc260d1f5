/**
 * DPCs on dedicated processors; see `engine/dedicated.ts`. A DPC has as many as the real machine, so
 * it can overlap itself as often. So has a timer, which may call its DPC directly.
 */
import { MAX_CPUS } from '../../engine/config.js';
import { cpusOf } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, send } from '../../engine/steps.js';
import { bringOnline, cpuId, isAvailable, toCpu } from '../irql/placement.js';

const OWNERS = 'set:DPCs and timers';

/** Brings up the processors of a DPC or a timer, and makes them known to those who flush. */
export function* enrol(k: Context, owner: string): Steps {
  for (const cpu of cpusOf(k, owner)) yield* bringOnline(cpu);
  yield* send(OWNERS, { type: 'ADD', item: owner });
}

/** A DPC that queues itself stays where it is. Otherwise it takes a processor where it is not running. */
export function* dedicatedQueue(k: Context, dpc: string): Steps<number> {
  const cpus = cpusOf(k, dpc);
  if (cpus.includes(k.self.cpu!)) return k.self.cpu!;
  for (const cpu of cpus) if (yield* isAvailable(cpu)) return cpu;
  return yield* choose(cpus);
}

/** The first of the processors that belong to the same DPC or timer. */
export const firstSibling = (cpu: number): number => cpu - (cpu % MAX_CPUS);

/** A timer's processors are alike, so only the first that is free need expire it. */
export function* isFirstFree(cpu: number): Steps<boolean> {
  for (let other = firstSibling(cpu); other < cpu; other++)
    if (yield* isAvailable(other)) return false;
  return true;
}

const visit = procedure('flush', function* (k, owner: string, type: 'FLUSH' | 'FLUSHED?') {
  yield* pause();
  for (const cpu of cpusOf(k, owner)) yield* toCpu(cpuId(cpu), { type, thread: k.self.id });
});

/** A flush with a step for each DPC and timer, so that no one step joins unrelated ones. */
export function* flushOneByOne(): Steps {
  const owners = yield* send<string[]>(OWNERS, { type: 'LIST' });
  for (const type of ['FLUSH', 'FLUSHED?'] as const)
    for (const owner of owners) yield* visit(owner, type);
}
