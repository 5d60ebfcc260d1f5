/** At which IRQL a call may be made, and a routine may return. */
import type { Value } from '../../../machines/core/protocol.js';
import { APC_LEVEL, DISPATCH_LEVEL, irqlName } from '../../../machines/windows/irql.js';
import { runHandler, type Occasion } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Fault } from '../../engine/program.js';
import { fail, warn } from '../../engine/steps.js';
import {
  kernelCall,
  type CallOptions,
  type DirectCall,
  type InScenario,
  type KernelCall,
} from '../../primitive/call.js';
import type { Parameter } from '../../primitive/parameters.js';
import type { Call } from '../../scenario/calls.js';
import { KeGetCurrentIrql } from './calls.js';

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

type Ruled = CallOptions & { readonly irql: Rule };
type Body<Args extends readonly Value[], Result> = (k: Context, ...args: Args) => Steps<Result>;

/** `kernelCall`, for a call that first checks the IRQL. */
export function ruledCall<
  Args extends readonly Value[],
  Result,
  Form extends (...args: never[]) => Call<unknown>,
>(
  name: string,
  options: Ruled & { readonly scenario: Form },
  steps: Body<Args, Result>,
): KernelCall<Args, Result> & InScenario<Form>;
export function ruledCall<
  Args extends readonly Value[],
  Result,
  const Takes extends readonly Parameter[],
>(
  name: string,
  options: Ruled & { readonly takes: Takes },
  steps: Body<Args, Result>,
): DirectCall<Args, Result, Takes>;
export function ruledCall<Args extends readonly Value[], Result>(
  name: string,
  options: Ruled,
  steps: Body<Args, Result>,
): KernelCall<Args, Result>;
export function ruledCall(
  name: string,
  { irql, ...options }: Ruled,
  steps: Body<Value[], unknown>,
): KernelCall<Value[], unknown> {
  return kernelCall(name, options, function* (k, ...args: Value[]) {
    yield* checkIrql(`calls ${name}()`, irql);
    return yield* steps(k, ...args);
  });
}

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
