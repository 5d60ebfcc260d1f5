/** The options that trade a proof for reach, and the searches that they select. */
import { BoundedSearch } from '../explore/bounded.js';
import type { PartialSearch } from '../explore/partial.js';
import { Sampler } from '../explore/sampler.js';
import type { Tabled } from '../explore/tabled.js';
import { oneOf, wholeNumber } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import { Stopped, type Budget } from './budget.js';
import { foundOn, type Exploring } from './portfolio.js';

const STRATEGIES = ['exhaustive', 'random', 'pct'] as const;
export const DEFAULT_RUNS = 10_000;
const MAX_PREEMPTIONS = 1000;
const SLICE = 2000;

export interface StrategyOptions {
  /** `random` and `pct` sample schedules, so they can find a violation but never verify. */
  readonly strategy?: (typeof STRATEGIES)[number];
  /** Decides which schedules are sampled. Default 1. */
  readonly seed?: number;
  /** How many schedules to sample. Default 10,000. */
  readonly runs?: number;
  /** The most pre-emptions in one schedule. Such a search never verifies either. */
  readonly preemptions?: number;
  /** @internal Makes only the runs `first`, `first + stride`... Each depends on its number and the seed. */
  readonly share?: { readonly first: number; readonly stride: number };
}

/** Gives nothing for the exhaustive search. */
export function partialSearch(
  tabled: Tabled,
  all: boolean,
  options: StrategyOptions,
): PartialSearch | undefined {
  const { strategy = 'exhaustive', seed, runs, preemptions, share } = options;
  oneOf('strategy', strategy, STRATEGIES);
  if (preemptions !== undefined) wholeNumber('preemptions', preemptions, 0, MAX_PREEMPTIONS);
  if (strategy !== 'exhaustive')
    return new Sampler(tabled, all, {
      strategy,
      seed: wholeNumber('seed', seed ?? 1, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
      runs: wholeNumber('runs', runs ?? DEFAULT_RUNS, 1, 2 ** 31 - 1),
      preemptions,
      ...(share ?? { first: 0, stride: 1 }),
    });
  if (seed !== undefined || runs !== undefined)
    throw new InputError('seed and runs are for sampling: choose the strategy random or pct');
  return preemptions === undefined ? undefined : new BoundedSearch(tabled, all, preemptions);
}

/** Runs a search as far as it goes, and says why that proves nothing. */
export function* pursue(tabled: Tabled, search: PartialSearch, budget: Budget): Exploring {
  let stopped: string | undefined;
  try {
    while (
      !stopped &&
      !search.advance(Math.min(SLICE, Math.ceil((budget.maxStates - search.states) / 8) || 1))
    )
      stopped =
        budget.exhausted(search.states, search.bytes) ??
        (yield { states: search.states, seconds: budget.seconds });
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    stopped = error.message;
  }
  budget.windDown();
  const { states, bytes, extent } = search;
  const findings = foundOn(tabled, search.settled(), true);
  return {
    coverage: search,
    findings,
    states,
    bytes,
    reason: stopped ? `${stopped}, and ${extent}` : extent,
  };
}
