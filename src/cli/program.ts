import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { addChartsCommand } from './charts-command.js';
import { addCheckCommand } from './check-command.js';
import { messageOf } from './errors.js';
import { EXIT, printError } from './output.js';
import { addRunCommands } from './run-command.js';
import { addViewCommand } from './view-command.js';

const program = new Command('bottomhalf')
  .description('Explores every interleaving of the deferred work of a Linux or Windows driver.')
  .version(manifest.version)
  .addHelpText(
    'after',
    '\nExit status: 0 verified, 1 violation, 2 bad input or usage, 3 inconclusive.',
  )
  .exitOverride();
addCheckCommand(program);
addRunCommands(program);
addViewCommand(program);
addChartsCommand(program);

// A reader such as `head` may stop reading; the verdict is still the exit status.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.error;
  else printError(messageOf(error));
}
