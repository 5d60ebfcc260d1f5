import { InvalidArgumentError, type Command } from 'commander';
import { withSharedOptions, type SharedFlags } from './options.js';
import { printResult } from './output.js';

const HOSTED_INSPECTOR = 'https://stately.ai/inspect';

interface RunFlags extends SharedFlags {
  readonly inspect?: boolean;
  readonly inspectUrl?: URL;
}

async function playFile(file: string, token: string | undefined, flags: RunFlags): Promise<void> {
  const { playerOf } = await import('./player.js');
  const play = await playerOf(file, token, flags);
  if (!flags.inspect && !flags.inspectUrl) return printResult(file, play({}), flags);
  const { showInInspector } = await import('./inspect.js');
  await showInInspector(flags.inspectUrl ?? new URL(HOSTED_INSPECTOR), (inspect) =>
    printResult(file, play({ inspect }), flags),
  );
}

function webAddress(text: string): URL {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text);
  throw new InvalidArgumentError('It must be an http or https address.');
}

const withRunOptions = (command: Command): Command =>
  withSharedOptions(command)
    .option('--inspect', `show the run in ${HOSTED_INSPECTOR}, a hosted page that is given it all`)
    .option('--inspect-url <url>', 'show the run in the inspector at this address', webAddress);

export function addRunCommands(program: Command): void {
  withRunOptions(program.command('run'))
    .description('run one natural schedule, and print the kernel log')
    .argument('<file>', 'a C driver or a scenario module')
    .action((file: string, flags: RunFlags) => playFile(file, undefined, flags));
  withRunOptions(program.command('replay'))
    .description('run a recorded schedule again')
    .argument('<file>', 'a C driver or a scenario module')
    .argument('<token>', 'from a report')
    .action(playFile);
}
