import type { RunResult } from '../report/results.js';
import { LiveRun } from '../runtime/live-run.js';
import { ClockObserved } from '../engine/clock.js';
import { configure, type Config, type ModelOptions } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import { refuseUnknownOptions } from '../engine/options.js';
import type { Scenario } from '../engine/program.js';
import { World } from '../engine/world.js';
import { resultOf, wrapUp } from './playback.js';
import { flattened } from './replay/format-2.js';
import { Matcher, type Match } from './replay/match.js';
import type { Recording } from './replay/recording.js';
import { sourceOf } from './replay/story.js';
import type { LiveOptions } from './run.js';
import { decodeToken } from './token.js';

const stale = (why: string): InputError => new InputError(`this replay token does not fit: ${why}`);
const CHANGED = 'it was made for another scenario, or this one has changed since';

function checkOptions(recorded: Config, given: ModelOptions, known: Config): void {
  const inWords = (value: unknown): string =>
    Array.isArray(value) ? value.toSorted().join() : String(value);
  const [asked, ours] = [given, known].map((options) => new Map(flattened(options)));
  for (const [name, value] of flattened(recorded)) {
    const [option, wanted] = [name.replace('bounds.', ''), asked.get(name)];
    if (!ours.has(name)) throw stale(`it needs a later bottomhalf, with the option ${option}`);
    if (wanted !== undefined && inWords(wanted) !== inWords(value))
      throw stale(
        `it was made with ${option} ${(value && inWords(value)) || 'unset'}, not ${wanted}`,
      );
  }
}

function whyNot(scenario: Scenario, recording: Recording, { harmless, obstacle }: Matcher): string {
  if (recording.format === 2 && recording.source !== 0 && recording.source === sourceOf(scenario))
    return `the driver is the same, but this version finds no such ${recording.kind ?? 'run'} in it`;
  const cause =
    recording.format === 1 ? `${CHANGED}, or this version models it otherwise` : CHANGED;
  if (harmless) return `it no longer ends in a violation; ${cause}`;
  if (obstacle) return `the run ends early, in ${obstacle}; ${cause}`;
  return `the driver does something else on the way; ${cause}`;
}

function find(scenario: Scenario, recording: Recording, options: LiveOptions): Match {
  const attempt = (config: Config): [Match | undefined, Matcher] => {
    const world = new World(scenario, configure(scenario, config, config.timed), options);
    const matcher = new Matcher(world, recording);
    try {
      return [matcher.find(), matcher];
    } catch (error) {
      if (error instanceof ClockObserved && !config.timed)
        return attempt({ ...config, timed: true });
      throw error;
    }
  };
  const { config } = recording;
  const [match, matcher] = attempt(config);
  const { obstacle } = matcher;
  if (match && (match.rank <= 1 || !obstacle)) return match;
  // A later model may have a check that the recorded run fails on its way.
  const [past] = obstacle ? attempt({ ...config, allow: [...config.allow, obstacle] }) : [];
  if (past?.rank === 0)
    return {
      ...past,
      doubt: `this version finds ${obstacle} earlier in this run, which was ignored`,
    };
  if (match) return match;
  throw stale(whyNot(scenario, recording, matcher));
}

/** Shows a run that has been found to the observers, who must see no other. */
function again({ world, schedule }: LiveRun, { inspect, onStart }: LiveOptions): LiveRun {
  const live = new LiveRun(world, inspect);
  onStart?.(live);
  for (const move of schedule) live.force(move);
  return live;
}

/** Runs a recorded schedule again. The token holds the model's options; `machines` and `properties` must be given again. */
export function replay(scenario: Scenario, token: string, options: LiveOptions = {}): RunResult {
  refuseUnknownOptions('replay', options);
  const recording = decodeToken(token);
  const { config } = recording;
  checkOptions(config, options, configure(scenario, { kernel: config.kernel }, config.timed));
  const { run, diagnosis, doubt } = find(scenario, recording, options);
  const live = options.inspect || options.onStart ? again(run, options) : run;
  const result = resultOf(live, wrapUp(live, recording.ending, diagnosis, String(token).trim()));
  return doubt ? { ...result, partialMatch: doubt } : result;
}
