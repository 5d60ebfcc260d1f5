/** Turns a live run into what a token of format 2 holds. */
import { END } from '../../engine/world.js';
import type { Diagnosis } from '../../runtime/diagnosis.js';
import type { LiveRun } from '../../runtime/live-run.js';
import type { Format2, Leg, Mark } from './recording.js';
import {
  chosenHash,
  fingerprintOf,
  isDeed,
  nameHash,
  placeOf,
  plainHash,
  sourceOf,
  type Deed,
} from './story.js';

/** The deeds of each move of the schedule. */
function deedsByMove({ events, schedule }: LiveRun): Deed[][] {
  const byStep: Deed[][] = [[], ...schedule.map(() => [])];
  let step = 0;
  for (const event of events) {
    if (event.type === 'step') step = event.index;
    if (isDeed(event)) byStep[step].push(event);
  }
  return byStep.slice(1);
}

/** Marks each handler's start, what came of each choice, and the last deed of each thread's turn. */
function legsOf(run: LiveRun, numberOf: (thread: string) => number): Leg[] {
  const legs: { thread: number; length: number; choices: readonly number[]; marks: Mark[] }[] = [];
  /** The threads that have made a choice, which has yet to show. */
  const choosers = new Set<string>();
  /** How often each hash has come up in this turn. */
  const seen = new Map<number, number>();
  const markOf = (deed: number): Mark => ({ deed, times: seen.get(deed)! });
  let unmarked: Deed | undefined;
  for (const [at, deeds] of deedsByMove(run).entries()) {
    const { thread, choices } = run.schedule[at];
    const last = legs.at(-1);
    if (last?.thread === numberOf(thread) && choices.length + last.marks.length === 0)
      last.length++;
    else legs.push({ thread: numberOf(thread), length: 1, choices, marks: [] });
    const { marks } = legs.at(-1)!;

    if (choices.length > 0) choosers.add(thread);
    const telling =
      deeds.find(({ type }) => type === 'enter') ??
      deeds.find(({ type }) => type === 'return' && choosers.has(thread));
    for (const deed of deeds) {
      for (const hash of new Set([plainHash(deed), chosenHash(deed)]))
        seen.set(hash, (seen.get(hash) ?? 0) + 1);
      unmarked = deed === telling ? undefined : deed;
      if (deed === telling)
        marks.push(markOf(choosers.delete(thread) ? chosenHash(deed) : plainHash(deed)));
    }
    if (run.schedule[at + 1]?.thread === thread) continue;
    if (unmarked) marks.push(markOf(plainHash(unmarked)));
    unmarked = undefined;
    seen.clear();
  }
  return legs;
}

/** Where a run's violation happens, as a hash. */
export function placeIn(run: LiveRun, { violation, standings }: Diagnosis): number {
  const culprits = standings.length > 0 ? standings : run.schedule.slice(-1);
  const ids = culprits.map(({ thread }) => thread);
  return placeOf(run.events.filter(isDeed), ids, violation);
}

export function record(run: LiveRun, ending: Format2['ending'], diagnosis?: Diagnosis): Format2 {
  const ids = [END, ...run.threads.keys()];
  const racers = ending === 'race' ? diagnosis!.standings : [];
  return {
    format: 2,
    config: run.world.config,
    ending,
    kind: diagnosis?.violation.kind,
    place: diagnosis ? placeIn(run, diagnosis) : 0,
    source: sourceOf(run.world.scenario),
    fingerprint: fingerprintOf(run.events.filter(isDeed)),
    threads: racers.map(({ thread }) => ids.indexOf(thread)),
    names: new Map(ids.map((id, number) => [number, nameHash(id)])),
    legs: legsOf(run, (thread) => ids.indexOf(thread)),
  };
}
