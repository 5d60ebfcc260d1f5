import { replay } from '../library/replay.js';
import { run, type LiveOptions } from '../library/run.js';
import { decodeToken } from '../library/token.js';
import type { RunResult } from '../report/results.js';
import { loadInput } from './input.js';
import type { SharedFlags } from './options.js';

export type Play = (watching: Pick<LiveOptions, 'inspect' | 'onStart'>) => RunResult;

/** Loads a file. Gives what replays the token on it, or else runs its natural schedule. */
export async function playerOf(
  file: string,
  token: string | undefined,
  flags: SharedFlags,
): Promise<Play> {
  const recorded = token === undefined ? undefined : decodeToken(token).config.kernel;
  const { scenario, options } = await loadInput(file, {
    ...flags,
    kernel: flags.kernel ?? recorded,
  });
  return (watching) =>
    token === undefined
      ? run(scenario, { ...options, ...watching })
      : replay(scenario, token, { ...options, ...watching });
}
