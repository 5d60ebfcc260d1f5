/**
 * The machine that the modular search runs on. Every task, and every object with a handler, has
 * CPUs dedicated to it, so that unrelated ones share no state. It can do all that the real machine
 * can, and more. Where that would not be so, the model calls `needsRealCpus`.
 */
import { MAX_CPUS } from './config.js';
import { isNamed } from './errors.js';
import { procedure, type Steps } from './procedure.js';
import type { Context, Program } from './program.js';
import { pause, refuse, send } from './steps.js';
import { memo, range } from './values.js';

/** Ends the modular search. The search on the real machine then goes on. */
export class NeedsRealCpus extends Error {
  override readonly name = 'NeedsRealCpus';
  static override [Symbol.hasInstance] = isNamed('NeedsRealCpus');
}

export function needsRealCpus({ config }: Context, why: string): void {
  if (config.dedicated) throw new NeedsRealCpus(why);
}

const owners = new WeakMap<Program, Map<string, number>>();

/** As many CPUs as the real machine has, for this thread or actor alone. */
export function cpusOf({ program, config }: Context, owner: string): number[] {
  if (!owners.has(program)) owners.set(program, new Map());
  const known = owners.get(program)!;
  const first = memo(known, owner, () => MAX_CPUS * (known.size + 1));
  return range(config.cpus).map((cpu) => first + cpu);
}

const endOf = (task: string): string => `variable:the end of ${task}`;

/** A declared task holds off the unmapping through this, since all of them would share a count. */
export const endTask = ({ self }: Context): Steps =>
  send(endOf(self.id), { type: 'SET', value: true });

/** Waits for the `endTask` of each declared task. */
export const joinTasks = procedure('unload', function* ({ program }) {
  for (const { name } of program.tasks) {
    yield* pause();
    if (!(yield* send<boolean | null>(endOf(name), { type: 'GET' }))) yield* refuse();
  }
});
