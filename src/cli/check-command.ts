import type { Command } from 'commander';
import { DEFAULT_RUNS } from '../library/strategy.js';
import { wholeNumber } from '../engine/config.js';
import type { CheckFlags } from './check-file.js';
import { number, withSharedOptions } from './options.js';
import { messageOf, printError, printResult } from './output.js';
import { combine, parseShard, plan, type Shard } from './spread.js';
import work, { type Answer, type Job } from './worker.js';

type Flags = CheckFlags & { readonly jobs?: number; readonly shard?: Shard };

const MAX_JOBS = 256;

function print(file: string, answers: readonly Answer[], flags: Flags): void {
  const error = answers.find((answer) => typeof answer === 'string');
  if (error !== undefined) return printError(error);
  printResult(
    file,
    combine(
      answers.filter((answer) => typeof answer !== 'string'),
      flags.all,
    ),
    flags,
  );
}

async function checkFiles(files: string[], flags: Flags): Promise<void> {
  const jobs = wholeNumber('jobs', flags.jobs ?? 1, 1, MAX_JOBS);
  const planned = plan(files, flags, flags.shard ?? { index: 0, count: 1 }, jobs);
  if (planned.length === 0) return console.error('bottomhalf: this shard has no files to check');
  const interrupted = new Int32Array(new SharedArrayBuffer(4));
  process.once('SIGINT', () => Atomics.store(interrupted, 0, 1));
  const answersTo = (
    run: (job: Job) => Promise<Answer>,
    file: string,
    parts: Flags[],
  ): Promise<Answer[]> => Promise.all(parts.map((part) => run({ file, flags: part, interrupted })));
  if (jobs === 1) {
    for (const [file, parts] of planned) print(file, await answersTo(work, file, parts), flags);
    return;
  }
  const { Piscina } = await import('piscina');
  const filename = new URL('worker.js', import.meta.url).href;
  const pool = new Piscina<Job, Answer>({
    filename,
    minThreads: 0,
    maxThreads: jobs,
    idleTimeout: 1000,
  });
  const onPool = (job: Job): Promise<Answer> =>
    pool.run(job).catch((error) => messageOf(error, job.file));
  const pending = planned.map(([file, parts]) => [file, answersTo(onPool, file, parts)] as const);
  for (const [file, answers] of pending) print(file, await answers, flags);
  await pool.destroy();
}

export function addCheckCommand(program: Command): void {
  withSharedOptions(program.command('check'))
    .description('explore every interleaving, and show the shortest race')
    .argument('<file...>', 'C drivers or scenario modules')
    .option('--all', 'report each distinct violation, not only the first')
    .option('--outcomes', 'list every distinct log of a completed run')
    .option('--timeout <seconds>', 'give up after this long', number)
    .option('--max-states <n>', 'give up after this many states', number)
    .option('--strategy <name>', 'exhaustive, or random or pct to sample (default: exhaustive)')
    .option('--seed <n>', 'decide which schedules are sampled (default: 1)', number)
    .option('--runs <n>', `how many schedules to sample (default: ${DEFAULT_RUNS})`, number)
    .option('--preemptions <n>', 'try only schedules with at most this many', number)
    .option('--jobs <n>', 'spread files, or sampled runs, over this many threads', number)
    .option('--shard <i/n>', 'do only the i-th of n shares of that work', parseShard)
    .option('--no-reduction', 'explore every step apart: slower, with the same verdict')
    .action(checkFiles);
}
