/** The thread that loads and searches files, one at a time, for `supervisor.ts`. */
import { parentPort } from 'node:worker_threads';
import { loadSearch } from './precompiled.js';
import type { Assignment } from './supervisor.js';

/** What a scenario has printed must reach the terminal before its verdict does. */
const flushed = (stream: NodeJS.WriteStream): Promise<unknown> | undefined =>
  stream.writableLength > 0 ? new Promise((done) => stream.write('', done)) : undefined;

const { search } = loadSearch();
const port = parentPort!;
port.on('message', async (assignment: Assignment) => {
  // If a module awaits what never comes, the thread ends and the supervisor says so.
  port.unref();
  const answer = await search.answer(assignment);
  port.ref();
  await Promise.all([process.stdout, process.stderr].map(flushed));
  port.postMessage(answer);
});
