/** The thread that loads and searches files, one at a time, for `supervisor.ts`. */
import { parentPort } from 'node:worker_threads';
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

/** What a scenario has printed must reach the terminal before its verdict does. */
const flushed = (stream: NodeJS.WriteStream): Promise<unknown> | undefined =>
  stream.writableLength > 0 ? new Promise((done) => stream.write('', done)) : undefined;

/** A budget can run out while the search is still being set up. */
const answerTo = (error: unknown, { file, began }: Assignment): Answer =>
  error instanceof Stopped
    ? { abandoned: error.message, states: 0, seconds: secondsSince(began) }
    : messageOf(error, file);

const port = parentPort!;
port.on('message', async (assignment: Assignment) => {
  // If a module awaits what never comes, the thread ends and the supervisor says so.
  port.unref();
  const answer = await checkFile(assignment).catch((error) => answerTo(error, assignment));
  port.ref();
  await Promise.all([process.stdout, process.stderr].map(flushed));
  port.postMessage(answer);
});
