/** Compiles the user processes that call into a driver. */
import { InputError } from '../../engine/errors.js';
import type { CFunction } from '../ir.js';
import type { Preprocessor } from '../syntax/preprocessor.js';
import { entryPoint } from './entry-point.js';
import type { Unit } from './unit.js';

/** What a dialect knows of a driver when it decides on the processes. */
export interface Surface {
  /** What `--user` said, once for each process. */
  readonly scripts: readonly string[];
  readonly hasDevice: boolean;
  /** The names that the driver spells, with a dot before a member. */
  readonly mentioned: ReadonlySet<string>;
  /** The routines of the API that the driver can reach. */
  readonly called: ReadonlySet<string>;
}

export interface Process {
  /** Its thread's name. The default is `user`, `user2`... by its place in the list. */
  readonly name?: string;
  /** C, which sees the driver's macros and names, besides the library. */
  readonly statements: string;
  /** The `--user` that it was made from, for errors to quote. */
  readonly script?: string;
  /** It exists only with `--thorough`. */
  readonly thorough?: boolean;
}

export interface CompiledProcess {
  readonly name: string;
  readonly body: CFunction;
  readonly thorough: boolean;
}

function compile(
  unit: Unit,
  preprocessor: Preprocessor,
  { statements, script }: Process,
  index: number,
): CFunction {
  const name = `__user_process_${index}`;
  try {
    unit.addDriver(preprocessor.run(`void ${name}(void) { ${statements} }`));
    const body = entryPoint(unit, [name]);
    unit.complete();
    const [unknown] = unit.refusals.keys();
    if (unknown || !body) throw new InputError(`${unknown} is not defined`);
    return body;
  } catch (error) {
    if (!(error instanceof InputError) || script === undefined) throw error;
    throw new InputError(`--user ${JSON.stringify(script)}: ${error.message}`);
  }
}

export function compileProcesses(
  unit: Unit,
  preprocessor: Preprocessor,
  scripts: readonly string[],
  hasDevice: boolean,
): CompiledProcess[] {
  const { mentioned, called } = unit;
  return unit.dialect
    .processes({ scripts, hasDevice, mentioned, called })
    .map((process, index) => ({
      name: process.name ?? (index === 0 ? 'user' : `user${index + 1}`),
      body: compile(unit, preprocessor, process, index),
      thorough: process.thorough ?? false,
    }));
}
