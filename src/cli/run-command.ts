import type { Command } from 'commander';
import { load } from '../library/load.js';
import { replay } from '../library/replay.js';
import { run } from '../library/run.js';
import { decodeToken } from '../library/token.js';
import { modelOptions, withSharedOptions, type SharedFlags } from './options.js';
import { printResult } from './output.js';

async function runFile(file: string, flags: SharedFlags): Promise<void> {
  printResult(file, run(await load(file, flags), modelOptions(flags)), flags);
}

async function replayFile(file: string, token: string, flags: SharedFlags): Promise<void> {
  const scenario = await load(file, {
    ...flags,
    kernel: flags.kernel ?? decodeToken(token).config.kernel,
  });
  printResult(file, replay(scenario, token, modelOptions(flags)), flags);
}

export function addRunCommands(program: Command): void {
  withSharedOptions(program.command('run'))
    .description('run one natural schedule, and print the kernel log')
    .argument('<file>', 'a C driver or a scenario module')
    .action(runFile);
  withSharedOptions(program.command('replay'))
    .description('run a recorded schedule again')
    .argument('<file>', 'a C driver or a scenario module')
    .argument('<token>', 'from a report')
    .action(replayFile);
}
