/** Queueing, removing, running and flushing DPCs. */
import type { Callback, Importance } from '../../machines/windows/dpc.js';
import type { Address } from '../engine/address-space.js';
import { initialisedAt, touch } from '../engine/allocation.js';
import { procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { fail, nameOf, pause, spend } from '../engine/steps.js';
import { range, type Value } from '../engine/values.js';
import { toCpu, toDpc } from './actors.js';
import { HIGH_LEVEL, PASSIVE_LEVEL } from './constants.js';
import { KeLowerIrql, KeRaiseIrql, ruled, runChecked } from './irql.js';
import { createResident, initialisedOrZeroAt } from './objects.js';
import { checkedCpu, cpuId, thisCpu } from './placement.js';

/** In the order of KDPC_IMPORTANCE. */
const IMPORTANCES: readonly Importance[] = ['low', 'medium', 'high', 'mediumHigh'];

export const KeInitializeDpc = procedure(
  'KeInitializeDpc',
  function* (k, dpc: Address, routine: string, context?: Value) {
    const self = yield* createResident(k, 'dpc', dpc);
    yield* toDpc(self, { type: 'INIT', setup: { self, routine, context } });
  },
);

export const KeSetImportanceDpc = procedure(
  'KeSetImportanceDpc',
  function* (k, dpc: Address, level: number) {
    const importance =
      IMPORTANCES[level] ??
      (yield* fail('api-misuse', `gives a DPC the unknown importance ${level}`));
    yield* toDpc(yield* initialisedAt(k, 'dpc', dpc), { type: 'IMPORTANCE', importance });
  },
);

export const KeSetTargetProcessorDpc = procedure(
  'KeSetTargetProcessorDpc',
  function* (k, dpc: Address, cpu: number) {
    yield* toDpc(yield* initialisedAt(k, 'dpc', dpc), { type: 'TARGET', cpu: checkedCpu(k, cpu) });
  },
);

export const KeInsertQueueDpc = procedure(
  'KeInsertQueueDpc',
  function* (k, address: Address, first?: Value, second?: Value) {
    const dpc = yield* initialisedAt(k, 'dpc', address);
    const irql = yield* KeRaiseIrql(HIGH_LEVEL);
    const cpu = yield* thisCpu();
    const queued = yield* toDpc<boolean>(dpc, {
      type: 'INSERT',
      cpu,
      args: [first, second],
      ahead: false,
    });
    if (queued && k.self.level !== 'hardirq' && k.self.role !== 'foreground')
      yield* spend('repeats', `requeueing of ${nameOf(dpc).replace(/#\d+/, '')}`);
    yield* KeLowerIrql(irql);
    return queued;
  },
);

export const KeRemoveQueueDpc = procedure('KeRemoveQueueDpc', function* (k, dpc: Address) {
  return yield* toDpc<boolean>(yield* initialisedOrZeroAt(k, 'dpc', dpc), { type: 'REMOVE' });
});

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
  if (!(yield* markDpcs())) return;
  yield* pause();
  for (const cpu of range(k.config.cpus))
    yield* toCpu(cpuId(cpu), { type: 'FLUSHED?', thread: k.self.id });
}

export const KeFlushQueuedDpcs = ruled(
  'KeFlushQueuedDpcs',
  [PASSIVE_LEVEL, undefined, 'sleep-in-atomic'],
  flush,
);

/** The KDPC is not touched once its routine has started, so the routine may free it. */
export const runDpc = procedure('dpc', function* (k, dpc: string, { routine, args }: Callback) {
  const cpu = k.self.cpu!;
  yield* runChecked(routine, [k.space.addressOf(dpc), ...args], { kind: 'DPC', object: dpc, cpu });
  yield* toCpu(cpuId(cpu), { type: 'DPC_RETURN' });
});

export function* dequeue(k: Context): Steps<[dpc: string, Callback]> {
  const dpc = yield* toCpu<string>(cpuId(k.self.cpu!), { type: 'DEQUEUE' });
  yield* touch(k, dpc);
  return [dpc, yield* toDpc<Callback>(dpc, { type: 'DEQUEUE' })];
}
