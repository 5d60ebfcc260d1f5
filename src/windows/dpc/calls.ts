/** Queueing, removing, running and flushing DPCs. */
import type { Value } from '../../../machines/core/protocol.js';
import type { dpcMachine, Importance } from '../../../machines/windows/dpc.js';
import { HIGH_LEVEL, PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { initialisedAt } from '../../engine/allocation.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, nameOf, pause, send, sender, spawn, spend } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { KeLowerIrql, KeRaiseIrql } from '../irql/calls.js';
import { checkedCpu, cpuId, thisCpu, toCpu } from '../irql/placement.js';
import { blocking, ruledCall } from '../irql/rules.js';
import { createResident, initialisedOrZeroAt } from '../objects.js';
import { dpcThread } from '../timer/expiry.js';
import { dedicatedQueue, enrol, flushOneByOne } from './dedicated.js';

export type Dpc = KernelObject<'dpc'>;

export const toDpc = sender<typeof dpcMachine>();

/** In the order of KDPC_IMPORTANCE. */
const IMPORTANCES: readonly Importance[] = ['low', 'medium', 'high', 'mediumHigh'];

/** Sets a DPC up, with its routine. */
export const KeInitializeDpc = kernelCall(
  'KeInitializeDpc',
  {
    takes: ['dpc'],
    scenario: (dpc: Dpc): Call => perform(KeInitializeDpc, dpc, dpc.setup.handler),
    symmetric: true,
  },
  function* (k, dpc: Address, routine: string, context?: Value) {
    const self = yield* createResident(k, 'dpc', dpc);
    yield* toDpc(self, { type: 'INIT', setup: { self, routine, context } });
    if (k.config.dedicated) yield* enrol(k, self);
  },
);

/** A DPC of HighImportance goes to the front of its queue. */
export const KeSetImportanceDpc = kernelCall(
  'KeSetImportanceDpc',
  { takes: ['dpc', 'number'], symmetric: true },
  function* (k, dpc: Address, level: number) {
    const importance =
      IMPORTANCES[level] ??
      (yield* fail('api-misuse', `gives a DPC the unknown importance ${level}`));
    yield* toDpc(yield* initialisedAt(k, 'dpc', dpc), { type: 'IMPORTANCE', importance });
  },
);

/** From now on the DPC is queued on that processor. */
export const KeSetTargetProcessorDpc = kernelCall(
  'KeSetTargetProcessorDpc',
  { takes: ['dpc', 'number'] },
  function* (k, dpc: Address, cpu: number) {
    needsRealCpus(k, 'a DPC is given a processor');
    yield* toDpc(yield* initialisedAt(k, 'dpc', dpc), { type: 'TARGET', cpu: checkedCpu(k, cpu) });
  },
);

/** The processor on whose queue the caller would put a DPC that has no target. */
export function* queueFor(k: Context, dpc: string): Steps<number> {
  if (!k.config.dedicated) return yield* thisCpu();
  const cpu = yield* dedicatedQueue(k, dpc);
  yield* spawn(dpcThread(cpu));
  return cpu;
}

/** Set while the DPC that is running has queued another here. */
export const chainOn = (cpu: number): string => `variable:the chain on ${cpu}`;

/** Queues the DPC with two arguments. Gives false, and keeps the old ones, if it is queued already. */
export const KeInsertQueueDpc = kernelCall(
  'KeInsertQueueDpc',
  { takes: ['dpc', 'any?', 'any?'], symmetric: true },
  function* (k, address: Address, first?: Value, second?: Value) {
    const dpc = yield* initialisedAt(k, 'dpc', address);
    const irql = yield* KeRaiseIrql(HIGH_LEVEL);
    const cpu = yield* queueFor(k, dpc);
    const queued = yield* toDpc<boolean>(dpc, {
      type: 'INSERT',
      cpu,
      args: [first, second],
      ahead: false,
    });
    if (queued && k.self.level !== 'hardirq' && k.self.role !== 'foreground')
      yield* spend('repeats', `requeueing of ${nameOf(dpc).replace(/#\d+/, '')}`);
    if (queued && k.self.level === 'softirq' && cpu === k.self.cpu)
      yield* send(chainOn(cpu), { type: 'SET', value: true });
    yield* KeLowerIrql(irql);
    return queued;
  },
);

/** Takes the DPC off its queue, and gives whether it was there. It does not wait for the routine. */
export const KeRemoveQueueDpc = kernelCall(
  'KeRemoveQueueDpc',
  { takes: ['dpc'], symmetric: true },
  function* (k, dpc: Address) {
    return yield* toDpc<boolean>(yield* initialisedOrZeroAt(k, 'dpc', dpc), { type: 'REMOVE' });
  },
);

/** Gives whether there is any DPC to wait for. */
const markDpcs = procedure('flush', function* (k) {
  const thread = k.self.id;
  let busy = false;
  for (const cpu of range(k.config.cpus))
    busy = (yield* toCpu<boolean>(cpuId(cpu), { type: 'FLUSH', thread })) || busy;
  return busy;
});

/** Outlasts the DPCs that are queued or running now, and no others. */
export function* flush(k: Context): Steps {
  if (k.config.dedicated) return yield* flushOneByOne();
  if (!(yield* markDpcs())) return;
  yield* pause();
  for (const cpu of range(k.config.cpus))
    yield* toCpu(cpuId(cpu), { type: 'FLUSHED?', thread: k.self.id });
}

/** Waits for every DPC that is queued or running now. */
export const KeFlushQueuedDpcs = ruledCall(
  'KeFlushQueuedDpcs',
  { takes: [], irql: blocking(undefined, PASSIVE_LEVEL), symmetric: true },
  flush,
);
