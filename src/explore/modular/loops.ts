/**
 * A way out of a loop on dedicated CPUs may not be there on real ones. Where nothing loops, every
 * run ends however it is scheduled. So only the loops that real CPUs leave as easily are accepted.
 */
import { cycles } from './components.js';
import type { Hub } from './hub.js';
import type { Edge, Environment, States } from './part.js';
import { giveUp, type Stepper } from './stepper.js';

const POLLS = 'a thread polls on its CPU';
const LOOPS = 'a handler runs again and again while something waits';

/** Gives whether the part has any loop. */
function checkPart({ moves }: Environment, overdrawn: States | undefined, cpus: number): boolean {
  const edgesOf = (state: number): Edge[] => {
    const { within, beyond } = moves[state];
    return overdrawn?.has(state) ? [...within, ...beyond] : within;
  };
  const targets = (edges: readonly Edge[]): number[] => edges.map(({ to }) => to);
  const states = moves.flatMap((_, state) => state);
  const found = cycles(states, (state) => targets(edgesOf(state)));
  for (const cycle of found) {
    const inside = new Set(cycle);
    const loopsOf = (state: number): Edge[] => edgesOf(state).filter(({ to }) => inside.has(to));
    if (cycles(cycle, (state) => targets(loopsOf(state).filter(({ spins }) => spins))).length > 0)
      giveUp(POLLS);
    // Tasks can take turns at any point. A handler can be caught in mid-run only from another CPU.
    const threads = [...new Set(cycle.flatMap(loopsOf).map(({ agent }) => agent.thread))];
    if (threads.some(({ role }) => role === 'service') && (threads.length > 1 || cpus === 1))
      giveUp(LOOPS);
  }
  return found.length > 0;
}

/** A bound can hide a loop: it stops a handler that requeues itself in mid-run, where it is easy to catch. */
const stopsInMidRun = ({ moves }: Environment): boolean =>
  moves.some(({ beyond }) => beyond.some(({ spins }) => spins));

export function checkLoops(hubs: readonly Hub[], { tabled, sleepers, dedication }: Stepper): void {
  const { cpus } = tabled.world.config;
  const central = tabled.linker.agents.filter(({ thread }) => thread.central);
  const looping = cycles(hubs, ({ successors }) => successors).flat();
  if (cycles(hubs, ({ spinsTo }) => spinsTo).length > 0) giveUp(POLLS);
  if (looping.some(({ overdrawn }) => overdrawn.size > 0)) giveUp(LOOPS);
  const centreCanCatch =
    dedication.handlersYield &&
    cpus > 1 &&
    looping.length === 0 &&
    central.every(({ thread }) => thread.cpu === undefined);
  const checked = new Set<Environment>();
  for (const { environments, overdrawn } of hubs)
    for (const [part, environment] of environments) {
      if (checked.has(environment) && !overdrawn.has(part)) continue;
      checked.add(environment);
      const loops = checkPart(environment, overdrawn.get(part), cpus);
      const othersWait = loops || part.group.agents.some((agent) => sleepers.has(agent));
      if ((othersWait || !centreCanCatch) && stopsInMidRun(environment)) giveUp(LOOPS);
    }
}
