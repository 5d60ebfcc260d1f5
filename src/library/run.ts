import type { Ending } from '../explore/finding.js';
import type { RunResult } from '../report/results.js';
import type { Inspect } from '../runtime/actors.js';
import { explainRace, type Diagnosis } from '../runtime/diagnosis.js';
import { LiveRun } from '../runtime/live-run.js';
import { naturalScheduler } from '../runtime/natural.js';
import { configure, type ModelOptions } from '../engine/config.js';
import { refuseUnknownOptions } from '../engine/options.js';
import type { Scenario } from '../engine/program.js';
import { World, type Move, type WorldOptions } from '../engine/world.js';
import { diagnose, resultOf, wrapUp } from './playback.js';

export interface LiveOptions extends ModelOptions, WorldOptions {
  /** An XState inspection observer, such as `createBrowserInspector().inspect`. */
  readonly inspect?: Inspect;
  /** Called with the live run before its first move, to subscribe to `events$`. */
  readonly onStart?: (run: LiveRun) => void;
}

const MAX_MOVES = 20_000;
const MAX_HANG_STATES = 20_000;

/** Starts a scenario on live actors, to be stepped by hand. */
export function start(scenario: Scenario, options: LiveOptions = {}): LiveRun {
  refuseUnknownOptions('start', options);
  const live = new LiveRun(
    new World(scenario, configure(scenario, options, true), options),
    options.inspect,
  );
  options.onStart?.(live);
  return live;
}

/** Runs one natural schedule: time passes only when every CPU is idle. */
export function run(scenario: Scenario, options: LiveOptions = {}): RunResult {
  refuseUnknownOptions('run', options);
  const live = start(scenario, options);
  return play(live, naturalScheduler(live));
}

/** Takes the moves that `next` gives, until there are none or one is a violation. */
export function play(live: LiveRun, next: () => Move | undefined): RunResult {
  const seesRaces = !live.world.allows({ kind: 'data-race' });
  let diagnosis: Diagnosis | undefined;
  for (let move = next(); move && !diagnosis && live.schedule.length < MAX_MOVES; move = next()) {
    live.force(move);
    if (seesRaces && !live.over) diagnosis = explainRace(live);
  }
  const ending: Ending = diagnosis ? 'race' : live.violation ? 'fault' : 'hang';
  diagnosis ??= diagnose(live, ending, [], MAX_HANG_STATES);
  if (diagnosis && ending === 'hang' && live.world.allows(diagnosis.violation))
    diagnosis = undefined;
  live.world.program.audit?.();
  return resultOf(live, wrapUp(live, diagnosis ? ending : 'none', diagnosis));
}
