/** A primitive: its machines, its calls, and how drivers in C and in TypeScript see them. */
import type { AnyStateMachine } from 'xstate';
import { InputError } from '../engine/errors.js';
import { refuseOtherOptions } from '../engine/options.js';
import type { CpuNaming } from '../engine/program.js';
import type { ProgramBuilder } from '../scenario/builder.js';
import type { InScenario } from './call.js';
import { isMachine } from './checks.js';
import type { Hint } from './hints.js';
import type { ObjectDeclaration } from './objects.js';

/** The text of a C header. With its `file`, a driver can include it by name, and errors name it. */
export type Header = string | { readonly file: string; readonly text: string };

export interface Primitive {
  readonly name: string;
  readonly system: 'linux' | 'windows';
  /** By kind. An actor's id is `kind:name`, such as `timer:dev.poll`. */
  readonly machines?: Readonly<Record<string, AnyStateMachine>>;
  /** What `kernelCall` and `scenarioMacro` made, by name. Anything else here is passed over. */
  readonly calls?: object;
  /** What a scenario can declare. */
  readonly objects?: Readonly<Record<string, ObjectDeclaration>>;
  /** What a scenario can name without declaring it, such as `system_wq`. */
  readonly variables?: Readonly<Record<string, (builder: ProgramBuilder) => unknown>>;
  /** Numbers and pure functions for scenarios. The numbers are macros in C too. */
  readonly constants?: object;
  /** What C sees. A prototype with no body stands for the call of that name. */
  readonly headers?: readonly Header[];
  /** Advice on a violation, when no call has any. */
  readonly hint?: Hint;
  /**
   * Its calls allow for dedicated CPUs (`engine/dedicated.ts`), as those that start no
   * handler and ask nothing of a CPU do. Without it, a driver that uses it is searched as a whole.
   */
  readonly dedicable?: boolean;
  /** For `symmetric` calls: the actors and resources that are named after a CPU. */
  readonly namedAfterCpu?: CpuNaming['namedAfterCpu'];
  /** For `symmetric` calls: those that are named after a thread. */
  readonly namedAfterThread?: CpuNaming['namedAfterThread'];
  /** For `symmetric` calls: the fields of its machines' contexts that hold a CPU's number. */
  readonly cpuFields?: CpuNaming['fields'];
}

const isRecord = (value: unknown): boolean => typeof value === 'object' && value !== null;
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isText = (value: unknown): boolean => typeof value === 'string';
const listOf =
  (test: (item: unknown) => boolean) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.every(test);
const recordOf =
  (test: (item: unknown) => boolean) =>
  (value: unknown): boolean =>
    isRecord(value) && !Array.isArray(value) && Object.values(value as object).every(test);
const isHeader = (value: unknown): boolean =>
  isText(value) ||
  (isRecord(value) &&
    ['file', 'text'].every((field) => isText(Reflect.get(value as object, field))));

const FIELDS: Record<
  keyof Primitive,
  readonly [test: (value: unknown) => boolean, wanted: string]
> = {
  name: [isText, 'a string'],
  system: [(value) => value === 'linux' || value === 'windows', "'linux' or 'windows'"],
  machines: [recordOf(isMachine), 'XState machines by kind'],
  calls: [recordOf(() => true), 'calls by name, from kernelCall()'],
  objects: [recordOf(isFunction), 'declarations by name, such as from plainObject()'],
  variables: [recordOf(isFunction), 'functions by name'],
  constants: [recordOf(() => true), 'values by name'],
  headers: [listOf(isHeader), 'a list of C headers, each a text or { file, text }'],
  hint: [isFunction, 'a function'],
  dedicable: [(value) => typeof value === 'boolean', 'true or false'],
  namedAfterCpu: [isFunction, 'a function'],
  namedAfterThread: [isFunction, 'a function'],
  cpuFields: [listOf(isText), 'a list of names'],
};

/** Declares a primitive, for `linux.with()`, `windows.with()`, `load()` or `--plugin`. */
export function primitive<Declared extends Primitive>(declared: Declared): Declared {
  if (!isRecord(declared)) throw new InputError('a primitive must be an object, from primitive()');
  refuseOtherOptions('primitive', declared, Object.keys(FIELDS));
  for (const field of new Set([
    'name',
    'system',
    ...Object.keys(declared),
  ] as (keyof Primitive)[])) {
    const [test, wanted] = FIELDS[field];
    if (!test(declared[field])) throw new InputError(`a primitive's ${field} must be ${wanted}`);
  }
  return declared;
}

type Intersection<Union> = (Union extends unknown ? (one: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

type Field<Declared, Name extends keyof Primitive> =
  Declared extends Record<Name, infer Value> ? Value : unknown;

// These keep each name's declaration, so an editor shows its comment and goes to it.
type CallsIn<Calls> = {
  [
    Name in keyof Calls as Calls[Name] extends InScenario<unknown> ? Name : never
  ]: Calls[Name] extends InScenario<infer Form> ? Form : never;
};
type Built<Builders> = {
  readonly [Name in keyof Builders]: Builders[Name] extends (builder: ProgramBuilder) => infer Made
    ? Made
    : never;
};

/** What these primitives add to a scenario's `k`. */
export type ApiOf<Primitives extends readonly Primitive[]> = Intersection<
  {
    [At in keyof Primitives]: CallsIn<Field<Primitives[At], 'calls'>> &
      Built<Field<Primitives[At], 'objects'>> &
      Built<Field<Primitives[At], 'variables'>> &
      Field<Primitives[At], 'constants'>;
  }[number]
>;

export type MachinesOf<Primitives extends readonly Primitive[]> = Intersection<
  Extract<Primitives[number], { machines: unknown }>['machines']
>;

export type PrimitivesIn<Folders extends readonly object[]> = {
  [At in keyof Folders]: Extract<Folders[At][keyof Folders[At]], Primitive>;
};

/**
 * Takes the `index.ts` of each folder, which exports its primitive and no other value. A list of
 * the primitives themselves would have their types copied into its `.d.ts`, without the comments.
 */
export const primitivesIn = <Folders extends readonly object[]>(
  folders: Folders,
): PrimitivesIn<Folders> => folders.flatMap(Object.values) as PrimitivesIn<Folders>;
