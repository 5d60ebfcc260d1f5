/** Kernel calls as generator handlers make them. */
import { InputError, type Site } from '../engine/errors.js';
import type { Routine } from '../engine/program.js';
import type { Value } from '../engine/values.js';
import { callerOf } from './sites.js';

/** What a handler yields. */
export class Request {
  constructor(
    readonly routine: Routine,
    readonly args: readonly unknown[],
    readonly site: Site | undefined,
    /** A cheaper routine, and a result to try, for when the next call only arms a timer. */
    readonly beforeArming?: readonly [Routine, Value],
  ) {}
}

/** A call into the kernel. It happens, and gives its result, when a handler does `yield*` on it. */
export type Call<Result = void> = Generator<Request, Result, unknown>;

export type Perform = <Result>(routine: Routine, ...args: unknown[]) => Call<Result>;

/** Finding a call's line is slow, so a handler that is run again is given the lines of last time. */
let running: { known: Iterator<Site, undefined> | undefined; found: Site[] } | undefined;
let unstarted: { readonly name: string; readonly site: Site | undefined } | undefined;

export function checkStarted(): void {
  if (!unstarted) return;
  const { name, site } = unstarted;
  unstarted = undefined;
  throw new InputError(`${name}() does nothing without yield* in front of it`, site);
}

/** Makes calls on behalf of a line of the user's source. */
export const performAt = (site: Site | undefined): Perform =>
  function* <Reply>(routine: Routine, ...args: unknown[]): Call<Reply> {
    return (yield new Request(routine, args, site, BEFORE_ARMING.get(routine))) as Reply;
  };

/** A call that is made of other calls. */
export function compound<Args extends unknown[], Result>(
  name: string,
  body: (perform: Perform, ...args: Args) => Call<Result>,
): (...args: Args) => Call<Result> {
  return function call(...args) {
    if (!running)
      throw new InputError(
        `${name}() can only be called in a handler, with yield*`,
        callerOf(call),
      );
    checkStarted();
    const site = running.known ? running.known.next().value : callerOf(call);
    if (site) running.found.push(site);
    unstarted = { name, site };
    return start(() => body(performAt(site), ...args));
  };
}

function* start<Result>(body: () => Call<Result>): Call<Result> {
  unstarted = undefined;
  return yield* body();
}

export const lift = <Args extends unknown[], Result = void>(
  routine: Routine,
): ((...args: Args) => Call<Result>) =>
  compound(routine.name, (perform, ...args: Args) => perform<Result>(routine, ...args));

const BEFORE_ARMING = new Map<Routine, readonly [Routine, Value]>();
export const ARMING = new Set<Routine>();

/** Reading the clock is costly to explore, and need not be when it only yields a timer's expiry. */
export function declareClock(
  reading: Routine,
  cheaper: Routine,
  sample: Value,
  arming: readonly Routine[],
): void {
  BEFORE_ARMING.set(reading, [cheaper, sample]);
  for (const routine of arming) ARMING.add(routine);
}

/** Begins a stretch of a handler, and gives the list that its calls' lines will be put in. */
export function collectSites(known?: readonly Site[]): Site[] {
  running = { known: known?.values(), found: [] };
  return running.found;
}

/** Kernel calls may be made only while `work` runs. */
export function allowingCalls<Result>(work: () => Result): Result {
  running = { known: undefined, found: [] };
  unstarted = undefined;
  try {
    return work();
  } finally {
    running = undefined;
  }
}
