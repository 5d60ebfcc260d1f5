import type { Command } from 'commander';
import { printable } from '../report/text.js';
import { formatOptions, number, withSharedOptions, type CheckFlags } from './options.js';
import { printAbandoned, printError, printResult } from './output.js';
import { searchAll } from './supervisor.js';

type ViewFlags = CheckFlags & { readonly out?: string };

async function viewFile(file: string, token: string | undefined, flags: ViewFlags): Promise<void> {
  const { playerOf } = await import('./player.js');
  const { record, viewerPage } = await import('./viewer-page.js');
  const { checkDestination, openPage, savePage } = await import('./page-file.js');
  if (flags.out !== undefined) checkDestination(flags.out);
  const found = token === undefined ? await searchAll([{ file, flags }], 1)[0] : undefined;
  if (typeof found === 'string') return printError(found);
  // What kept the search from answering would hold up a run as well.
  if (found && 'abandoned' in found) return printAbandoned(file, found, flags);
  const recording = record(await playerOf(file, token ?? found?.violations[0]?.replay, flags));
  // The natural run may meet a violation that an unfinished search did not.
  const runKnowsMore = recording.result.violations.length > (found?.violations.length ?? 0);
  printResult(file, found && !runKnowsMore ? found : recording.result, flags);
  const page = await viewerPage(recording, formatOptions(file, flags).command!, found);
  if (flags.out === undefined) return openPage(page);
  savePage(flags.out, page);
  console.error(`Saved the page as ${printable(flags.out)}`);
}

export function addViewCommand(program: Command): void {
  withSharedOptions(program.command('view'))
    .description('show a schedule in the browser, with live state charts')
    .argument('<file>', 'a C driver or a scenario module')
    .argument('[token]', 'from a report (default: the first violation, or else the natural run)')
    .option('--out <file.html>', 'save the page, and do not open it')
    .option('--timeout <seconds>', 'give up the search after this long', number)
    .option('--max-states <n>', 'give up the search after this many states', number)
    .action(viewFile);
}
