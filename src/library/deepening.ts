/**
 * Looking past the default bounds. A countdown to five or a ring of eight needs more firings than
 * they allow, so a search that was cheap goes on with higher ones before it says "verified".
 */
import type { Bounds } from '../engine/config.js';
import { seededSampler } from '../explore/broad.js';
import { Exhaustive } from '../explore/exhaustive.js';
import type { Tabled } from '../explore/tabled.js';
import { Stopped } from './budget.js';
import { foundOn, type Exploration } from './portfolio.js';

const RAISED = ['repeats', 'interrupts'] as const;
/** A few runs go this far. Then every run does to each rung in turn, while the work lasts. */
const [SOAK, RUNGS] = [40, [10, 40]];
const SOAK_RUNS = 6;
/** In `Tabled.work`. */
const [SOAK_WORK, RUNG_WORK] = [25_000, 35_000];
const SLICE = 50;

/** Runs a search until it is done or has had its work, which may be in the middle of a run. */
function finishes(tabled: Tabled, until: number, advance: () => boolean): boolean {
  const { linker } = tabled;
  const { checkpoint } = linker;
  linker.checkpoint = () => {
    checkpoint();
    if (tabled.work >= until) throw new Stopped();
  };
  try {
    while (!advance());
    return true;
  } catch (error) {
    if (error instanceof Stopped) return false;
    throw error;
  } finally {
    linker.checkpoint = checkpoint;
  }
}

/** `fixed` are the bounds that the user set. The world keeps the bounds of the result that it gives. */
export function deepen(
  tabled: Tabled,
  verified: Exploration,
  fixed: Partial<Bounds>,
  all: boolean,
): Exploration {
  const { world, merging } = tabled;
  const isReached = ({ coverage }: Exploration, name: keyof Bounds): boolean =>
    [...coverage.bounds.values()].some(({ bound }) => bound === name);
  const free = RAISED.filter((name) => fixed[name] === undefined);
  const wantsMore = (result: Exploration): boolean => free.some((name) => isReached(result, name));
  const raise = (limit: number): void =>
    world.setBounds({
      ...world.config.bounds,
      ...Object.fromEntries(free.map((name) => [name, limit])),
    });

  let [best, bounds] = [verified, world.config.bounds];
  const until = tabled.work < RUNG_WORK ? tabled.work + RUNG_WORK : 0;
  for (const limit of RUNGS) {
    if (!wantsMore(best) || tabled.work >= until) break;
    raise(limit);
    const exhaustive = new Exhaustive(tabled, all);
    const complete = finishes(tabled, until, () => exhaustive.advance(SLICE));
    const { search } = exhaustive;
    const { states, bytes } = search;
    const findings = foundOn(tabled, search.settled(), true);
    const reason = complete ? undefined : 'the higher bounds were not searched in full';
    if (search.hasFindings && findings.length > 0)
      return { coverage: search, findings, states, bytes, reason: all ? reason : undefined };
    if (!complete || search.doubt || findings.length > 0) break;
    [best, bounds] = [{ coverage: search, findings, states, bytes }, world.config.bounds];
  }
  if (wantsMore(best) && free.some((name) => bounds[name] < SOAK)) {
    raise(SOAK);
    const sampler = seededSampler(tabled, false, 'pct', SOAK_RUNS);
    finishes(tabled, tabled.work + SOAK_WORK, () => sampler.advance(SLICE));
    tabled.merging = merging;
    if (sampler.satisfied) return { ...best, findings: foundOn(tabled, sampler.settled(), true) };
  }
  world.setBounds(bounds);
  return best;
}
