/** Compiles the user processes that call into a driver. */
import { InputError } from '../../engine/errors.js';
import type { Integer } from '../../engine/values.js';
import type { CFunction } from '../ir.js';
import type { Preprocessor } from '../syntax/preprocessor.js';
import { entryPoint } from './entry-point.js';
import { Unmodelled } from './refusals.js';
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
  /** Its globals that nothing reaches. */
  readonly unused: ReadonlySet<string>;
  /** Its enumerators. */
  readonly constants: ReadonlyMap<string, Integer>;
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
  name: string,
): CFunction {
  try {
    unit.addDriver(preprocessor.run(`void ${name}(void) { ${statements} }`));
    const body = entryPoint(unit, [name]);
    unit.complete();
    const [unknown] = unit.refusals.keys();
    if (unknown && script === undefined) throw new Unmodelled(unit);
    if (unknown || !body) throw new InputError(`${unknown} is not defined`);
    return body;
  } catch (error) {
    if (!(error instanceof InputError) || script === undefined) throw error;
    throw new InputError(`--user ${JSON.stringify(script)}: ${error.message}`);
  }
}

/** Also adds the setting of parameters to the static initialisers. */
export function compileProcesses(
  unit: Unit,
  preprocessor: Preprocessor,
  scripts: readonly string[],
  hasDevice: boolean,
  parameters: readonly string[] = [],
): CompiledProcess[] {
  const { dialect, mentioned, called, driverScope } = unit;
  const constants = new Map<string, Integer>();
  const unused = new Set<string>();
  for (const [name, meaning] of driverScope.names) {
    if (meaning.kind === 'enumerator') constants.set(name, meaning.value);
    if (meaning.kind === 'global' && meaning.address === undefined) unused.add(name);
  }
  const surface = { scripts, hasDevice, mentioned, called, unused, constants };

  if (parameters.length > 0 && !dialect.setParameters)
    throw new InputError('--param is for Linux modules');
  const statements = dialect.setParameters?.(surface, parameters);
  if (statements) {
    const callee = compile(unit, preprocessor, { statements }, '__set_parameters');
    unit.statics.emit({
      op: 'call',
      callee,
      from: [],
      to: unit.statics.register(),
      site: undefined,
    });
  }

  return dialect.processes(surface).map((process, index) => ({
    name: process.name ?? (index === 0 ? 'user' : `user${index + 1}`),
    body: compile(unit, preprocessor, process, `__user_process_${index}`),
    thorough: process.thorough ?? false,
  }));
}
