/** Reading and changing the IRQL. */
import type { Value } from '../../../machines/core/protocol.js';
import { DISPATCH_LEVEL, HIGH_LEVEL, irqlName } from '../../../machines/windows/irql.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { fail, pause, warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { cpuId, framesOn, placement, spinLocksHeld, thisCpu, toCpu } from './placement.js';

const named = (irql: Value): string => (irql === undefined ? '' : irqlName(irql as number));
const giving = (irql: Value): string => (irql === undefined ? '' : ` = ${named(irql)}`);

/** Gives the IRQL. */
export const KeGetCurrentIrql = kernelCall(
  'KeGetCurrentIrql',
  {
    takes: [],
    symmetric: true,
    entry: 'private',
    show: (_, irql) => `KeGetCurrentIrql()${giving(irql)}`,
  },
  function* (k): Steps<number> {
    const { cpu, irql } = yield* placement(k);
    return cpu === null ? irql : (yield* framesOn(cpu)).at(-1)!.irql;
  },
);

/** Gives the IRQL as it was, and whether DPCs have now taken the processor from the thread. */
const change = procedure('change', function* (k, type: 'RAISE' | 'LOWER', to: number): Steps<
  [from: number, interrupted: boolean]
> {
  if (!(to >= 0 && to <= HIGH_LEVEL))
    yield* fail('api-misuse', `sets the IRQL to ${to}, which is no level`);
  const from = yield* KeGetCurrentIrql();
  if (from === to) return [from, false];
  if (from >= DISPATCH_LEVEL && to < DISPATCH_LEVEL)
    for (const lock of yield* spinLocksHeld(k))
      yield* warn(
        'api-misuse',
        `lowers the IRQL to ${irqlName(to)} with the spin lock ${lock} held`,
      );
  const cpu = yield* thisCpu();
  yield* toCpu(cpuId(cpu), { type, thread: k.self.id, from, to });
  if (to >= DISPATCH_LEVEL) return [from, false];
  const top = (yield* framesOn(cpu)).at(-1);
  return [from, top !== undefined && top.thread !== k.self.id];
});

// It cannot lead: an ISR just after it leaves its DPC queued.
/** Raises the IRQL, and gives it as it was. */
export const KeRaiseIrql = kernelCall(
  'KeRaiseIrql',
  {
    takes: ['number'],
    symmetric: true,
    show: ([irql], old) => `KeRaiseIrql(${named(irql)})${giving(old)}`,
  },
  function* (_, irql: number) {
    return (yield* change('RAISE', irql))[0];
  },
);

/** Goes back to an IRQL. Below DISPATCH_LEVEL, the DPCs that were queued meanwhile run first. */
export const KeLowerIrql = kernelCall(
  'KeLowerIrql',
  { takes: ['number'], symmetric: true, show: ([irql]) => `KeLowerIrql(${named(irql)})` },
  function* (_, irql: number) {
    if ((yield* change('LOWER', irql))[1]) yield* pause('eager');
  },
);

/** Gives the processor. Below DISPATCH_LEVEL the thread may move at once. */
export const KeGetCurrentProcessorNumber = kernelCall(
  'KeGetCurrentProcessorNumber',
  { takes: [] },
  (k) => {
    needsRealCpus(k, 'the driver asks for its processor');
    return thisCpu();
  },
);
