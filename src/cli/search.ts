/** Loads and searches one file. The build makes this one script, for `precompiled.ts`. */
import { Stopped } from '../library/budget.js';
import { checking } from '../library/check.js';
import type { CheckResult } from '../report/results.js';
import { messageOf } from './errors.js';
import { loadInput } from './input.js';
import type { Answer, Assignment } from './supervisor.js';

const secondsSince = (began: number): number =>
  (performance.timeOrigin + performance.now() - began) / 1000;

async function checkFile({ file, flags, began, stop, states }: Assignment): Promise<CheckResult> {
  const { scenario, options } = await loadInput(file, flags);
  const search = checking(scenario, {
    ...options,
    spent: secondsSince(began),
    interrupted: () => Atomics.load(stop, 0) !== 0,
  });
  for (let step = search.next(); ; step = search.next()) {
    if (step.done) return step.value;
    Atomics.store(states, 0, step.value.states);
  }
}

/** A budget can run out while the search is still being set up. */
const answerTo = (error: unknown, { file, began }: Assignment): Answer =>
  error instanceof Stopped
    ? { abandoned: error.message, states: 0, seconds: secondsSince(began) }
    : messageOf(error, file);

export const answer = (assignment: Assignment): Promise<Answer> =>
  checkFile(assignment).catch((error) => answerTo(error, assignment));
