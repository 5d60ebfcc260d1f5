/** Makes a finding's schedule easy to read: the fewest steps, then the fewest switches. */
import type { Move } from '../engine/world.js';
import { END } from '../engine/world.js';
import { racesIn, scheduleTo, type Finding } from './finding.js';
import { hangFrom, hangKey, holdUp } from './hang.js';
import { faultKey, type Agent } from './linker.js';
import { StateStore } from './state-store.js';
import { Flag, type Sink, type Tabled } from './tabled.js';

const MAX_STATES = 100_000;
const MAX_HANG_STATES = 5_000;
const MAX_HANG_TRIALS = 100;
const MAX_TIDY_MOVES = 200_000;

/** Whether the run is complete in the current state: nothing is unfinished, and nothing must move. */
export function isComplete(tabled: Tabled): boolean {
  let mustMove = !tabled.isSettled();
  const step = (_: unknown, flags: number): void => void (mustMove ||= !(flags & Flag.Optional));
  if (!mustMove) tabled.expand({ step, fault: step });
  return !mustMove;
}

/** Takes one unmerged move. Gives true, the key of the fault that it makes, or false if it cannot. */
export function take(tabled: Tabled, move: Move): boolean | string {
  const agent = tabled.linker.named(move.thread);
  if (!agent) return false;
  const { merging } = tabled;
  const wanted = move.choices.join();
  const matches = (): boolean => tabled.moves()[0].choices.join() === wanted;
  let result: Int32Array | string | undefined;
  tabled.merging = false;
  tabled.stepsOf(
    agent,
    {
      step: () => matches() && (result = tabled.save()),
      fault: (_, __, fault, { stack }) => matches() && (result = faultKey(fault, stack)),
    },
    move.thread === END ? 1 : undefined,
  );
  tabled.merging = merging;
  if (!(result instanceof Int32Array)) return result ?? false;
  tabled.restore(result);
  return true;
}

/** Runs a schedule from the start, with the result of its last move. */
export function follow(tabled: Tabled, schedule: readonly Move[]): boolean | string {
  tabled.restore(tabled.initial);
  let result: boolean | string = true;
  for (const move of schedule) {
    if (result !== true || (move.thread === END && !tabled.isSettled())) return false;
    result = take(tabled, move);
  }
  return result;
}

/** Gives a test of whether the current state shows a race or a hang like the finding's. */
function stateGoal(tabled: Tabled, finding: Finding): () => boolean {
  if (finding.ending === 'race')
    return () => racesIn(tabled).some(({ key }) => key === finding.key);
  follow(tabled, finding.schedule);
  const siteOf = (agent: Agent): string => {
    const { site } = tabled.placeOf(agent)!.stack;
    return finding.kind === 'deadlock' ? holdUp(tabled, agent) : `${site?.file}:${site?.line}`;
  };
  const wanted = finding.threads.map((id) => siteOf(tabled.linker.named(id)!));
  const mayBeCaught = (agent: Agent): boolean =>
    tabled.unfinished(agent) && (finding.kind === 'livelock' || !canMove(tabled, agent));
  let trials = MAX_HANG_TRIALS;
  return () => {
    const sites = tabled.linker.agents.filter(mayBeCaught).map(siteOf);
    if (!wanted.every((site) => sites.includes(site)) || trials-- <= 0) return false;
    const hang = hangFrom(tabled, MAX_HANG_STATES);
    return hang !== undefined && hangKey(tabled, hang) === finding.key;
  };
}

function canMove(tabled: Tabled, agent: Agent): boolean {
  let moves = false;
  const step = (): boolean => (moves = true);
  tabled.stepsOf(agent, { step, fault: step });
  return moves;
}

function breadthFirst(tabled: Tabled, finding: Finding, limit: number): Move[] | undefined {
  const goal = finding.ending === 'fault' ? undefined : stateGoal(tabled, finding);
  const store = new StateStore(tabled);
  tabled.restore(tabled.initial);
  for (let state = store.add(0); state < store.size && store.size < limit; state++) {
    store.load(state);
    let last: Move[] | undefined = goal?.() ? [] : undefined;
    const sink: Sink = {
      step: (_, flags) => !(flags & Flag.Beyond) && store.add(state),
      fault: (_, __, fault, { stack }) =>
        faultKey(fault, stack) === finding.key && (last ??= tabled.moves()),
    };
    tabled.expand(sink);
    if (finding.threads[0] === END && isComplete(tabled)) tabled.conclude({ ...sink, step() {} });
    if (last) return [...scheduleTo(tabled, store, state), ...last];
  }
  return undefined;
}

function burstsOf(schedule: readonly Move[]): Move[][] {
  const bursts: Move[][] = [];
  for (const move of schedule) {
    if (bursts.at(-1)?.[0].thread === move.thread) bursts.at(-1)!.push(move);
    else bursts.push([move]);
  }
  return bursts;
}

/** Schedules with a burst of one thread's moves left out, or joined to that thread's next. */
function* simpler(schedule: readonly Move[]): Generator<Move[]> {
  const bursts = burstsOf(schedule);
  for (let at = 0; at < bursts.length; at++) {
    const { thread } = bursts[at][0];
    const [before, after] = [bursts.slice(0, at), bursts.slice(at + 1)];
    yield [...before, ...after.filter((burst) => burst[0].thread !== thread)].flat();
    const next = after.findIndex((burst) => burst[0].thread === thread);
    if (next < 0) continue;
    const [between, rest] = [after.slice(0, next), after.slice(next + 1)];
    yield [...before, ...after].flat();
    yield [...before, bursts[at], after[next], ...between, ...rest].flat();
    yield [...before, ...between, bursts[at], after[next], ...rest].flat();
  }
}

function tidy(tabled: Tabled, finding: Finding, from: readonly Move[]): readonly Move[] {
  const goal = finding.ending === 'fault' ? undefined : stateGoal(tabled, finding);
  const shows = (schedule: Move[]): boolean => {
    if (goal) return follow(tabled, schedule) === true && goal();
    const last = schedule.at(-1);
    if (!last || follow(tabled, schedule.slice(0, -1)) !== true) return false;
    return (last.thread !== END || isComplete(tabled)) && take(tabled, last) === finding.key;
  };
  let best = from;
  for (let budget = MAX_TIDY_MOVES, improved = true; improved;) {
    improved = false;
    for (const candidate of simpler(best)) {
      if ((budget -= candidate.length) < 0) return best;
      if (!(improved = shows(candidate))) continue;
      best = candidate;
      break;
    }
  }
  return best;
}

export function shorten(tabled: Tabled, finding: Finding, limit = MAX_STATES): Finding {
  if (finding.ending === 'suspect' || finding.schedule.length === 0) return finding;
  tabled.linker.contention.frozen = true;
  const shortest = {
    ...finding,
    schedule: breadthFirst(tabled, finding, limit) ?? finding.schedule,
  };
  const schedule = tidy(tabled, finding, shortest.schedule);
  if (finding.ending !== 'race') return { ...finding, schedule };
  // The same two lines may now be reached by other threads, such as another CPU's softirq.
  follow(tabled, schedule);
  return { ...finding, schedule, ...racesIn(tabled).find(({ key }) => key === finding.key) };
}
