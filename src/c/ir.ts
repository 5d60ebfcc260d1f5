/** What C is compiled to: instructions over the registers of a frame. */
import type { AddressSpace } from '../engine/address-space.js';
import type { Caveats } from '../engine/caveats.js';
import type { Config } from '../engine/config.js';
import type { Site } from '../engine/errors.js';
import type { Invocation } from '../engine/program.js';
import type { Value } from '../engine/values.js';
import type { FunctionType } from './types.js';

export type Operand =
  | { readonly register: number; readonly constant?: undefined }
  | { readonly register?: undefined; readonly constant: Value };

export const constant = (value: Value): Operand => ({ constant: value });

export interface Label {
  at: number;
}

/** Memory that values can be followed through: a global, or one field of the library's structs. */
export interface Channel {
  readonly field?: string;
  /** It may be read other than by its name. */
  escapes: boolean;
}

/**
 * What becomes of an operand that nothing depends on directly.
 * - `delay`: it only says how long to wait.
 * - `log`: it is only written to the log.
 * - `result`: it matters only if the result does.
 * - `stored`: it matters only if what is loaded from the channel does.
 */
export type Fate = 'delay' | 'log' | 'result' | 'stored';

/** The result of an instruction, or a parameter of a function. */
export type Source = Perform | readonly [CFunction, number];

/** What an action may ask of the program that runs it. */
export interface Host {
  readonly space: AddressSpace;
  readonly config: Config;
  readonly caveats: Caveats;
  readonly functions: readonly CFunction[];
  functionAt(address: Value): CFunction | undefined;
  /** Whether anything but a delay can depend on the instruction's result. */
  isObserved(instruction: Perform): boolean;
  /** The values to try for a source that can give any below `count`. */
  sample(source: Source, count: number): readonly number[];
}

/** Gives a value at once, or the call that will give it. */
export type Action = (
  args: readonly Value[],
  host: Host,
  instruction: Perform,
) => { readonly value: Value } | Invocation;

interface Step {
  readonly from: readonly Operand[];
  readonly to?: number;
  /** It is inside `data_race()`, so no access that it leads to is part of a data race. */
  readonly excused?: boolean;
}

export interface Compute extends Step {
  readonly op: 'compute';
  readonly evaluate: (...values: never[]) => Value;
  /** Lets an analysis find the constants that a value is compared with. */
  readonly role?: 'copy' | 'equals' | 'orders' | 'mask' | 'shift';
}

export interface Jump extends Step {
  /** A branch is taken when its operand is zero. */
  readonly op: 'jump' | 'branch';
  readonly target: Label;
  /** It closes a loop that does not count its turns. */
  readonly endless?: boolean;
}

export interface Call extends Step {
  readonly op: 'call';
  /** Without one, the first operand is the address of the function. */
  readonly callee?: CFunction;
  readonly site: Site | undefined;
}

export interface Perform extends Step {
  readonly op: 'perform';
  readonly action: Action;
  readonly site: Site | undefined;
  readonly fates?: readonly (Fate | undefined)[];
  /** Set on a load or a store. */
  readonly channel?: Channel;
  /** The name of the struct member that it loads or stores. */
  readonly member?: string;
}

export interface Return extends Step {
  readonly op: 'return';
}

export type Instruction = Compute | Jump | Call | Perform | Return;

export interface CFunction {
  /** Unique in the program. */
  readonly name: string;
  readonly type: FunctionType;
  /** Where the driver defines it; built-in functions have none. */
  readonly site: Site | undefined;
  /** The arguments arrive in the first registers. */
  code: readonly Instruction[];
  /** By instruction: the registers, other than its result, that matter after it. */
  survivors: readonly (readonly number[])[];
  /** Set once it is used other than by calling it. */
  address?: number;
}

export function successorsOf(code: readonly Instruction[], at: number): number[] {
  const instruction = code[at];
  if (instruction.op === 'return') return [];
  if (instruction.op === 'jump') return [instruction.target.at];
  return instruction.op === 'branch' ? [at + 1, instruction.target.at] : [at + 1];
}

/** Whether an instruction lies in a loop that does not count its turns. */
export const inEndlessLoop = (code: readonly Instruction[], at: number): boolean =>
  code.some((last, end) => last.op === 'jump' && last.endless && last.target.at <= at && at <= end);
