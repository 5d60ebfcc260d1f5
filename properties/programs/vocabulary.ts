/** Short ways to write the statements of a random driver, for any kernel's API. */
import type { Call } from '../../src/scenario/calls.js';
import type { Shared, Struct } from '../../src/scenario/handles.js';
import type { Operands, Operation, Operations } from './grammar.js';

/** What a program's scenario has declared. */
export interface Declared<Api> {
  readonly k: Api;
  readonly device: Struct<{ field: number }>;
  /** Each object is of the type that its kind implies. */
  object<T>(name: string): T;
  log(line: string): Call;
}

/** A statement, given the kernel and its object. */
export type Run<Api, Driver> = (
  k: Api,
  object: never,
  operands: Operands,
  driver: Driver,
) => Call<unknown>;

/** One side of a pair of calls; the second gets the result of the first. */
type Side<Api> = (k: Api, object: never, entered: never) => Call<unknown>;

type CallName<Api> = {
  [Name in keyof Api]: Api[Name] extends (a: never, b: never) => Call<unknown> ? Name : never;
}[keyof Api];

type Legal<Where> = (where: Where) => boolean;

interface Vocabulary<Api, Where, Driver> {
  all(...rules: Legal<Where>[]): Legal<Where>;
  /** The statement has a body, whose place differs in this way. */
  around(change: Partial<Where>): Partial<Operation<Where, Driver>>;
  family(
    primitive: string,
    kind?: string,
  ): (
    legal: Legal<Where>,
    run: Run<Api, Driver>,
    more?: Partial<Operation<Where, Driver>>,
  ) => Operation<Where, Driver>;
  /** A call that takes only the object. */
  plain(name: CallName<Api>): (k: Api, object: never) => Call<unknown>;
  bracket(enter: Side<Api>, leave: Side<Api>): Run<Api, Driver>;
  pair(enter: CallName<Api>, leave: CallName<Api>): Run<Api, Driver>;
}

export const ARMS = { arms: true, weight: 3 };
export const RARELY_ARMS = { arms: true };

export function vocabulary<Api, Where, Driver extends Declared<Api>>(): Vocabulary<
  Api,
  Where,
  Driver
> {
  const words: Vocabulary<Api, Where, Driver> = {
    all:
      (...rules) =>
      (where) =>
        rules.every((rule) => rule(where)),
    around: (change) => ({ inside: (where) => ({ ...where, ...change }) }),
    family: (primitive, kind) => (legal, run, more) => ({
      primitive,
      kind,
      legal,
      run: (driver, operands) => run(driver.k, driver.object(operands.on), operands, driver),
      ...more,
    }),
    plain: (name) => (k, object) => (k[name] as (object: never) => Call<unknown>)(object),
    bracket: (enter, leave) =>
      function* (k, object, { body }) {
        const entered = yield* enter(k, object, undefined as never);
        yield* body();
        yield* leave(k, object, entered as never);
      },
    pair: (enter, leave) => words.bracket(words.plain(enter), words.plain(leave)),
  };
  return words;
}

/** Values stay small, so that a loop of handlers comes back to a known state. */
export function memoryOperations<
  Api,
  Where extends { readonly racy: boolean },
  Driver extends Declared<Api>,
>(): Operations<Where, Driver> {
  const { family, around } = vocabulary<Api, Where, Driver>();
  const memory = family('memory', 'variable');
  const anywhere = (): boolean => true;
  const racy = (where: Where): boolean => where.racy;
  return {
    readOnce: memory(anywhere, (_, variable: Shared<number>) => variable.readOnce()),
    writeOnce: memory(anywhere, (_, variable: Shared<number>) => variable.writeOnce(1)),
    increment: memory(anywhere, function* (_, variable: Shared<number>) {
      yield* variable.writeOnce(((yield* variable.readOnce()) + 1) % 3);
    }),
    if_set: memory(
      anywhere,
      function* (_, variable: Shared<number>, { body }) {
        if (yield* variable.readOnce()) yield* body();
      },
      around({}),
    ),
    read: memory(racy, (_, variable: Shared<number>) => variable.read()),
    write: memory(racy, (_, variable: Shared<number>) => variable.write(2)),
    use_device: family('memory')(racy, (_, __, ___, { device }) => device.writeOnce('field', 1)),
  };
}
