import { ClockObserved } from '../engine/clock.js';
import { configure, type ModelOptions } from '../engine/config.js';
import { refuseUnknownOptions } from '../engine/options.js';
import type { Scenario } from '../engine/program.js';
import { keyOf } from '../engine/values.js';
import { World, type WorldOptions } from '../engine/world.js';
import type { Finding } from '../explore/finding.js';
import { shorten } from '../explore/shorten.js';
import { Tabled } from '../explore/tabled.js';
import { findings } from '../report/causes.js';
import type { CheckResult, ReportedViolation } from '../report/results.js';
import { waitCycle } from '../runtime/diagnosis.js';
import { LiveRun } from '../runtime/live-run.js';
import { Budget, Stopped, type BudgetOptions } from './budget.js';
import { deepen } from './deepening.js';
import { diagnose, wrapUp } from './playback.js';
import { Portfolio, type Exploration, type Exploring } from './portfolio.js';
import { partialSearch, pursue, type StrategyOptions } from './strategy.js';

export interface CheckOptions extends ModelOptions, WorldOptions, BudgetOptions, StrategyOptions {
  /** Report each distinct violation, not only the first. */
  readonly all?: boolean;
  /** False explores every step apart: far slower, with the same verdict. */
  readonly reduction?: boolean;
  /** @internal The size of search from which CPUs are renamed. */
  readonly symmetryFrom?: number;
  /** @internal The work from which the modular one is tried. At 0 it runs first, and unaided. */
  readonly modularFrom?: number;
  /** @internal The work from which the broad search takes its turns. */
  readonly broadFrom?: number;
}

export interface Progress {
  readonly states: number;
  readonly seconds: number;
}

/** A search in slices. The caller may answer a progress report with a reason to stop. */
export type Checking = Generator<Progress, CheckResult, string | undefined>;

const CLOCK_READINGS = 'the clock is read only unchanged, at a deadline, or far past them all';
const PARTIAL_OUTCOMES =
  'the search stopped at the first violation, so outcomes may be missing; --all goes on';
const SEQUENTIAL_MEMORY = 'memory is sequentially consistent';
/** A scenario that is only sampled is too large to look far for a shorter schedule. */
const SHORTEN_SAMPLED = 10_000;

function shortest({ tabled, finding, sampled }: Exploration['findings'][number]): Finding {
  try {
    return shorten(tabled, finding, sampled ? SHORTEN_SAMPLED : undefined);
  } catch (error) {
    if (error instanceof Stopped) return finding;
    throw error;
  }
}

/** Replays a finding on live actors. A suspect is dropped unless its threads wait for each other. */
function confirm(found: Exploration['findings'][number]): ReportedViolation | undefined {
  const { tabled, finding } = found;
  const { ending, schedule, threads } = shortest(found);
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

function* explore(world: World, options: CheckOptions, budget: Budget): Exploring {
  const { all = false, reduction = true } = options;
  const tabled = new Tabled(world);
  tabled.linker.checkpoint = () => budget.check();
  // A property sees the order of steps that nothing else can tell apart.
  tabled.merging = reduction && world.watchers.length === 0;
  const partial = partialSearch(tabled, all, options);
  if (partial) return yield* pursue(tabled, partial, budget);
  const result = yield* new Portfolio(tabled, options, budget).explore();
  // Outcomes are those within the bounds that were asked for.
  if (result.reason || result.findings.length > 0 || world.config.outcomes) return result;
  return deepen(tabled, result, { ...world.scenario.defaults?.bounds, ...options.bounds }, all);
}

function* checkWorld(world: World, options: CheckOptions, budget: Budget): Checking {
  const { config, scenario } = world;
  const { coverage, states, bytes, ...explored } = yield* explore(world, options, budget);
  const { linker, world: searched } = coverage.tabled;
  const { program } = searched;
  const unreached = program.unreached();
  const { assumptions, notTried } = program.caveats;
  program.audit?.();
  const found = findings(
    explored.findings.flatMap((finding) => confirm(finding) ?? []),
    options.all,
  );
  const isBroken = found.violations.length > 0;
  let { reason } = explored;
  if (!isBroken) reason ??= program.caveats.reason;
  else if (config.outcomes && !options.all) reason ??= PARTIAL_OUTCOMES;
  const bounds = new Map([...coverage.bounds.values()].map((bound) => [keyOf(bound), bound]));
  return {
    verdict: isBroken ? 'violation' : reason ? 'inconclusive' : 'verified',
    ...(reason && { reason }),
    scenario: scenario.name,
    kernel: config.kernel,
    cpus: config.cpus,
    preempt: config.preempt,
    ...found,
    ...(config.outcomes && { outcomes: coverage.outcomes.sort() }),
    bounds: config.bounds,
    boundsReached: [...bounds.values()],
    unreached,
    assumptions: [
      SEQUENTIAL_MEMORY,
      ...assumptions,
      ...(linker.slotNames.some((name) => name.startsWith('leaps ')) ? [CLOCK_READINGS] : []),
      ...config.allow.map(
        (kind) =>
          `${kind} is allowed${coverage.ended.has(kind) ? ', and nothing after one was explored' : ''}`,
      ),
    ],
    notTried,
    stats: {
      states,
      transitions: coverage.transitions,
      seconds: budget.seconds,
      bytes,
    },
  };
}

export function* checking(scenario: Scenario, options: CheckOptions): Checking {
  refuseUnknownOptions('check', options);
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
