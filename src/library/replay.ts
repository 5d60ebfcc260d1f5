import type { RunResult } from '../report/results.js';
import { LiveRun } from '../runtime/live-run.js';
import { ClockObserved } from '../engine/clock.js';
import { configure, type Config, type ModelOptions } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import type { Scenario } from '../engine/program.js';
import { END, World } from '../engine/world.js';
import { diagnose, fingerprintOf, resultOf, wrapUp } from './playback.js';
import type { LiveOptions } from './run.js';
import { decodeToken } from './token.js';

const stale = (why: string): InputError => new InputError(`this replay token does not fit: ${why}`);
const CHANGED = 'it was made for another scenario, or this one has changed since';

function checkOptions(recorded: Config, given: ModelOptions): void {
  const { bounds, allow, ...rest } = recorded;
  const pairs = Object.entries({ ...rest, ...bounds, allow: allow.toSorted().join() });
  const asked: Record<string, unknown> = {
    ...given,
    ...given.bounds,
    allow: given.allow?.toSorted().join(),
  };
  for (const [name, value] of pairs)
    if (asked[name] !== undefined && asked[name] !== value)
      throw stale(`it was made with ${name} ${value || 'unset'}, not ${asked[name]}`);
}

/** Runs a recorded schedule again. The token holds the model's options; `machines` and `properties` must be given again. */
export function replay(scenario: Scenario, token: string, options: LiveOptions = {}): RunResult {
  const { config, ending, threads, moves, fingerprint } = decodeToken(token);
  checkOptions(config, options);
  const live = new LiveRun(
    new World(scenario, configure(scenario, config, config.timed), options),
    options.inspect,
  );
  options.onStart?.(live);
  const idOf = (thread: number): string => [END, ...live.threads.keys()][thread];
  try {
    for (const [index, { thread, choices }] of moves.entries())
      if (!live.force({ thread: idOf(thread), choices }))
        throw stale(`step ${index + 1} cannot happen; ${CHANGED}`);
    const diagnosis = ending === 'none' ? undefined : diagnose(live, ending, threads.map(idOf));
    if (ending !== 'none' && !diagnosis)
      throw stale(`it no longer ends in a violation; ${CHANGED}`);
    const played = wrapUp(live, ending, diagnosis);
    if (fingerprintOf(live) !== fingerprint)
      throw stale(`the driver does something else on the way; ${CHANGED}`);
    return resultOf(live, played);
  } catch (error) {
    throw error instanceof ClockObserved ? stale(CHANGED) : error;
  }
}
