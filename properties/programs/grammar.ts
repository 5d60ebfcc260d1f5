/**
 * Random drivers, for any kernel. fast-check draws a sketch of bare numbers, and each number picks
 * among the calls that are legal in its place. So whatever shrinking takes away, the rest is legal.
 */
import * as fc from 'fast-check';
import { wholeNumber } from '../../src/engine/config.js';
import type { Call } from '../../src/scenario/calls.js';

/** A call, or a pair of calls around a body, such as a lock and its unlock. */
export interface Statement {
  readonly call: string;
  /** An object: its kind and a digit, such as `timer0`. */
  readonly on?: string;
  readonly body?: readonly Statement[];
}

export interface DriverProgram {
  readonly tasks: readonly (readonly Statement[])[];
  /** By the name of their object. */
  readonly handlers: Readonly<Record<string, readonly Statement[]>>;
  /** Unless this is set, a handler asks for more deferred work only in its first run. */
  readonly endless: boolean;
}

export interface ProgramOptions<Primitive extends string> {
  /** What programs are made of. Each uses up to three of these. Default: all. */
  readonly primitives?: readonly Primitive[];
  /** Default 2. */
  readonly maxTasks?: number;
  /** The most statements in a task. A handler or a body has one fewer. Default 3. */
  readonly maxCalls?: number;
  /** Also make mistakes: plain accesses, early frees, weak locks, waits that may never end. */
  readonly racy?: boolean;
  /** Let handlers re-arm for ever, so that a search meets its bounds. */
  readonly endless?: boolean;
}

/** What a statement is given when it runs. */
export interface Operands {
  readonly on: string;
  body(): Call;
}

/** `Where` describes a place in a driver: its level, and what it holds. */
export interface Operation<Where, Driver> {
  readonly primitive: string;
  /** The kind of object that it acts on. */
  readonly kind?: string;
  /** It acts on an object that an enclosing statement has opened. */
  readonly enclosed?: boolean;
  /** It may make its object's handler run. */
  readonly arms?: boolean;
  /** How much likelier it is than others. */
  readonly weight?: number;
  legal(where: Where): boolean;
  /** Where its body runs, if it has one. */
  inside?(where: Where): Where;
  /** A result other than undefined goes to the log. */
  run(driver: Driver, operands: Operands): Call<unknown>;
}

export type Operations<Where, Driver> = Readonly<Record<string, Operation<Where, Driver>>>;

export interface Grammar<Where> {
  readonly operations: Operations<Where, never>;
  readonly task: Where;
  /** Where the handlers of each kind of object run. */
  readonly handlers: Readonly<Record<string, Where>>;
}

type Stroke = { readonly call: number; readonly on: number; readonly body: readonly Stroke[] };

export interface Sketch {
  readonly primitives: readonly string[];
  readonly tasks: readonly (readonly Stroke[])[];
  readonly handlers: readonly (readonly Stroke[])[];
}

const MAX_HANDLERS = 4;
/** Statements mostly meet on the first object of a kind. */
const DIGITS = [0, 0, 1];

export const kindOfObject = (object: string): string => object.slice(0, -1);

/** `leading` are the primitives that defer work; a program has one of them if it can. */
export function sketches(
  primitives: readonly string[],
  leading: readonly string[],
  { maxTasks = 2, maxCalls = 3 }: ProgramOptions<string>,
): fc.Arbitrary<Sketch> {
  wholeNumber('the number of primitives', primitives.length, 1, 100);
  wholeNumber('maxTasks', maxTasks, 1, 8);
  wholeNumber('maxCalls', maxCalls, 1, 50);
  const strokes = (depth: number, minLength: number, maxLength: number): fc.Arbitrary<Stroke[]> =>
    fc.array(
      fc.record({
        call: fc.nat(9999),
        on: fc.nat(DIGITS.length - 1),
        body: depth > 0 ? strokes(depth - 1, 0, maxCalls - 1) : fc.constant([]),
      }),
      { minLength, maxLength, size: 'max' },
    );
  const first = primitives.filter((primitive) => leading.includes(primitive));
  return fc.noBias(
    fc.record({
      tasks: fc.array(strokes(2, 1, maxCalls), { minLength: 1, maxLength: maxTasks, size: 'max' }),
      handlers: fc.array(strokes(1, 0, maxCalls - 1), {
        minLength: MAX_HANDLERS,
        maxLength: MAX_HANDLERS,
      }),
      primitives: fc
        .tuple(
          fc.constantFrom(...(first.length > 0 ? first : primitives)),
          fc.array(fc.constantFrom(...primitives), { maxLength: 2 }),
        )
        .map((chosen) => chosen.flat()),
    }),
  );
}

export function flesh<Where>(
  { operations, task, handlers: places }: Grammar<Where>,
  sketch: Sketch,
): Pick<DriverProgram, 'tasks' | 'handlers'> {
  const armed: string[] = [];

  function statement(stroke: Stroke, where: Where, open: readonly string[]): Statement[] {
    const opened = (kind?: string): string | undefined =>
      open.find((object) => kindOfObject(object) === kind);
    const calls = Object.entries(operations).flatMap(([call, operation]) => {
      const { primitive, enclosed, kind, weight = 1 } = operation;
      const fits = sketch.primitives.includes(primitive) && (!enclosed || opened(kind));
      return fits && operation.legal(where) ? Array<string>(weight).fill(call) : [];
    });
    if (calls.length === 0) return [];
    const call = calls[stroke.call % calls.length];
    const { kind, enclosed, arms, inside } = operations[call];
    const on = enclosed ? opened(kind) : kind && `${kind}${DIGITS[stroke.on]}`;
    if (arms && !armed.includes(on!)) armed.push(on!);
    const body = inside && block(stroke.body, inside(where), arms ? [on!, ...open] : open);
    return [{ call, ...(on && { on }), ...(body && { body }) }];
  }

  function block(strokes: readonly Stroke[], where: Where, open: readonly string[]): Statement[] {
    return strokes.flatMap((stroke) => statement(stroke, where, open));
  }

  const tasks = sketch.tasks.map((strokes) => block(strokes, task, []));
  const handlers: Record<string, Statement[]> = {};
  // The list grows as handlers arm further objects.
  for (const [index, object] of armed.entries())
    handlers[object] = block(sketch.handlers[index] ?? [], places[kindOfObject(object)], []);
  return { tasks, handlers };
}

export const flatten = (statements: readonly Statement[]): Statement[] =>
  statements.flatMap((statement) => [statement, ...flatten(statement.body ?? [])]);

export const statementsOf = ({ tasks, handlers }: DriverProgram): Statement[] =>
  flatten([...tasks, ...Object.values(handlers)].flat());

/** Runs statements. Without `arming`, those that would start more deferred work are left out. */
export function* interpret<Where, Driver extends { log(line: string): Call }>(
  operations: Operations<Where, Driver>,
  driver: Driver,
  statements: readonly Statement[],
  arming: boolean,
): Call {
  for (const { call, on = '', body = [] } of statements) {
    const operation = operations[call];
    if (operation.arms && !arming) continue;
    const result = yield* operation.run(driver, {
      on,
      body: () => interpret(operations, driver, body, arming),
    });
    if (result !== undefined) yield* driver.log(`${call}(${on}) = ${Number(result)}`);
  }
}
