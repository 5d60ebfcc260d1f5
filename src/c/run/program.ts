/** A compiled driver as a program for the runtimes. */
import { AddressSpace, type Layout } from '../../engine/address-space.js';
import { Caveats } from '../../engine/caveats.js';
import type { Config } from '../../engine/config.js';
import { InputError } from '../../engine/errors.js';
import type { Invocation, Program } from '../../engine/program.js';
import { memo } from '../../engine/values.js';
import type { CompiledProcess } from '../compile/processes.js';
import type { Dialect } from '../dialect.js';
import type { CFunction, Host, Perform, Source } from '../ir.js';
import { freeingAfter } from './init-sections.js';
import { Interpreter } from './interpreter.js';
import { observedIn } from './observation.js';
import { sampleOf } from './sample.js';

export interface Driver {
  readonly dialect: Dialect;

  readonly layouts: readonly Layout[];
  readonly functions: readonly CFunction[];
  /** The names of all the functions that the driver defines, compiled or not. */
  readonly defined: readonly string[];
  readonly statics: CFunction;
  readonly init: CFunction;
  readonly initArguments: readonly number[];
  /** The blocks that are freed when the init has succeeded. */
  readonly initOnly: readonly number[];
  readonly exit: CFunction | undefined;
  readonly users: readonly CompiledProcess[];
  readonly assumptions: readonly string[];
  /** The texts and options that it was compiled from. */
  readonly sources: readonly string[];
}

export function instantiate(driver: Driver, config: Config): Program {
  const { functions, dialect } = driver;
  const space = new AddressSpace();
  for (const layout of driver.layouts) space.declare(layout);
  const byName = new Map(functions.map((each) => [each.name, each]));
  const byAddress = new Map<unknown, CFunction>(
    functions.map((each) => [each.address ?? each, each]),
  );
  const caveats = new Caveats();
  for (const text of driver.assumptions) caveats.assume(text);
  const samples = new Map<Source, Map<number, number[]>>();
  let observed: Set<Perform> | undefined;

  const host: Host = {
    space,
    config,
    functions,
    functionAt: (address) => byAddress.get(address),
    isObserved: (instruction) =>
      (observed ??= observedIn(functions, config.outcomes)).has(instruction),
    sample: (source, count) =>
      memo(
        memo(samples, source, () => new Map()),
        count,
        () => sampleOf(functions, source, count),
      ),
    caveats,
  };
  const interpreter = new Interpreter(host, dialect.enter);
  const invoke = (callee: CFunction): Invocation => ({
    routine: interpreter.routine(callee),
    args: [],
  });

  return {
    space,
    routine(name) {
      const callee = byName.get(name);
      if (!callee) throw new InputError(`the driver has no function ${name}`);
      return interpreter.routine(callee);
    },
    statics: [invoke(driver.statics)],
    init: {
      routine: freeingAfter(interpreter.routine(driver.init), driver.initOnly),
      args: driver.initArguments,
    },
    exit: driver.exit && invoke(driver.exit),
    tasks: [],
    users: driver.users
      .filter(({ thorough }) => config.thorough || !thorough)
      .map(({ name, body }) => ({
        name,
        routine: { ...interpreter.routine(body), name: 'process' },
        args: [],
      })),
    finals: [],
    unreached: () => driver.defined.filter((name) => !interpreter.started.has(byName.get(name)!)),
    caveats,
  };
}
