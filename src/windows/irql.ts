/** Reading, changing and checking the IRQL. */
import { APC_LEVEL, DISPATCH_LEVEL, HIGH_LEVEL, irqlName } from '../../machines/windows/irql.js';
import { runHandler, type Occasion } from '../engine/module.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context, Fault } from '../engine/program.js';
import { fail, pause, warn } from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toCpu } from './actors.js';
import { cpuId, framesOn, placement, thisCpu } from './placement.js';

const named = (irql: Value): string => (irql === undefined ? '' : irqlName(irql as number));
const giving = (irql: Value): string => (irql === undefined ? '' : ` = ${named(irql)}`);

export const KeGetCurrentIrql = procedure(
  'KeGetCurrentIrql',
  function* (k): Steps<number> {
    const { cpu, irql } = yield* placement(k);
    return cpu === null ? irql : (yield* framesOn(cpu)).at(-1)!.irql;
  },
  { entry: 'private', show: (_, irql) => `KeGetCurrentIrql()${giving(irql)}` },
);

/** Gives the IRQL as it was, and whether DPCs have now taken the processor from the thread. */
const change = procedure('change', function* (k, type: 'RAISE' | 'LOWER', to: number): Steps<
  [from: number, interrupted: boolean]
> {
  if (!(to >= 0 && to <= HIGH_LEVEL))
    yield* fail('api-misuse', `sets the IRQL to ${to}, which is no level`);
  const from = yield* KeGetCurrentIrql();
  if (from === to) return [from, false];
  const cpu = yield* thisCpu();
  yield* toCpu(cpuId(cpu), { type, thread: k.self.id, from, to });
  if (to >= DISPATCH_LEVEL) return [from, false];
  const top = (yield* framesOn(cpu)).at(-1);
  return [from, top !== undefined && top.thread !== k.self.id];
});

/** Gives the IRQL as it was. It cannot lead: an ISR just after it leaves its DPC queued. */
export const KeRaiseIrql = procedure(
  'KeRaiseIrql',
  function* (_, irql: number) {
    return (yield* change('RAISE', irql))[0];
  },
  { show: ([irql], old) => `KeRaiseIrql(${named(irql)})${giving(old)}` },
);

export const KeLowerIrql = procedure(
  'KeLowerIrql',
  function* (_, irql: number) {
    if ((yield* change('LOWER', irql))[1]) yield* pause('eager');
  },
  { show: ([irql]) => `KeLowerIrql(${named(irql)})` },
);

/** The highest IRQL at which a call is allowed, and what Windows calls breaking that, if anything. */
export type Rule = readonly [highest: number, name?: string, kind?: Fault['kind']];

export const UP_TO_DISPATCH: Rule = [DISPATCH_LEVEL, 'rule IrqlKeDispatchLte'];
export const BLOCKS: Rule = [
  APC_LEVEL,
  'bug check 0xB8 ATTEMPTED_SWITCH_FROM_DPC',
  'sleep-in-atomic',
];

/** `doing` continues a sentence about the running routine. */
export const checkIrql = procedure(
  'checkIrql',
  function* (_, doing: string, [highest, name, kind = 'api-misuse']: Rule) {
    const irql = yield* KeGetCurrentIrql();
    if (irql <= highest) return;
    const broken = `${doing} at ${irqlName(irql)}, above ${irqlName(highest)}${name ? ` (${name})` : ''}`;
    yield* warn(irql < DISPATCH_LEVEL ? 'api-misuse' : kind, broken);
  },
);

/** A kernel routine that has an IRQL rule. */
export const ruled = <Args extends readonly Value[], Result>(
  name: string,
  rule: Rule,
  body: (k: Context, ...args: Args) => Steps<Result>,
  options?: ProcedureOptions,
): Procedure<Args, Result> =>
  procedure(
    name,
    function* (k, ...args: Args) {
      yield* checkIrql(`calls ${name}()`, rule);
      return yield* body(k, ...args);
    },
    options,
  );

const RETURN_RULES: Readonly<Record<string, string>> = {
  'work item': 'bug check 0xE1 WORKER_THREAD_RETURNED_AT_BAD_IRQL',
  ISR: 'Verifier 0xC4/0x111',
  dispatch: 'rule IrqlReturn',
};

/** A routine must return at the IRQL at which it was called. */
export const checkReturn = procedure(
  'checkReturn',
  function* (_, routine: string, kind: string, expected: number) {
    const irql = yield* KeGetCurrentIrql();
    if (irql === expected) return;
    const rule = RETURN_RULES[kind] ?? 'bug check 0xC8 IRQL_UNEXPECTED_VALUE';
    const message = `${routine}() returns at ${irqlName(irql)}, not ${irqlName(expected)} (${rule})`;
    yield* fail('api-misuse', message, { whole: true });
  },
);

export function* runChecked(
  routine: string,
  args: readonly Value[],
  occasion: Occasion,
): Steps<Value> {
  const irql = yield* KeGetCurrentIrql();
  const result = yield* runHandler(routine, args, occasion);
  yield* checkReturn(routine, occasion.kind, irql);
  return result;
}
