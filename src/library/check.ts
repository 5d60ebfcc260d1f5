import type { Finding } from '../explore/finding.js';
import { Search } from '../explore/search.js';
import { shorten } from '../explore/shorten.js';
import { Symmetry } from '../explore/symmetry.js';
import { Tabled } from '../explore/tabled.js';
import type { CheckResult, ReportedViolation } from '../report/results.js';
import { waitCycle } from '../runtime/diagnosis.js';
import { LiveRun } from '../runtime/live-run.js';
import { ClockObserved } from '../engine/clock.js';
import { configure, type ModelOptions } from '../engine/config.js';
import type { Scenario } from '../engine/program.js';
import { keyOf } from '../engine/values.js';
import { World, type WorldOptions } from '../engine/world.js';
import { Budget, type BudgetOptions } from './budget.js';
import { diagnose, wrapUp } from './playback.js';
import { partialSearch, pursue, type StrategyOptions } from './strategy.js';

export interface CheckOptions extends ModelOptions, WorldOptions, BudgetOptions, StrategyOptions {
  /** Report each distinct violation, not only the first. */
  readonly all?: boolean;
  /** False explores every step apart: far slower, with the same verdict. */
  readonly reduction?: boolean;
  /** @internal The size of search from which CPUs are renamed. */
  readonly symmetryFrom?: number;
}

export interface Progress {
  readonly states: number;
  readonly seconds: number;
}

/** A search in slices. The caller may answer a progress report with a reason to stop. */
export type Checking = Generator<Progress, CheckResult, string | undefined>;

const CLOCK_READINGS = 'the clock is read only unchanged, at a deadline, or far past them all';
const SLICE = 200;
/** Renaming CPUs costs more than it saves in a search smaller than this, or on two CPUs. */
const SYMMETRY_FROM = 1000;
/** A search that has learnt something goes on a little, to learn more before it starts again. */
const STALE_SLICES = 5;
/** A scenario that is only sampled is too large to look far for a shorter schedule. */
const SHORTEN_SAMPLED = 10_000;

/** Replays a finding on live actors. A suspect is dropped unless its threads wait for each other. */
function confirm(tabled: Tabled, finding: Finding, limit?: number): ReportedViolation | undefined {
  const { ending, schedule, threads } = shorten(tabled, finding, limit);
  const live = new LiveRun(tabled.world);
  for (const move of schedule) {
    if (!live.force(move))
      throw new Error(`live actors refuse a step of ${move.thread} that the tables took`);
    if (ending === 'suspect' && waitCycle(live)) break;
  }
  const diagnosis = diagnose(live, ending, threads);
  if (diagnosis) return wrapUp(live, ending, diagnosis).violation;
  if (ending === 'suspect') return undefined;
  throw new Error(`live actors do not show the ${finding.kind} that the tables found`);
}

function* explore(
  tabled: Tabled,
  options: CheckOptions,
  budget: Budget,
): Generator<Progress, [Search, string?], string | undefined> {
  const { platform, config } = tabled.world;
  const { symmetryFrom = config.cpus > 2 ? SYMMETRY_FROM : Infinity } = options;
  let naming =
    tabled.merging && !options.machines && config.cpus > 1
      ? platform.cpuNaming?.(config)
      : undefined;
  for (let renames = symmetryFrom === 0; ;) {
    const symmetry = naming && renames ? new Symmetry(tabled, naming) : undefined;
    const search = new Search(tabled, options.all ?? false, symmetry);
    const { store } = search;
    for (let staleSlices = 0; staleSlices < STALE_SLICES; staleSlices += Number(search.stale)) {
      if (search.advance(Math.min(SLICE, Math.ceil((budget.maxStates - store.size) / 8) || 1))) {
        if (search.stale) break;
        return [search];
      }
      const stopped =
        budget.exhausted(store.size, search.bytes) ??
        (yield { states: store.size, seconds: budget.seconds });
      if (stopped) return [search, stopped];
      if (naming && !renames && (renames = store.size >= symmetryFrom)) break;
    }
    if (symmetry?.broken) naming = undefined;
  }
}

/** Why a search that found nothing has still proved nothing, if so. */
function doubt(search: Search, { program }: World): string | undefined {
  if (search.cutShort.size > 0)
    return `${[...search.cutShort].join(' and ')} had not finished when a run was cut; raise the bound overrun, or look for a hang`;
  if (search.completed === 0 && program.finals.length > 0)
    return 'no run came to an end, so the final checks never ran';
  if (search.completed === 0 && search.ended.size > 0)
    return 'every run ended in an allowed violation';
  return program.caveats.reason;
}

function distinct(violations: readonly ReportedViolation[]): ReportedViolation[] {
  const byLength = violations.toSorted((a, b) => a.trace.rows.length - b.trace.rows.length);
  const key = ({ kind, message, site }: ReportedViolation): string =>
    keyOf([kind, message, site?.line]);
  return byLength.filter(
    (one, at) => byLength.findIndex((other) => key(other) === key(one)) === at,
  );
}

function* checkWorld(world: World, options: CheckOptions, budget: Budget): Checking {
  const { config, program, scenario } = world;
  const tabled = new Tabled(world);
  // A property sees the order of steps that nothing else can tell apart.
  tabled.merging = options.reduction !== false && world.watchers.length === 0;
  const partial = partialSearch(tabled, options.all ?? false, options);
  const [search, stopped] = partial
    ? yield* pursue(partial, budget)
    : yield* explore(tabled, options, budget);
  const unreached = program.unreached();
  const { assumptions, notTried } = program.caveats;
  program.audit?.();
  const found = distinct(
    search
      .settled()
      .flatMap((finding) => confirm(tabled, finding, partial && SHORTEN_SAMPLED) ?? []),
  );
  const violations = options.all ? found : found.slice(0, 1);
  const reason = stopped ?? (search instanceof Search ? doubt(search, world) : search.extent);
  const bounds = new Map([...search.bounds.values()].map((bound) => [keyOf(bound), bound]));
  return {
    verdict: violations.length > 0 ? 'violation' : reason ? 'inconclusive' : 'verified',
    ...(reason && { reason }),
    scenario: scenario.name,
    kernel: config.kernel,
    cpus: config.cpus,
    preempt: config.preempt,
    violations,
    ...(config.outcomes && { outcomes: search.outcomes.sort() }),
    bounds: config.bounds,
    boundsReached: [...bounds.values()],
    unreached,
    assumptions: [
      ...assumptions,
      ...(tabled.linker.slotNames.some((name) => name.startsWith('leaps '))
        ? [CLOCK_READINGS]
        : []),
      ...config.allow.map(
        (kind) =>
          `${kind} is allowed${search.ended.has(kind) ? ', and nothing after one was explored' : ''}`,
      ),
    ],
    notTried,
    stats: {
      states: search.states,
      transitions: search.transitions,
      seconds: budget.seconds,
      bytes: search.bytes,
    },
  };
}

export function* checking(scenario: Scenario, options: CheckOptions): Checking {
  const budget = new Budget(options);
  const attempt = (timed: boolean): Checking =>
    checkWorld(new World(scenario, configure(scenario, options, timed), options), options, budget);
  try {
    return yield* attempt((options.properties?.length ?? 0) > 0);
  } catch (error) {
    if (error instanceof ClockObserved) return yield* attempt(true);
    throw error;
  }
}

/** Explores every interleaving. */
export function check(scenario: Scenario, options: CheckOptions = {}): CheckResult {
  const search = checking(scenario, options);
  for (;;) {
    const step = search.next();
    if (step.done) return step.value;
  }
}
