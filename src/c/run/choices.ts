/** Values that the search chooses: random numbers, and the commands that a device understands. */
import { formatSite } from '../../engine/errors.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { choose, spend } from '../../engine/steps.js';
import { range, type Value } from '../../engine/values.js';
import type { Action, Host, Perform } from '../ir.js';
import { casesIn } from './cases.js';

/** Ranges up to this size are explored in full. */
const FULL_RANGE = 8;

const pick = procedure('choose', (_, options: readonly Value[]) => choose(options), UNSEEN);

const draw = procedure('random', (_, options: readonly Value[]) => choose(options), {
  entry: 'lead',
  symmetric: true,
  turn: procedure('turn', () => spend('repeats')),
  show: (_, result) => (result === undefined ? 'draws a number' : `draws ${result}`),
});

export const chooseBelow: Action = ([count]) => ({ routine: pick, args: [range(Number(count))] });

export function randomBelow(count: number, host: Host, instruction: Perform): ReturnType<Action> {
  const half = Math.floor(count / 2);
  if (count <= 1 || !host.isObserved(instruction)) return { value: half };
  if (count <= FULL_RANGE) return { routine: draw, args: [range(count)] };
  const sample = host.sample(instruction, count);
  const where = instruction.site ? ` at ${formatSite(instruction.site)}` : '';
  host.caveats.assume(`the random number below ${count}${where} is one of ${sample.join(', ')}`);
  return { routine: draw, args: [sample] };
}

/**
 * Takes the address of a function, and the index of a parameter or the name of a field. Gives one
 * of the constants that the function compares that with, or a number that is none of them.
 */
export const chooseCase: Action = ([address, subject], host) => {
  const handler = host.functionAt(address);
  if (!handler) return { routine: pick, args: [[0]] };
  const cases = casesIn(handler, subject as number | string);
  const other = range(cases.length + 1).find((value) => !cases.includes(value))!;
  // A handler that names no command may still take them apart, as with `_IOC_NR`.
  const commands =
    cases.length === 0 && typeof subject === 'number'
      ? host.sample([handler, subject], 2 ** 32)
      : [...cases, other];
  const shown = commands.map((value) => (value > 9 ? `0x${value.toString(16)}` : value)).join(', ');
  host.caveats.assume(
    `the commands that reach ${handler.name}() are ${shown}; give others with --user`,
  );
  return { routine: pick, args: [commands] };
};
