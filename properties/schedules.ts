/** Random schedules. One is a list of departures from the natural schedule, so fewer is simpler. */
import * as fc from 'fast-check';
import { play, start, type LiveOptions } from '../src/library/run.js';
import type { RunResult } from '../src/report/results.js';
import { naturalScheduler } from '../src/runtime/natural.js';
import { wholeNumber } from '../src/engine/config.js';
import { refuseUnknownOptions } from '../src/engine/options.js';
import type { Scenario } from '../src/engine/program.js';
import { END } from '../src/engine/world.js';

/**
 * Of the steps at which there is a choice, the one numbered `at` takes another move than the
 * natural one: the one numbered `to`, counting round. So any schedule fits any scenario.
 */
export type Schedule = readonly { readonly at: number; readonly to: number }[];

export interface ScheduleOptions {
  /** Default 6. */
  readonly maxSwitches?: number;
  /** Switches come within this many steps at which there is a choice. Default 24. */
  readonly maxSteps?: number;
}

/** Every count of alternatives up to 6 divides it, so each is as likely. */
const ALTERNATIVES = 60;

/** Schedules that shrink to fewer and earlier switches. */
export function schedules(options: ScheduleOptions = {}): fc.Arbitrary<Schedule> {
  refuseUnknownOptions('schedules', options);
  const { maxSwitches = 6, maxSteps = 24 } = options;
  return fc.array(
    fc.record({
      at: fc.nat(wholeNumber('maxSteps', maxSteps, 1, 20_000) - 1),
      to: fc.nat(ALTERNATIVES - 1),
    }),
    { maxLength: wholeNumber('maxSwitches', maxSwitches, 0, 1000), size: 'max' },
  );
}

/** Runs one schedule on live actors. */
export function runSchedule(
  scenario: Scenario,
  schedule: Schedule,
  options: LiveOptions = {},
): RunResult {
  refuseUnknownOptions('runSchedule', options);
  const live = start(scenario, options);
  const natural = naturalScheduler(live);
  let choices = 0;
  return play(live, () => {
    const usual = natural();
    const others = live
      .moves()
      .filter((move) => move !== usual && !move.beyond && move.thread !== END);
    if (others.length === 0) return usual;
    const step = choices++;
    const departure = schedule.find(({ at }) => at === step);
    return departure ? others[departure.to % others.length] : usual;
  });
}
