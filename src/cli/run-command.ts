import { InvalidArgumentError, type Command } from 'commander';
import { load } from '../library/load.js';
import { replay } from '../library/replay.js';
import { run, type LiveOptions } from '../library/run.js';
import { decodeToken } from '../library/token.js';
import type { RunResult } from '../report/results.js';
import { libraryOptions, withSharedOptions, type SharedFlags } from './options.js';
import { printResult } from './output.js';

const HOSTED_INSPECTOR = 'https://stately.ai/inspect';

interface RunFlags extends SharedFlags {
  readonly inspect?: boolean;
  readonly inspectUrl?: URL;
}

export type Play = (watching: Pick<LiveOptions, 'inspect' | 'onStart'>) => RunResult;

/** Loads a file. Gives what replays the token on it, or else runs its natural schedule. */
export async function playerOf(
  file: string,
  token: string | undefined,
  flags: SharedFlags,
): Promise<Play> {
  const kernel = token === undefined ? undefined : decodeToken(token).config.kernel;
  const scenario = await load(file, { ...libraryOptions(flags), kernel: flags.kernel ?? kernel });
  return ({ inspect, onStart }) => {
    const options = { ...libraryOptions(flags), inspect, onStart };
    return token === undefined ? run(scenario, options) : replay(scenario, token, options);
  };
}

async function playFile(file: string, token: string | undefined, flags: RunFlags): Promise<void> {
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
