/** The one declaration of a call. Its forms in C and in TypeScript both follow from it. */
import type { Value } from '../../machines/core/protocol.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context, Routine } from '../engine/program.js';
import { compound, perform, type Call } from '../scenario/calls.js';
import type { Hint } from './hints.js';
import { checkedArguments, type Parameter, type TypeOf } from './parameters.js';

type AnyForm = (...args: never[]) => Call<unknown>;

/** What a scenario's handler calls, as `k.name`. */
export interface InScenario<Form> {
  readonly inScenario: Form;
}

export interface CallOptions extends ProcedureOptions {
  /** Its arguments in a scenario. A call with neither this nor `scenario` is for C headers only. */
  readonly takes?: readonly Parameter[];
  /** Advice on a violation in which a thread stands in this call. */
  readonly hint?: Hint;
}

/** Steps that a driver can ask for by name. */
export type KernelCall<Args extends readonly Value[], Result> = Procedure<Args, Result> & {
  readonly hint: Hint | undefined;
};

/** A call that a scenario makes with the arguments of its steps, and objects for addresses. */
export type DirectCall<
  Args extends readonly Value[],
  Result,
  Takes extends readonly Parameter[],
> = KernelCall<Args, Result> &
  InScenario<
    (
      ...args: { [At in keyof Args]: TypeOf<Takes[At & keyof Takes], Args[At]> }
    ) => Call<Exclude<Result, bigint>>
  >;

type Body<Args extends readonly Value[], Result> = (k: Context, ...args: Args) => Steps<Result>;

/** A call that exists only in scenarios, because in C it is a macro or a function of the header. */
export function scenarioMacro<Form extends AnyForm>(
  name: string,
  takes: readonly Parameter[],
  form: Form,
): InScenario<Form> {
  const inScenario = compound(name, (...args: never[]) => {
    checkedArguments(name, takes, args);
    return form(...args);
  });
  return { inScenario: inScenario as Form };
}

/**
 * Declares a call. `steps` is what the kernel does; it gets objects as addresses, and handlers by
 * name. A C header reaches it with a prototype of that name.
 *
 * `scenario` gives the call another form in TypeScript, which makes it with `perform`.
 */
export function kernelCall<Args extends readonly Value[], Result, Form extends AnyForm>(
  name: string,
  options: CallOptions & { readonly scenario: Form },
  steps: Body<Args, Result>,
): KernelCall<Args, Result> & InScenario<Form>;
export function kernelCall<
  Args extends readonly Value[],
  Result,
  const Takes extends readonly Parameter[],
>(
  name: string,
  options: CallOptions & { readonly takes: Takes },
  steps: Body<Args, Result>,
): DirectCall<Args, Result, Takes>;
export function kernelCall<Args extends readonly Value[], Result>(
  name: string,
  options: CallOptions,
  steps: Body<Args, Result>,
): KernelCall<Args, Result>;
export function kernelCall(
  name: string,
  { takes, scenario, hint, ...options }: CallOptions & { readonly scenario?: AnyForm },
  steps: Body<Value[], unknown>,
): KernelCall<Value[], unknown> {
  const routine = Object.assign(procedure(name, steps, options), { hint });
  if (scenario) return Object.assign(routine, scenarioMacro(name, takes ?? [], scenario));
  if (!takes) return routine;
  const inScenario = compound(name, (...args: unknown[]) =>
    perform(routine, ...checkedArguments(name, takes, args)),
  );
  return Object.assign(routine, { inScenario });
}

export const isKernelCall = (value: unknown): value is KernelCall<Value[], unknown> =>
  typeof value === 'function' && 'start' in value && 'hint' in value;

/** Makes a call that creates something, and gives null where C gives NULL or an error. */
export function* create<Made>(routine: Routine, ...args: unknown[]): Call<Made | null> {
  const made = yield* perform<Made | number>(routine, ...args);
  return typeof made === 'number' ? null : made;
}
