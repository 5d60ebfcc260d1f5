/** A misspelt option would be ignored, and the verdict would answer another question. */
import { InputError, type Site } from './errors.js';

/** Each function accepts the others' options too, so that one object can serve them all. */
const OPTIONS = {
  model: ['kernel', 'cpus', 'preempt', 'bounds', 'allow', 'failAlloc', 'signals', 'thorough'],
  world: ['outcomes', 'machines', 'properties', 'inspect', 'onStart'],
  search: ['all', 'reduction', 'timeout', 'maxStates', 'strategy', 'seed', 'runs', 'preemptions'],
  load: ['define', 'include', 'param', 'stub', 'user', 'primitives'],
  format: ['color', 'verbose', 'command'],
  arbitraries: ['maxTasks', 'maxCalls', 'racy', 'endless', 'maxSwitches', 'maxSteps'],
  internal: ['symmetryFrom', 'modularFrom', 'broadFrom', 'share', 'interrupted', 'spent'],
} as const;

type OptionName = (typeof OPTIONS)[keyof typeof OPTIONS][number];

const ALL: readonly string[] = Object.values(OPTIONS).flat();
const PUBLIC = ALL.filter((name) => !(OPTIONS.internal as readonly string[]).includes(name));
const LISTS: readonly string[] = ['allow', 'properties', 'command', ...OPTIONS.load];

/** How many letters must be added, dropped, changed or swapped with their neighbour. */
function distance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let line = 0; line < from.length; line++) {
    const [above, row] = [rows[line], [line + 1]];
    for (let at = 0; at < to.length; at++) {
      const isSwap = from[line] === to[at - 1] && from[line - 1] === to[at];
      const changed = isSwap
        ? rows[line - 1][at - 1] + 1
        : above[at] + Number(from[line] !== to[at]);
      row.push(Math.min(row[at] + 1, above[at + 1] + 1, changed));
    }
    rows.push(row);
  }
  return rows[from.length][to.length];
}

/** The known name that was most likely meant. Case is ignored, and a shared beginning counts for much. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const given = name.slice(0, 100).toLowerCase();
  const scored = known.map((candidate) => {
    const other = candidate.toLowerCase();
    const begins = given.startsWith(other) || other.startsWith(given);
    return { candidate, score: distance(given, other) / (begins ? 2 : 1) };
  });
  return scored.sort((a, b) => a.score - b.score)[0]?.candidate;
}

export function unknownOption(caller: string, name: string, known: readonly string[]): string {
  const meant = nearest(name, known);
  return `${caller}() has no option ${name}${meant ? `; the nearest is ${meant}` : ''}`;
}

/** For a function whose options are all its own. */
export function refuseOtherOptions(
  caller: string,
  options: object,
  known: readonly string[],
  site?: Site,
): void {
  const other = Object.keys(options).find((name) => !known.includes(name));
  if (other !== undefined) throw new InputError(unknownOption(caller, other, known), site);
}

/**
 * Refuses an option that none of the library's functions knows. A call does not compile while its
 * type of options has a name that is missing above.
 */
export function refuseUnknownOptions<Options extends object>(
  caller: string,
  options: Options & Record<Exclude<keyof Options, OptionName>, never>,
  site?: Site,
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new InputError(`the options of ${caller}() must be an object`, site);
  for (const [name, value] of Object.entries(options)) {
    if (!ALL.includes(name)) throw new InputError(unknownOption(caller, name, PUBLIC), site);
    if (LISTS.includes(name) && value && !(typeof value === 'object' && Symbol.iterator in value))
      throw new InputError(`the option ${name} of ${caller}() must be a list`, site);
  }
}
