/** At which IRQL a call may be made, and a routine may return. */
import type { Value } from '../../../machines/core/protocol.js';
import { APC_LEVEL, DISPATCH_LEVEL, irqlName } from '../../../machines/windows/irql.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Fault } from '../../engine/program.js';
import { warn } from '../../engine/steps.js';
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
export type Rule = readonly [
  highest: number,
  name?: string,
  kind?: Fault['kind'],
  nameInDpc?: string,
];

export const UP_TO_DISPATCH: Rule = [DISPATCH_LEVEL, 'rule IrqlKeDispatchLte'];
/** The rule of a call that may give up the processor. */
export const blocking = (name?: string, highest: number = APC_LEVEL): Rule => [
  highest,
  name,
  'sleep-in-atomic',
  'bug check 0xB8 ATTEMPTED_SWITCH_FROM_DPC',
];
export const BLOCKS = blocking();
/** A page might always be out, so any touch at a raised IRQL is reported. */
export const PAGE_FAULT: Rule = [
  APC_LEVEL,
  'bug check 0xD1 DRIVER_IRQL_NOT_LESS_OR_EQUAL',
  'sleep-in-atomic',
];

/** `doing` continues a sentence about the running routine. */
export const checkIrql = procedure(
  'checkIrql',
  function* (k, doing: string, [highest, usual, kind = 'api-misuse', inDpc]: Rule) {
    const irql = yield* KeGetCurrentIrql();
    if (irql <= highest) return;
    const name = (k.self.level === 'softirq' && inDpc) || usual;
    const broken = `${doing} at ${irqlName(irql)}, above ${irqlName(highest)}${name ? ` (${name})` : ''}`;
    yield* warn(irql < DISPATCH_LEVEL ? 'api-misuse' : kind, broken);
  },
);

/** For a call that needs the IRQL to have been raised. */
export function* checkRaised(call: string, lowest: number, name?: string): Steps {
  const irql = yield* KeGetCurrentIrql();
  if (irql >= lowest) return;
  const level = lowest > DISPATCH_LEVEL ? 'DIRQL' : irqlName(lowest);
  yield* warn(
    'api-misuse',
    `calls ${call}() at ${irqlName(irql)}, below ${level}${name ? ` (${name})` : ''}`,
  );
}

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
