/**
 * Runs searches on other threads. This one then always sees Ctrl-C and the time, whatever a search
 * is busy with, and a heap that fills up ends that search and not the process.
 */
import { Budget, INTERRUPTED, OUT_OF_MEMORY, outOfTime } from '../library/budget.js';
import type { CheckResult } from '../report/results.js';
import { messageOf } from './errors.js';
import type { CheckFlags } from './options.js';
import { progressOf, type ProgressDisplay } from './progress.js';
import { releaseThread, takeThread } from './threads.js';

export interface Job {
  readonly file: string;
  readonly flags: CheckFlags;
}

/** Each array is one number that both threads see. */
export interface Assignment extends Job {
  /** In milliseconds since 1970. */
  readonly began: number;
  /** The supervisor sets it on Ctrl-C. */
  readonly stop: Int32Array;
  /** The search keeps it up to date. */
  readonly states: Int32Array;
}

/** All that is known of a search whose thread had to be ended. */
export interface Abandoned {
  readonly abandoned: string;
  readonly states: number;
  readonly seconds: number;
}

/** A string is an error. */
export type Answer = CheckResult | Abandoned | string;

/** How long a search may take to answer once it should have stopped. */
const GRACE_SECONDS = 1.5;
const TICK_MS = 100;

const sharedNumber = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));
const now = (): number => performance.timeOrigin + performance.now();

/** Its garbage would stop the next search on that thread. */
const filledHeap = (answer: Answer): boolean =>
  typeof answer !== 'string' &&
  ('abandoned' in answer ? answer.abandoned : (answer.reason ?? '')).includes(OUT_OF_MEMORY);

function supervise(job: Job, stop: Int32Array, progress: ProgressDisplay): Promise<Answer> {
  const { timeout = Infinity } = job.flags;
  const [thread, began, states] = [takeThread(), now(), sharedNumber()];
  const seconds = (): number => (now() - began) / 1000;
  let interruptedAt = Infinity;

  return new Promise((resolve) => {
    function finish(answer: Answer, reusable = false): void {
      clearInterval(ticking);
      progress.end();
      thread.off('message', onAnswer).off('error', onError).off('exit', onExit);
      if (reusable) releaseThread(thread);
      else void thread.terminate();
      resolve(answer);
    }
    const abandon = (abandoned: string): void =>
      finish({ abandoned, states: Atomics.load(states, 0), seconds: seconds() });
    const onAnswer = (answer: Answer): void => finish(answer, !filledHeap(answer));
    const onError = (error: NodeJS.ErrnoException): void =>
      error.code === 'ERR_WORKER_OUT_OF_MEMORY'
        ? abandon(OUT_OF_MEMORY)
        : finish(messageOf(error, job.file));
    const onExit = (): void =>
      finish(`${job.file}: a module called process.exit(), or awaits what never comes`);

    const ticking = setInterval(() => {
      if (Atomics.load(stop, 0)) interruptedAt = Math.min(interruptedAt, seconds());
      if (seconds() > interruptedAt + GRACE_SECONDS) abandon(INTERRUPTED);
      else if (seconds() > timeout + GRACE_SECONDS) abandon(outOfTime(timeout));
      else progress.show(Atomics.load(states, 0), seconds());
    }, TICK_MS);
    thread.on('message', onAnswer).on('error', onError).on('exit', onExit);
    thread.postMessage({ ...job, began, stop, states } satisfies Assignment);
  });
}

/** Begins the jobs in their order, that many at a time. After Ctrl-C, none is begun. */
export function searchAll(jobs: readonly Job[], threads: number): Promise<Answer>[] {
  // Bad limits are refused before anything is timed by them.
  for (const { flags } of jobs) new Budget(flags);
  const stop = sharedNumber();
  const interrupt = (): void => void Atomics.store(stop, 0, 1);
  // With no listener left, a second Ctrl-C ends the process.
  process.once('SIGINT', interrupt);

  const waiting: [Job, (answer: Answer) => void][] = [];
  const answers = jobs.map((job) => new Promise<Answer>((give) => waiting.push([job, give])));
  async function work(): Promise<void> {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [job, give] = next;
      if (Atomics.load(stop, 0)) give({ abandoned: INTERRUPTED, states: 0, seconds: 0 });
      else give(await supervise(job, stop, progressOf(job.file, threads === 1)));
    }
  }
  void Promise.all(Array.from({ length: threads }, work)).then(() =>
    process.off('SIGINT', interrupt),
  );
  return answers;
}
