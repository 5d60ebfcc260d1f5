/** The options that several commands share. */
import { InvalidArgumentError, type Command } from 'commander';
import type { CheckOptions } from '../library/check.js';
import type { LoadOptions } from '../library/load.js';
import type { FormatOptions } from '../report/format.js';
import { DEFAULT_BOUNDS, type Bounds, type ModelOptions } from '../engine/config.js';

export interface SharedFlags extends ModelOptions, Omit<LoadOptions, 'kernel' | 'primitives'> {
  readonly plugin?: string[];
  readonly bound?: Partial<Bounds>;
  readonly json?: boolean;
  readonly verbose?: boolean;
}

export type CheckFlags = SharedFlags & Omit<CheckOptions, 'machines' | 'properties'>;

export function number(text: string): number {
  if (!/^\d+(\.\d+)?(e\d+)?$/.test(text)) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function bound(text: string, earlier: Partial<Bounds> = {}): Partial<Bounds> {
  const [, name, value] = /^(\w+)=(.*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as NAME=NUMBER.');
  return { ...earlier, [name]: number(value) };
}

export const withPlugins = (command: Command): Command =>
  command.option('--plugin <file>', 'load primitives, machine variants and properties', collect);

export function withSharedOptions(command: Command): Command {
  const defaults = Object.entries(DEFAULT_BOUNDS).map(([name, value]) => `${name}=${value}`);
  return withPlugins(command)
    .option('--kernel <name>', '2.6.31, 6.12 or windows (default: inferred)')
    .option('--cpus <n>', 'the number of CPUs (default: 2)', number)
    .option('--preempt <model>', 'none, voluntary or full (default: full)')
    .option('--bound <name=n>', `change a bound (default: ${defaults.join(', ')})`, bound)
    .option('--allow <kind>', 'ignore a kind of violation', collect)
    .option('--fail-alloc', 'let allocations fail')
    .option('--signals', 'let signals reach user processes')
    .option('--thorough', 'those two, and whatever else is costly or noisy to try')
    .option('--param <name=value>', 'set a module parameter (C)', collect)
    .option('-D, --define <name[=value]>', 'define a macro (C)', collect)
    .option('-I, --include <folder>', 'look for headers there (C)', collect)
    .option('--stub <name>', 'take a function as harmless (C)', collect)
    .option('--user <calls>', "what one process does, such as 'ioctl SET 1; read' (C)", collect)
    .option('--verbose', "show the kernel's inner steps")
    .option('--json', 'print the result as one line of JSON');
}

export function formatOptions(file: string, flags: SharedFlags): FormatOptions {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && TERM !== 'dumb';
  const repeated = (flag: string, values: string[] = []): string[] =>
    values.flatMap((value) => [flag, value]);
  const command = [
    file.startsWith('-') ? `./${file}` : file,
    ...repeated('--plugin', flags.plugin),
    ...repeated('-D', flags.define),
    ...repeated('-I', flags.include),
    ...repeated('--param', flags.param),
    ...repeated('--stub', flags.stub),
    ...repeated('--user', flags.user),
  ];
  return { color: wanted && !NO_COLOR, verbose: flags.verbose, command };
}
