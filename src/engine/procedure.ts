/** Kernel code is written as generators of operations; this turns one into a routine. */
import { InputError } from './errors.js';
import type { Context, Op, Pause, Place, Routine } from './program.js';
import { SmallMap } from './small-map.js';
import { keyOf, memo, type Value } from './values.js';

export type Steps<Result = void> = Generator<Op, Result, Value>;

/** `yield* procedure(...)` calls it in a frame of its own, of which only the result is kept. */
export type Procedure<Args extends readonly Value[], Result> = Routine &
  ((...args: Args) => Steps<Result>);

export interface ProcedureOptions extends Pick<
  Routine,
  'show' | 'turn' | 'symmetric' | 'armsTimer' | 'beforeArming' | 'continuation'
> {
  /** The pause before a driver's call. `local` is for calls that need none, or make their own. */
  readonly entry?: 'entry' | 'lead' | 'eager' | 'private' | 'local';
  /** A resource whose sharing makes that pause a plain one. */
  readonly unless?: string;
  /** The only kernel that has this call. */
  readonly only?: Context['config']['kernel'];
}

/** For bookkeeping that needs no pause, no row in a report, and no particular CPU. */
export const UNSEEN = { entry: 'local', show: () => null, symmetric: true } as const;

/** A generator's place is named by the results that it has received. */
class GeneratorPlace implements Place {
  readonly op: Op;
  private readonly children = new SmallMap<string, Place>();

  constructor(
    private readonly restart: () => Steps<unknown>,
    private readonly parent: GeneratorPlace | undefined,
    private readonly result: Value,
    private generator: Steps<unknown> | undefined,
  ) {
    const step = generator!.next(result);
    if (step.done) this.generator = undefined;
    this.op = step.done ? { op: 'return', value: step.value as Value } : step.value;
  }

  next(result: Value): Place {
    return memo(this.children, keyOf(result), () => {
      const generator = this.generator ?? this.rerun();
      this.generator = undefined;
      return new GeneratorPlace(this.restart, this, result, generator);
    });
  }

  private rerun(): Steps<unknown> {
    const results = [this.result];
    for (let at = this.parent; at; at = at.parent) results.push(at.result);
    const generator = this.restart();
    for (const result of results.reverse()) generator.next(result);
    return generator;
  }
}

export function procedure<Args extends readonly Value[], Result>(
  name: string,
  body: (k: Context, ...args: Args) => Steps<Result>,
  { entry = 'entry', unless, only, ...facts }: ProcedureOptions = {},
): Procedure<Args, Result> {
  const roots = new WeakMap<Context, Map<string, Place>>();

  function start(args: readonly Value[], k: Context): Place {
    if (only && only !== k.config.kernel)
      throw new InputError(`${name}() is not in Linux ${k.config.kernel}; it is in ${only}`);
    if (!roots.has(k)) roots.set(k, new Map());
    return memo(roots.get(k)!, keyOf(args), () => {
      const restart = (): Steps<Result> => body(k, ...(args as Args));
      return new GeneratorPlace(restart, undefined, undefined, restart());
    });
  }

  function* call(...args: Args): Steps<Result> {
    return (yield { op: 'call', routine, args }) as Result;
  }

  const pause: Pause | undefined =
    entry === 'local' ? undefined : { op: 'pause', merge: entry, unless };
  Object.defineProperty(call, 'name', { value: name });
  const routine: Procedure<Args, Result> = Object.assign(call, {
    start,
    entry: pause,
    ...facts,
  });
  return routine;
}
