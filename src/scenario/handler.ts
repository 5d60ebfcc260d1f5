/** A generator as a routine. Its place is named by the results that it has received. */
import type { Caveats } from '../engine/caveats.js';
import { formatSite, InputError, type Site } from '../engine/errors.js';
import { assertionFailed } from '../engine/module.js';
import { procedure } from '../engine/procedure.js';
import type { Op, Place, Routine } from '../engine/program.js';
import { fail } from '../engine/steps.js';
import { keyOf, memo, type Value } from '../engine/values.js';
import { checkStarted, isGenerator, Request, collectSites, type Call } from './calls.js';
import { guarded } from './guard.js';
import { siteOf } from './sites.js';

/** Turns handles into addresses and back. */
export interface Codec {
  readonly caveats: Caveats;
  encode(value: unknown): Value;
  decode(value: Value): unknown;
}

export type Body = (...args: never[]) => Call<unknown>;

const MAX_CALLS = 5_000;
const MAX_PERIOD = 64;
/** How far a loop is run ahead to see that it is endless: the first time, and later times. */
const [LONG_PROBE, SHORT_PROBE] = [100_000, 300];

const nullDereference = procedure(
  'dereference',
  () => fail('null-dereference', 'uses a NULL pointer'),
  {
    entry: 'local',
    show: () => 'uses a NULL pointer',
  },
);

/** A call or the end, and text that is equal for equal ones. */
type Turn = {
  readonly request?: Request;
  readonly args: Value[];
  readonly key: string;
  readonly sites: readonly Site[];
};

class HandlerPlace implements Place {
  readonly children = new Map<string, HandlerPlace>();
  readonly depth: number;
  op!: Op;

  constructor(
    readonly handler: Handler,
    readonly args: readonly Value[],
    readonly parent: HandlerPlace | undefined,
    readonly result: Value,
    readonly turn: Turn,
    public generator: Call<unknown> | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** From the start to here. */
  path(): HandlerPlace[] {
    const path: HandlerPlace[] = [this];
    while (path.at(-1)!.parent) path.push(path.at(-1)!.parent!);
    return path.reverse();
  }

  next(result: Value): HandlerPlace {
    return memo(this.children, keyOf(result), () => this.handler.extend(this.args, this, result));
  }
}

export class Handler implements Routine {
  private readonly roots = new Map<string, HandlerPlace>();
  private readonly counted = new Map<string, boolean>();
  private readonly endless = new Map<string, boolean>();

  constructor(
    readonly name: string,
    readonly site: Site,
    readonly body: Body,
    private readonly codec: Codec,
  ) {}

  get started(): boolean {
    return this.roots.size > 0;
  }

  start(args: readonly Value[]): Place {
    return memo(this.roots, keyOf(args), () => this.extend(args, undefined, undefined));
  }

  extend(args: readonly Value[], parent: HandlerPlace | undefined, result: Value): HandlerPlace {
    if (parent && parent.depth >= MAX_CALLS)
      throw new InputError(
        `one run of ${this.name}() may make at most ${MAX_CALLS} calls`,
        (parent.op as { site?: Site }).site,
      );
    return guarded(this.site, `${this.name}()`, () => {
      const generator = parent ? (parent.generator ?? this.rerun(parent, this)) : this.begin(args);
      if (parent) parent.generator = undefined;
      const place = new HandlerPlace(
        this,
        args,
        parent,
        result,
        this.resume(generator, result),
        generator,
      );
      place.op = this.operationAt(place);
      return this.fold(place) ?? place;
    });
  }

  /** Runs every known path again with this body, and with `twin`, which no other handler has met. */
  audit(twin: Handler): void {
    const places = [...this.roots.values()];
    while (places.length > 0) {
      const place = places.pop()!;
      const children = [...place.children.values()].filter((child) => child.parent === place);
      places.push(...children);
      if (children.length === 0)
        guarded(this.site, `${this.name}()`, () => [
          this.rerun(place, this),
          this.rerun(place, twin),
        ]);
    }
  }

  private begin(args: readonly Value[]): Call<unknown> {
    return this.body(...(args.map((arg) => this.codec.decode(arg)) as never[]));
  }

  private resume(generator: Call<unknown>, result: Value, known?: readonly Site[]): Turn {
    const sites = collectSites(known);
    let step: IteratorResult<unknown, unknown>;
    try {
      step = generator.next(this.codec.decode(result));
      checkStarted();
      if (step.done && isGenerator(step.value))
        throw new InputError(
          `${this.name}() returns a generator: write return yield* in front of it`,
        );
    } catch (error) {
      step = { value: this.requestFor(error) };
    }
    if (step.done) {
      const value = this.codec.encode(step.value);
      return { sites, args: [value], key: `return ${keyOf(value)}` };
    }
    const request = step.value;
    if (!(request instanceof Request))
      throw new InputError(`${this.name}() uses yield where it needs yield*`, this.site);
    try {
      const args = request.args.map((arg) => this.codec.encode(arg));
      return { sites, request, args, key: `${request.routine.name} ${keyOf(args)}` };
    } catch (error) {
      throw new InputError((error as InputError).reason, request.site);
    }
  }

  /** Two kinds of exception are the driver's bugs; the rest are the scenario's. */
  private requestFor(error: unknown): Request {
    const { name, message = String(error) } = Object(error) as Partial<Error>;
    const site = siteOf(error, this.site);
    if (error instanceof InputError) throw error.site ? error : new InputError(error.reason, site);
    if (name === 'AssertionError') return new Request(assertionFailed, [message], site);
    if (name === 'TypeError' && /^Cannot read properties of null/.test(message))
      return new Request(nullDereference, [], site);
    throw new InputError(`${this.name}() throws: ${message}`, site);
  }

  private rerun(place: HandlerPlace, using: Handler): Call<unknown> {
    const generator = using.begin(place.args);
    for (const { result, turn, op } of place.path()) {
      if (using.resume(generator, result, turn.sites).key === turn.key) continue;
      const reason = `${this.name}() is not deterministic: does it share a JavaScript variable? Use shared() for that`;
      throw new InputError(reason, (op as { site?: Site }).site ?? this.site);
    }
    return generator;
  }

  private operationAt(place: HandlerPlace): Op {
    const { request, args } = place.turn;
    if (!request) return { op: 'return', value: args[0] };
    let { routine } = request;
    if (routine.beforeArming) {
      const [cheaper, sample] = routine.beforeArming;
      const next = this.resume(this.rerun(place, this), sample).request;
      if (next?.routine.armsTimer) routine = cheaper;
    }
    return {
      op: 'call',
      routine,
      args,
      site: request.site ?? this.site,
      counted: this.isCounted(place),
    };
  }

  /** Whether a call has been made before on this path, in a loop that ends by itself. */
  private isCounted(place: HandlerPlace): boolean {
    const nameOf = ({ request }: Turn): string | undefined => request?.routine.name;
    const callOf = ({ turn }: HandlerPlace): string =>
      `${nameOf(turn)} ${turn.request?.site?.line}`;
    const call = callOf(place);
    if (this.counted.has(call)) return this.counted.get(call)!;
    const turns = [place];
    while (turns[0].parent && callOf(turns[0].parent) !== call) turns.unshift(turns[0].parent);
    if (!turns[0].parent) return false;
    const generator = this.rerun(place, this);
    const goesOn = ({ result, turn }: HandlerPlace): boolean =>
      nameOf(this.resume(generator, result, [])) === nameOf(turn);
    let made = 0;
    try {
      while (made < MAX_CALLS && goesOn(turns[made % turns.length])) made++;
    } catch {
      // These results may be ones that no run gives; the loop has ended all the same.
    }
    return memo(this.counted, call, () => made < MAX_CALLS);
  }

  /**
   * A generator's variables cannot be seen, so a loop never comes back to a known place by itself.
   * One that has made the same calls with the same results twice, and goes on doing so when run
   * ahead, is closed into a cycle.
   */
  private fold(place: HandlerPlace): HandlerPlace | undefined {
    const recent = [place];
    while (recent.length <= 2 * MAX_PERIOD && recent.at(-1)!.parent)
      recent.push(recent.at(-1)!.parent!);
    const line = ({ turn }: HandlerPlace): number | undefined => turn.request?.site?.line;
    const alike = (a: HandlerPlace, b: HandlerPlace): boolean =>
      a.turn.key === b.turn.key && line(a) === line(b);
    for (let period = 1; 2 * period < recent.length; period++) {
      const turns = recent.slice(0, period);
      const repeats = (one: HandlerPlace, i: number): boolean =>
        alike(one, recent[i + period]) && keyOf(one.result) === keyOf(recent[i + period].result);
      if (!turns.every(repeats) || !alike(place, recent[2 * period])) continue;
      if (!this.isEndless(place, turns.reverse())) return undefined;
      const loop = formatSite({
        file: this.site.file,
        line: Math.min(...turns.map((turn) => line(turn) ?? Infinity)),
      });
      this.codec.caveats.assume(
        `the loop at ${loop} keeps no count of turns that repeat themselves`,
      );
      return recent[period];
    }
    return undefined;
  }

  private isEndless(place: HandlerPlace, turns: readonly HandlerPlace[]): boolean {
    const loop = turns
      .map(({ turn, result }) => `${turn.key} ${turn.request?.site?.line} ${keyOf(result)}`)
      .sort()
      .join();
    if (this.endless.get(loop) === false) return false;
    const { generator } = place;
    place.generator = undefined;
    const calls = this.endless.has(loop) ? SHORT_PROBE : LONG_PROBE;
    let made = 0;
    while (
      made < calls &&
      this.resume(generator!, turns[made % turns.length].result, []).key ===
        turns[made % turns.length].turn.key
    )
      made++;
    this.endless.set(loop, made === calls);
    return made === calls;
  }
}
