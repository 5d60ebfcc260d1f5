/** Linux modules, for either kernel. */
import { MAX_CPUS } from '../../engine/config.js';
import { linuxCatalogue, linuxPlatform } from '../../linux/platform.js';
import { jiffies, jiffies_unobserved } from '../../linux/time/calls.js';
import type { Primitive } from '../../primitive/primitive.js';
import type { Dialect } from '../dialect.js';
import { Library } from '../syntax/library.js';
import { bindings, enter } from './bindings.js';
import cdev from './include/cdev.h';
import debugfs from './include/debugfs.h';
import device from './include/device.h';
import fs from './include/fs.h';
import gpio from './include/gpio.h';
import io from './include/io.h';
import ioctl from './include/ioctl.h';
import kernfs from './include/kernfs.h';
import miscdevice from './include/miscdevice.h';
import poll from './include/poll.h';
import procFs from './include/proc_fs.h';
import random from './include/random.h';
import rcupdate from './include/rcupdate.h';
import seqFile from './include/seq_file.h';
import sysfs from './include/sysfs.h';
import uaccess from './include/uaccess.h';
import userCalls from './include/user_process.h';
import { PLAIN_HEADERS } from './plain-headers.js';
import { processes } from './users.js';

export type LinuxKernel = '6.12' | '2.6.31';

const DEVICE_HEADERS = [
  cdev,
  debugfs,
  device,
  fs,
  gpio,
  io,
  ioctl,
  kernfs,
  miscdevice,
  poll,
  procFs,
  random,
  rcupdate,
  seqFile,
  sysfs,
  uaccess,
  userCalls,
];

/** What the headers may test besides the primitives' constants. */
const predefined = (kernel: LinuxKernel): string =>
  `#define NR_CPUS ${MAX_CPUS}\n#define __LINUX_${kernel.replaceAll('.', '_')} 1`;

const CLOCK = { observed: jiffies, unobserved: jiffies_unobserved };

export function linuxDialect(kernel: LinuxKernel, primitives: readonly Primitive[]): Dialect {
  const catalogue = linuxCatalogue.with(primitives);
  return {
    kernel,
    platform: linuxPlatform(catalogue),
    longSize: 8,
    library: new Library([
      predefined(kernel),
      catalogue.macros,
      ...PLAIN_HEADERS,
      ...DEVICE_HEADERS,
      ...catalogue.headers,
    ]),
    isBuiltinHeader: (header) =>
      /^(linux|asm|asm-generic|uapi|generated|net)\/|^std(arg|def|bool)\.h$/.test(header),
    api: { ...catalogue.routines, ...bindings },
    actions: {},
    enter,
    clocks: { jiffies: CLOCK, jiffies_64: CLOCK, __jiffies: CLOCK },
    timeFields: ['expires'],
    init: ['__init_function', 'init_module'],
    exit: ['__exit_function', 'cleanup_module'],
    noInit: 'there is no module_init() or init_module(), so nothing would run',
    deviceRegistration: 'add_device',
    processes,
  };
}
