import type { Kernel } from '../../machines/core/protocol.js';
import { InputError } from '../engine/errors.js';
import { refuseUnknownOptions } from '../engine/options.js';
import type { Scenario } from '../engine/program.js';
import { primitive, type Primitive } from '../primitive/primitive.js';
import { withPrimitives } from '../primitive/scenarios.js';
import { extensionOf, MODULES } from './files.js';

/** All but `kernel` and `primitives` are for C. */
export interface LoadOptions {
  readonly kernel?: Kernel;
  /** From `bottomhalf/kernel`. The driver gets those that are for its system. */
  readonly primitives?: readonly Primitive[];
  /** `NAME` or `NAME=VALUE`. */
  readonly define?: string[];
  readonly include?: string[];
  /** Module parameters, as `NAME=VALUE`. */
  readonly param?: string[];
  /** Functions to take as harmless. */
  readonly stub?: string[];
  /** What each user process does, such as `ioctl MY_IOCTL_TIMER_SET 1; read`. */
  readonly user?: string[];
}

const FOR_C = ['define', 'include', 'param', 'stub', 'user'] as const;

async function loadScenario(file: string, primitives: readonly Primitive[]): Promise<Scenario> {
  const exported = await (await import('./modules.js')).importModule(file);
  const scenario = exported.default as Scenario | undefined;
  if (typeof scenario?.instantiate === 'function') return withPrimitives(scenario, primitives);
  throw new InputError(`${file} exports no scenario: write export default linux.scenario(...)`);
}

/** The front end for C, once the headers that users brought are known to be sound. */
async function frontEnd({ primitives = [] }: LoadOptions): Promise<typeof import('../c/index.js')> {
  if (primitives.length > 0)
    await (await import('./headers.js')).checkHeaders(primitives.map(primitive));
  return import('../c/index.js');
}

/** Reads a C driver, or a module whose default export is a scenario. */
export async function load(file: string, options: LoadOptions = {}): Promise<Scenario> {
  refuseUnknownOptions('load', options);
  const extension = extensionOf(file);
  if (extension === '.c') return (await frontEnd(options)).loadC(file, options);
  if (!MODULES.includes(extension))
    throw new InputError(`${file}: expected a C file, or a module: ${MODULES.join(', ')}`);
  if (FOR_C.some((name) => options[name]?.length))
    throw new InputError(`${file}: -D, -I, --param, --stub and --user are for C files`);
  return loadScenario(file, options.primitives ?? []);
}

/** Reads a C driver from its text. `fileName` is what reports call it. */
export async function compileC(
  source: string,
  fileName = 'driver.c',
  options: LoadOptions = {},
): Promise<Scenario> {
  if (typeof source !== 'string' || typeof fileName !== 'string')
    throw new InputError('compileC() takes the text of a driver, and then a name for its file');
  refuseUnknownOptions('compileC', options);
  return (await frontEnd(options)).compileC(source, fileName, options);
}
