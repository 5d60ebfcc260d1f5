/** Kernel calls as generator handlers make them, and the guard on what else a handler may do. */
import { fileURLToPath } from 'node:url';
import { createContext, Script } from 'node:vm';
import { InputError, type Site } from '../engine/errors.js';
import type { Routine } from '../engine/program.js';
import type { Value } from '../engine/values.js';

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

const MAX_SECONDS = 3;

/** Finding a call's line is slow, so a handler that is run again is given the lines of last time. */
let running: { known: Iterator<Site, undefined> | undefined; found: Site[] } | undefined;
let unstarted: { readonly name: string; readonly site: Site | undefined } | undefined;

export function siteIn(stack: string | undefined): Site | undefined {
  const match = /^\s+at (?:.*?\()?(?:async )?(.+?):(\d+):\d+\)?$/m.exec(stack ?? '');
  if (!match) return undefined;
  return {
    file: match[1].startsWith('file:') ? fileURLToPath(match[1]) : match[1],
    line: Number(match[2]),
  };
}

/** Where a function was called from. */
export function callerOf(callee: (...args: never[]) => unknown): Site {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, callee);
  return siteIn(holder.stack) ?? { file: '<unknown>', line: 0 };
}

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

function forbidden(what: string): () => never {
  return function read(): never {
    throw new InputError(
      `a handler must be deterministic, but this reads ${what}; use choose() or the kernel's clock`,
      callerOf(read),
    );
  };
}

const NONDETERMINISM: readonly [owner: object, name: string, replacement: unknown][] = [
  [Math, 'random', forbidden('Math.random()')],
  [performance, 'now', forbidden('performance.now()')],
  [
    process,
    'hrtime',
    Object.assign(forbidden('process.hrtime()'), { bigint: forbidden('process.hrtime()') }),
  ],
  [globalThis, 'Date', Object.assign(forbidden('Date'), { now: forbidden('Date.now()') })],
];

let watchdog: { script: Script; context: { work?: () => unknown } } | undefined;

/** Runs users' code, which must end soon and must not look at the world outside. */
export function guarded<Result>(site: Site, name: string, work: () => Result): Result {
  watchdog ??= { script: new Script('work()'), context: createContext({}) };
  watchdog.context.work = work;
  const originals = NONDETERMINISM.map(([owner, field]) => Reflect.get(owner, field) as unknown);
  for (const [owner, field, replacement] of NONDETERMINISM) Reflect.set(owner, field, replacement);
  running = { known: undefined, found: [] };
  unstarted = undefined;
  try {
    return watchdog.script.runInContext(watchdog.context, {
      timeout: MAX_SECONDS * 1000,
      displayErrors: false,
    }) as Result;
  } catch (error) {
    if ((error as { code?: string } | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      throw error;
    throw new InputError(
      `${name} ran for ${MAX_SECONDS} s without a kernel call: is there an endless loop?`,
      site,
    );
  } finally {
    running = undefined;
    NONDETERMINISM.forEach(([owner, field], index) => Reflect.set(owner, field, originals[index]));
  }
}
