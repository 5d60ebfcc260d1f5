import { Option, type Command } from 'commander';
import type { ChartOptions } from '../viewer/charts/export.js';
import { KERNELS } from '../engine/config.js';
import { withPlugins } from './options.js';

async function printCharts(
  names: string[],
  flags: ChartOptions & { readonly plugin?: string[] },
): Promise<void> {
  const { exportCharts } = await import('../viewer/charts/export.js');
  const plugins = flags.plugin && (await (await import('./plugins.js')).loadPlugins(flags.plugin));
  process.stdout.write(exportCharts(names, { ...flags, ...plugins }));
}

export function addChartsCommand(program: Command): void {
  withPlugins(program.command('charts'))
    .description("print the kernel's state charts as Mermaid or as XState JSON")
    .argument('[machine...]', 'such as tasklet or linux/cpu (default: all)')
    .addOption(new Option('--kernel <name>', "only this kernel's machines").choices(KERNELS))
    .addOption(
      new Option('--format <name>', 'markdown is Mermaid with headings and tables')
        .choices(['markdown', 'mermaid', 'json'])
        .default('markdown'),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .action(printCharts);
}
