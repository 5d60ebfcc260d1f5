/** The thread that loads and searches files, one at a time, for `supervisor.ts`. */
import { parentPort } from 'node:worker_threads';
import { checking } from '../library/check.js';
import type { CheckResult } from '../report/results.js';
import { messageOf } from './errors.js';
import { loadInput } from './input.js';
import type { Assignment } from './supervisor.js';

async function checkFile({ file, flags, began, stop, states }: Assignment): Promise<CheckResult> {
  const { scenario, options } = await loadInput(file, flags);
  const search = checking(scenario, {
    ...options,
    spent: (performance.timeOrigin + performance.now() - began) / 1000,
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

const port = parentPort!;
port.on('message', async (assignment: Assignment) => {
  // If a module awaits what never comes, the thread ends and the supervisor says so.
  port.unref();
  const answer = await checkFile(assignment).catch((error) => messageOf(error, assignment.file));
  port.ref();
  await Promise.all([process.stdout, process.stderr].map(flushed));
  port.postMessage(answer);
});
