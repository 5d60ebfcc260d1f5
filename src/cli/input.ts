/** From a file and the flags to what the library takes. */
import type { Scenario } from '../engine/program.js';
import type { WorldOptions } from '../engine/world.js';
import { load } from '../library/load.js';
import type { SharedFlags } from './options.js';

/** The library has no such options, or means something else by them. */
const COMMAND_LINE_ONLY = /^(bound|json|jobs|shard|out|plugin|inspect|inspectUrl)$/;

export async function loadInput<Flags extends SharedFlags>(
  file: string,
  flags: Flags,
): Promise<{ readonly scenario: Scenario; readonly options: Flags & WorldOptions }> {
  const known = Object.entries(flags).filter(([name]) => !COMMAND_LINE_ONLY.test(name));
  const plugins = flags.plugin && (await (await import('./plugins.js')).loadPlugins(flags.plugin));
  const options = { ...(Object.fromEntries(known) as Flags), bounds: flags.bound, ...plugins };
  return { scenario: await load(file, options), options };
}
