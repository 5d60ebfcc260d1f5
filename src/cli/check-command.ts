import type { Command } from 'commander';
import { wholeNumber } from '../engine/config.js';
import type { CheckResult } from '../report/results.js';
import { number, withSharedOptions, type CheckFlags } from './options.js';
import { printAbandoned, printError, printResult } from './output.js';
import { combine, parseShard, plan, type Shard } from './spread.js';
import { searchAll, type Abandoned, type Answer } from './supervisor.js';

type Flags = CheckFlags & { readonly jobs?: number; readonly shard?: Shard };

const MAX_JOBS = 256;

/** `answers` are those of the parts that a file was checked in. */
function print(file: string, answers: readonly Answer[], flags: Flags): void {
  const results: CheckResult[] = [];
  for (const answer of answers) {
    if (typeof answer === 'string') return printError(answer);
    if ('verdict' in answer) results.push(answer);
  }
  if (results.length > 0) printResult(file, combine(results, flags.all), flags);
  else printAbandoned(file, answers[0] as Abandoned, flags);
}

async function checkFiles(files: string[], flags: Flags): Promise<void> {
  const threads = wholeNumber('jobs', flags.jobs ?? 1, 1, MAX_JOBS);
  const planned = plan(files, flags, flags.shard ?? { index: 0, count: 1 }, threads);
  if (planned.length === 0) return console.error('bottomhalf: this shard has no files to check');
  const jobs = planned.flatMap(([file, parts]) => parts.map((part) => ({ file, flags: part })));
  const answers = searchAll(jobs, threads);
  for (const [file, parts] of planned)
    print(file, await Promise.all(answers.splice(0, parts.length)), flags);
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
    .option('--runs <n>', 'how many schedules to sample (default: 10000)', number)
    .option('--preemptions <n>', 'try only schedules with at most this many', number)
    .option('--jobs <n>', 'spread files, or sampled runs, over this many threads', number)
    .option('--shard <i/n>', 'do only the i-th of n shares of that work', parseShard)
    .option('--no-reduction', 'explore every step apart: slower, with the same verdict')
    .action(checkFiles);
}
