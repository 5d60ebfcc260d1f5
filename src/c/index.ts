/** Loads a driver's C source as a scenario. */
import type { Kernel } from '../../machines/core/protocol.js';
import { KERNELS, oneOf } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import type { Scenario } from '../engine/program.js';
import { basename, runWithin } from '../host/index.js';
import type { Primitive } from '../primitive/primitive.js';
import { compileDriver, type CompileOptions } from './compile/driver.js';
import { Unmodelled } from './compile/refusals.js';
import { dialectFor, likelyKernels } from './kernels.js';
import { LIMITS } from './limits.js';
import { instantiate, type Driver } from './run/program.js';
import { loadParser } from './syntax/parser.js';
import { checkSize, readSource } from './syntax/source.js';

export interface COptions extends CompileOptions {
  /** Inferred from the source if it is not given. */
  readonly kernel?: Kernel;
  readonly primitives?: readonly Primitive[];
}

/** Takes the first kernel that fits. If none does, the one that lacks least explains why. */
async function compileForAny(source: string, file: string, options: COptions): Promise<Driver> {
  const kernels = options.kernel
    ? [oneOf('kernel', options.kernel, KERNELS)]
    : likelyKernels(source);
  let best: InputError | undefined;
  for (const kernel of kernels) {
    try {
      const [parse, dialect] = await Promise.all([
        loadParser(),
        dialectFor(kernel, options.primitives),
      ]);
      const ended = runWithin(LIMITS.seconds, () =>
        compileDriver(parse, dialect, source, file, options),
      );
      if (ended) return ended.result;
      best = new InputError(`this takes over ${LIMITS.seconds} seconds to compile`, {
        file,
        line: 1,
      });
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const lacksLess =
        error instanceof Unmodelled && best instanceof Unmodelled && error.count < best.count;
      if (!best || lacksLess) best = error;
    }
  }
  throw best;
}

/** `fileName` is what reports call the source, and where its includes are looked for. */
export async function compileC(
  source: string,
  fileName: string,
  options: COptions = {},
): Promise<Scenario> {
  checkSize(fileName, source.length);
  const driver = await compileForAny(source, fileName, options);
  const { kernel, platform } = driver.dialect;
  return {
    name: basename(fileName),
    kernels: [kernel],
    sources: driver.sources,
    instantiate: (config) => ({ platform, program: instantiate(driver, config) }),
  };
}

export async function loadC(file: string, options: COptions = {}): Promise<Scenario> {
  return compileC(readSource(file), file, options);
}
