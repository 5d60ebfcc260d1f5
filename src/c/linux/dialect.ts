/** Linux modules, for either kernel. */
import { MAX_CPUS } from '../../engine/config.js';
import { linuxCatalogue, linuxPlatform } from '../../linux/platform.js';
import { jiffies, jiffies_unobserved } from '../../linux/time/calls.js';
import type { Primitive } from '../../primitive/primitive.js';
import type { Dialect } from '../dialect.js';
import { Library } from '../syntax/library.js';
import { actions, bindings, enter } from './bindings.js';
import { files } from './files.js';
import { setParameters } from './parameters.js';
import { PLAIN_HEADERS } from './plain-headers.js';
import { processes } from './users.js';

export type LinuxKernel = '6.12' | '2.6.31';

/** What the headers may test besides the primitives' constants. */
const predefined = (kernel: LinuxKernel): string =>
  `#define NR_CPUS ${MAX_CPUS}\n#define __LINUX_${kernel.replaceAll('.', '_')} 1`;

const CLOCK = { observed: jiffies, unobserved: jiffies_unobserved };

export function linuxDialect(kernel: LinuxKernel, primitives: readonly Primitive[]): Dialect {
  const catalogue = linuxCatalogue.with([files, ...primitives]);
  return {
    kernel,
    platform: linuxPlatform(catalogue),
    longSize: 8,
    library: new Library([
      predefined(kernel),
      catalogue.macros,
      ...PLAIN_HEADERS,
      ...catalogue.headers,
    ]),
    isBuiltinHeader: (header) =>
      /^(linux|asm|asm-generic|uapi|generated|net)\/|^std(arg|def|bool)\.h$/.test(header),
    api: { ...catalogue.routines, ...bindings },
    actions,
    enter,
    clocks: { jiffies: CLOCK, jiffies_64: CLOCK, __jiffies: CLOCK },
    timeFields: ['expires'],
    init: ['__init_function', 'init_module'],
    exit: ['__exit_function', 'cleanup_module'],
    noInit: 'there is no module_init() or init_module(), so nothing would run',
    deviceRegistration: 'add_device',
    processes,
    setParameters,
  };
}
