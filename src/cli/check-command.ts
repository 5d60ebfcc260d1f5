import type { Command } from 'commander';
import { checking, type CheckOptions, type Progress } from '../library/check.js';
import { load } from '../library/load.js';
import { DEFAULT_RUNS } from '../library/strategy.js';
import type { CheckResult } from '../report/results.js';
import { grouped } from '../report/text.js';
import { modelOptions, number, withSharedOptions, type SharedFlags } from './options.js';
import { messageOf, printError, printResult } from './output.js';

export type CheckFlags = SharedFlags & Omit<CheckOptions, 'machines' | 'properties'>;

const BREATH_SECONDS = 0.1;
const QUIET_SECONDS = 1;

function showProgress(progress?: Progress): void {
  if (!process.stderr.isTTY) return;
  const text =
    progress &&
    `${grouped(progress.states)} states, ${progress.seconds.toFixed(0)} s (Ctrl-C stops)`;
  process.stderr.write(`\r\x1b[K${text ?? ''}`);
}

/** Checks one file, pausing now and then so that a signal can be seen. */
export async function checkFile(
  file: string,
  flags: CheckFlags,
  signal: AbortSignal,
  report = showProgress,
): Promise<CheckResult> {
  const search = checking(await load(file, flags), modelOptions(flags));
  let breathed = 0;
  try {
    for (;;) {
      const step = search.next(signal.aborted ? 'the search was interrupted' : undefined);
      if (step.done) return step.value;
      if (step.value.seconds - breathed < BREATH_SECONDS) continue;
      breathed = step.value.seconds;
      if (breathed > QUIET_SECONDS) report(step.value);
      await new Promise(setImmediate);
    }
  } finally {
    if (breathed > QUIET_SECONDS) report();
  }
}

async function checkFiles(files: string[], flags: CheckFlags): Promise<void> {
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  for (const file of files) {
    try {
      printResult(file, await checkFile(file, flags, interruption.signal), flags);
    } catch (error) {
      printError(messageOf(error, file));
    }
  }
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
    .option('--no-reduction', 'explore every step apart: slower, with the same verdict')
    .action(checkFiles);
}
