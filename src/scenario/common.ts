/** The part of the scenario API that is the same on every kernel. */
import { wholeNumber, type Config } from '../engine/config.js';
import { InputError, type Site } from '../engine/errors.js';
import { assertionFailed, chooseBelow } from '../engine/module.js';
import type { Platform, Scenario } from '../engine/program.js';
import { ProgramBuilder } from './builder.js';
import { compound, isGenerator, perform, type Call } from './calls.js';
import { callerOf, siteOf } from './sites.js';
import {
  Shared,
  SharedArray,
  Struct,
  WORD,
  type Data,
  type Fields,
  type StructType,
  type Widened,
} from './handles.js';
import { lint } from './lint.js';
import { refusingUnknownNames, withKnownOptions } from './spelling.js';

export type Code<Args extends unknown[] = [], Result = unknown> = (...args: Args) => Call<Result>;

/** A generator. `Code` would keep TypeScript from typing a handler that names its own object. */
export type Deferred<Args extends unknown[]> = (...args: Args) => void;

export interface Common {
  /** The number of CPUs in this run. */
  readonly cpus: number;
  /** A static variable. One that starts as `null` holds a pointer: `k.shared<Struct<T> | null>()` says to what. */
  shared<T extends Data>(name: string, initial: T): Shared<Widened<T>>;
  /** A static array. An index outside it is `out-of-bounds`. */
  array<T extends Data>(name: string, initial: readonly T[]): SharedArray<Widened<T>>;
  /** A static struct. */
  struct<T extends Record<string, Data>>(name: string, fields: T): Struct<Fields<T>>;
  /** A struct that is already allocated when the run begins. */
  heap<T extends Record<string, Data>>(name: string, fields: T): Struct<Fields<T>>;
  /** A type of struct to allocate. A new one's fields hold these values. */
  type<T extends Record<string, Data>>(name: string, fields: T): StructType<Fields<T>>;
  /** A thread that runs once the load is over, on any CPU unless one is given. */
  task(name: string, body: Code, options?: { readonly cpu?: number }): void;
  /** Runs at the end of every completed run, to assert what must hold by then. */
  finally(body: Code): void;
  /** Explores each option; given a number, each whole number below it. */
  choose(count: number): Call<number>;
  choose<const T>(options: readonly T[]): Call<T>;
  assert(condition: unknown, message?: string): Call;
}

export const COMMON_NAMES = Object.keys({
  cpus: 0,
  shared: 0,
  array: 0,
  struct: 0,
  heap: 0,
  type: 0,
  task: 0,
  finally: 0,
  choose: 0,
  assert: 0,
} satisfies Record<keyof Common, 0>);

const MAX_CHOICES = 256;

const choose = compound('choose', function* (options: number | readonly unknown[]) {
  const count = wholeNumber(
    'the number of choices',
    typeof options === 'number' ? options : options.length,
    1,
    MAX_CHOICES,
  );
  const index = yield* perform<number>(chooseBelow, count);
  return typeof options === 'number' ? index : options[index];
}) as Common['choose'];

const assert = compound(
  'assert',
  function* (condition: unknown, message: string = 'its condition is false') {
    if (isGenerator(condition))
      throw new InputError('this condition is a call without yield* in front of it');
    if (!condition) yield* perform(assertionFailed, String(message));
  },
);

/** Makes each declaration record its line, and name that line in its errors. */
export function declarations<T extends Record<string, (...args: never[]) => unknown>>(
  builder: ProgramBuilder,
  all: T,
): T {
  const located = Object.entries(all).map(([name, declare]) => {
    function declaration(...args: never[]): unknown {
      const site = (builder.site = callerOf(declaration));
      try {
        if (builder.built)
          throw new InputError(`${name}() declares something, so it cannot be called in a handler`);
        return withKnownOptions(name, declare, args);
      } catch (error) {
        throw error instanceof InputError && !error.site
          ? new InputError(error.reason, site)
          : error;
      }
    }
    return [name, declaration];
  });
  return Object.fromEntries(located) as T;
}

export function common(builder: ProgramBuilder): Common {
  const struct =
    (storage: 'static' | 'heap') =>
    <T>(name: string, fields: Record<string, Data>): Struct<T> => {
      const type = builder.type<T>(name, fields, storage, true);
      return builder.remember(new Struct(type.block.base, type));
    };
  const declared: Omit<Common, 'cpus' | 'choose' | 'assert'> = {
    shared: (name, initial) => builder.remember(new Shared(builder.variable(name, [initial]).base)),
    array: (name, initial) =>
      builder.remember(
        new SharedArray(builder.variable(name, initial, (offset) => `[${offset / WORD}]`).base),
      ),
    struct: struct('static'),
    heap: struct('heap'),
    type: (name, fields) => builder.type(name, fields, 'heap', false),
    task: (name, body, { cpu } = {}) => void builder.tasks.push(builder.thread(name, body, cpu)),
    finally(body) {
      const name = builder.finals.length === 0 ? 'finally' : `finally ${builder.finals.length + 1}`;
      builder.finals.push({ routine: builder.handler(name, body), args: [] });
    },
  };
  return { ...declarations(builder, declared), cpus: builder.config.cpus, choose, assert };
}

/** Sets a module's init or exit routine. */
export function setEntry(
  builder: ProgramBuilder,
  entry: 'init' | 'exit',
  name: string,
  body: Code,
): void {
  if (builder[entry]) throw new InputError(`a scenario has only one ${name}`);
  builder[entry] = { routine: builder.handler(body.name || name, body), args: [] };
}

export interface Dialect<Api> {
  readonly platform: Platform;
  api(builder: ProgramBuilder): Api;
}

export type Definition = Pick<Scenario, 'name' | 'kernels' | 'defaults'>;

/** The other functions' options are accepted beside these, so the verdict says that they did nothing. */
const DEFAULTS = ['cpus', 'preempt', 'bounds'];

/** `site` is where the user declared it. */
export function defineScenario<Api extends object>(
  { platform, api }: Dialect<Api>,
  definition: Definition,
  build: (k: Api) => void,
  site: Site,
): Scenario {
  if (typeof definition.name !== 'string' || typeof build !== 'function')
    throw new InputError('a scenario takes a name and a function that declares it', site);
  let linted = false;

  function construct(config: Config): ProgramBuilder {
    const builder = new ProgramBuilder(config);
    builder.rebuild = () => construct(config);
    try {
      if ((build(refusingUnknownNames(api(builder))) as unknown) instanceof Promise)
        throw new InputError('a scenario cannot be async', site);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { message = String(error) } = Object(error) as Partial<Error>;
      throw new InputError(`the scenario throws: ${message}`, siteOf(error, site));
    }
    builder.built = true;
    for (const option of Object.keys(definition.defaults ?? {}))
      if (!DEFAULTS.includes(option))
        builder.caveats.assume(
          `the option ${option} of scenario() has no effect; give it to check()`,
        );
    if (!builder.init && !builder.exit && builder.tasks.length + builder.users.length === 0)
      throw new InputError(
        'the scenario has nothing to run: declare a task, or an init routine',
        site,
      );
    return builder;
  }

  return {
    ...definition,
    instantiate(config) {
      if (!linted) lint(build, site);
      linted = true;
      return { platform, program: construct(config) };
    },
  };
}
