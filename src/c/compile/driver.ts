/** From the text of a driver to its compiled functions and data. */
import { InputError } from '../../engine/errors.js';
import type { Dialect } from '../dialect.js';
import { constant, type CFunction } from '../ir.js';
import type { Driver } from '../run/program.js';
import type { Parse } from '../syntax/parser.js';
import { Preprocessor } from '../syntax/preprocessor.js';
import { VOID } from '../types.js';
import type { Global } from './context.js';
import { entryPoint } from './entry-point.js';
import { pruned } from './liveness.js';
import { compileProcesses } from './processes.js';
import { Unmodelled } from './refusals.js';
import { Unit } from './unit.js';

export interface CompileOptions {
  /** As for `-D`: `NAME` or `NAME=value`. */
  readonly define?: readonly string[];
  /** Folders to look for headers in. */
  readonly include?: readonly string[];
  /** Module parameters, as `NAME=VALUE`. */
  readonly param?: readonly string[];
  /** Functions that are taken to do nothing and return 0. */
  readonly stub?: readonly string[];
  /** What each user process does, such as `ioctl SET 1; read`. */
  readonly user?: readonly string[];
}

function addressInLibrary(unit: Unit, name: string): number {
  const global = unit.lookUp(unit.libraryScope, name, true) as Global;
  global.escapes = true;
  return unit.addressOfGlobal(global);
}

function staticsOf(unit: Unit): CFunction {
  unit.statics.emit({ op: 'return', from: [constant(0)] });
  const type = { kind: 'function', returns: VOID, parameters: [], variadic: false } as const;
  return { name: 'static data', type, site: undefined, ...pruned(unit.statics.finish()) };
}

function definedIn({ driverScope }: Unit): string[] {
  return [...driverScope.names]
    .filter(
      ([, meaning]) =>
        meaning.kind === 'function' && meaning.definition?.body.token.builtin === false,
    )
    .map(([name]) => name);
}

export function compileDriver(
  parse: Parse,
  dialect: Dialect,
  source: string,
  file: string,
  options: CompileOptions,
): Driver {
  const { define = [], include = [], stub = [], user = [] } = options;
  const preprocessor = new Preprocessor(
    dialect.library,
    { folders: include, isBuiltin: dialect.isBuiltinHeader },
    stub,
  );
  for (const definition of define) preprocessor.define(definition);
  const unit = new Unit(dialect, stub, parse);
  unit.addDriver(preprocessor.run(source, file));

  let [init, exit]: (CFunction | undefined)[] = [];
  unit.attempt(() => (init = entryPoint(unit, dialect.init)));
  const hooked = (what: 'exit' | 'device'): boolean =>
    !dialect.hooks || unit.mentioned.has(dialect.hooks[what]);
  if (hooked('exit')) unit.attempt(() => (exit = entryPoint(unit, dialect.exit)));
  const initArguments = (dialect.initArguments ?? []).map((name) => addressInLibrary(unit, name));
  unit.complete();

  if (unit.refusals.size > 0) throw new Unmodelled(unit);
  if (!init) throw new InputError(dialect.noInit, { file, line: 1 });

  const hasDevice = unit.called.has(dialect.deviceRegistration) && hooked('device');
  if (user.length > 0 && !hasDevice)
    throw new InputError(`--user needs a device, but ${file} registers none`);
  const users = compileProcesses(unit, preprocessor, user, hasDevice, options.param);
  const assumptions = stub
    .filter((name) => unit.called.has(name))
    .map((name) => `${name}() does nothing and returns 0`);
  const statics = staticsOf(unit);
  const functions = [...unit.functions, statics];
  return {
    dialect,
    layouts: unit.layouts,
    functions,
    defined: definedIn(unit),
    statics,
    init,
    initArguments,
    initOnly: unit.initSections.settle(unit, init),
    exit,
    users,
    assumptions: [...assumptions, ...preprocessor.assumptions, ...unit.assumptions],
    sources: [...preprocessor.sources, ...define, ...(options.param ?? []), ...stub, ...user],
  };
}
