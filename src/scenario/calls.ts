/** Kernel calls as generator handlers make them. */
import { InputError, type Site } from '../engine/errors.js';
import type { Routine } from '../engine/program.js';
import { callerOf } from './sites.js';

/** What a handler yields. */
export class Request {
  constructor(
    readonly routine: Routine,
    readonly args: readonly unknown[],
    /** The line of the innermost call that the handler wrote. */
    public site?: Site,
  ) {}
}

/** A call into the kernel. It happens, and gives its result, when a handler does `yield*` on it. */
export type Call<Result = void> = Generator<Request, Result, unknown>;

export const isGenerator = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === '[object Generator]';

/** Finding a call's line is slow, so a handler that is run again is given the lines of last time. */
let running: { known: Iterator<Site, undefined> | undefined; found: Site[] } | undefined;
let unstarted: { readonly name: string; readonly site: Site | undefined } | undefined;

export function checkStarted(): void {
  if (!unstarted) return;
  const { name, site } = unstarted;
  unstarted = undefined;
  throw new InputError(`${name}() does nothing without yield* in front of it`, site);
}

/** Runs a routine from a scenario. Its arguments may be the scenario's objects. */
export function* perform<Result = void>(routine: Routine, ...args: unknown[]): Call<Result> {
  return (yield new Request(routine, args)) as Result;
}

/** A call that is made of other calls. */
export function compound<Args extends unknown[], Result>(
  name: string,
  body: (...args: Args) => Call<Result>,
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
    return start(site, () => body(...args));
  };
}

function* start<Result>(site: Site | undefined, body: () => Call<Result>): Call<Result> {
  unstarted = undefined;
  const requests = body();
  let step = requests.next();
  for (; !step.done; step = requests.next(yield step.value))
    if (step.value instanceof Request) step.value.site ??= site;
  return step.value;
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
