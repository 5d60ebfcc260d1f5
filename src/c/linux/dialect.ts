/** Linux modules, for either kernel. */
import { MAX_CPUS } from '../../engine/config.js';
import { linuxCatalogue, linuxPlatform } from '../../linux/platform.js';
import { jiffies, jiffies_unobserved } from '../../linux/time/calls.js';
import type { Primitive } from '../../primitive/primitive.js';
import type { Dialect } from '../dialect.js';
import standardString from '../include/string.h';
import { Library } from '../syntax/library.js';
import { bindings, enter } from './bindings.js';
import barrier from './include/barrier.h';
import cdev from './include/cdev.h';
import compiler from './include/compiler.h';
import config from './include/config.h';
import debugfs from './include/debugfs.h';
import device from './include/device.h';
import errno from './include/errno.h';
import fs from './include/fs.h';
import gpio from './include/gpio.h';
import io from './include/io.h';
import ioctl from './include/ioctl.h';
import kernel from './include/kernel.h';
import kernfs from './include/kernfs.h';
import kstrtox from './include/kstrtox.h';
import limits from './include/limits.h';
import miscdevice from './include/miscdevice.h';
import poll from './include/poll.h';
import procFs from './include/proc_fs.h';
import random from './include/random.h';
import rcupdate from './include/rcupdate.h';
import seqFile from './include/seq_file.h';
import string from './include/string.h';
import sysfs from './include/sysfs.h';
import types from './include/types.h';
import uaccess from './include/uaccess.h';
import userCalls from './include/user_process.h';
import { userProcess } from './users.js';

export type LinuxKernel = '6.12' | '2.6.31';

const GENERAL_HEADERS = [
  standardString,
  barrier,
  cdev,
  compiler,
  config,
  debugfs,
  device,
  errno,
  fs,
  gpio,
  io,
  ioctl,
  kernel,
  kernfs,
  kstrtox,
  limits,
  miscdevice,
  poll,
  procFs,
  random,
  rcupdate,
  seqFile,
  string,
  sysfs,
  types,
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
      ...GENERAL_HEADERS,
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
    userProcess,
  };
}
