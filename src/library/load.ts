import type { Kernel } from '../../machines/core/protocol.js';
import { InputError } from '../engine/errors.js';
import { refuseUnknownOptions } from '../engine/options.js';
import type { Scenario } from '../engine/program.js';
import { absolutePath, basename, fileSize, importFile } from '../host/index.js';
import { siteIn } from '../scenario/sites.js';

/** All but `kernel` are for C. */
export interface LoadOptions {
  readonly kernel?: Kernel;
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

const MODULES = ['.ts', '.mts', '.js', '.mjs'];

async function loadModule(file: string): Promise<Scenario> {
  // A scenario gets this very copy of the library, wherever it lives.
  const virtualModules = {
    bottomhalf: await import('../index.js'),
    'bottomhalf/kernel': await import('../kernel/index.js'),
    'bottomhalf/machines': await import('../machines.js'),
  };
  let exported: { default?: Scenario };
  try {
    exported = (await importFile(file, virtualModules)) as typeof exported;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { message = String(error), stack } = Object(error) as Partial<Error>;
    const own = stack?.split('\n').filter((frame) => frame.includes(absolutePath(file)));
    const line = Number(/:(\d+):\d+\s*$/.exec(message)?.[1] ?? siteIn(own?.join('\n'))?.line ?? 1);
    throw new InputError(`cannot be loaded: ${message.split('\n')[0].trim()}`, { file, line });
  }
  if (typeof exported?.default?.instantiate === 'function') return exported.default;
  throw new InputError(`${file} exports no scenario: write export default linux.scenario(...)`);
}

/** Reads a C driver, or a module whose default export is a scenario. */
export async function load(file: string, options: LoadOptions = {}): Promise<Scenario> {
  refuseUnknownOptions('load', options);
  let isFile: boolean;
  try {
    isFile = fileSize(file) !== undefined;
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    throw new InputError(
      `${file}: ${code === 'ENOENT' ? 'there is no such file' : `cannot be read (${code ?? message})`}`,
    );
  }
  if (!isFile) throw new InputError(`${file}: this is not a file`);
  const extension = /(?<=.)\.[^.]*$/.exec(basename(file))?.[0].toLowerCase() ?? '';
  if (extension === '.c') return (await import('../c/index.js')).loadC(file, options);
  if (!MODULES.includes(extension))
    throw new InputError(`${file}: expected a C file, or a module: ${MODULES.join(', ')}`);
  if (
    (['define', 'include', 'param', 'stub', 'user'] as const).some((name) => options[name]?.length)
  )
    throw new InputError(`${file}: -D, -I, --param, --stub and --user are for C files`);
  return loadModule(file);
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
  return (await import('../c/index.js')).compileC(source, fileName, options);
}
