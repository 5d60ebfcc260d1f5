/** Linux modules, for either kernel. */
import * as constants from '../../linux/constants.js';
import { linuxPlatform } from '../../linux/platform.js';
import { MAX_CPUS } from '../../engine/config.js';
import { memo } from '../../engine/values.js';
import atomic from '../../linux/atomic/atomic.h';
import atomic64 from '../../linux/atomic/atomic64.h';
import bitops from '../../linux/atomic/bitops.h';
import refcount from '../../linux/atomic/refcount.h';
import completion from '../../linux/completion/completion.h';
import cpu from '../../linux/cpu/cpu.h';
import interrupt from '../../linux/irq/interrupt.h';
import kthread from '../../linux/kthread/kthread.h';
import list from '../../linux/list/list.h';
import module from '../../linux/module/module.h';
import mutex from '../../linux/mutex/mutex.h';
import sched from '../../linux/sched/sched.h';
import semaphore from '../../linux/semaphore/semaphore.h';
import slab from '../../linux/slab/slab.h';
import spinlock from '../../linux/spinlock/spinlock.h';
import tasklet from '../../linux/tasklet/tasklet.h';
import time from '../../linux/time/time.h';
import timer from '../../linux/timer/timer.h';
import wait from '../../linux/wait-queue/wait.h';
import workqueue from '../../linux/workqueue/workqueue.h';
import type { Dialect } from '../dialect.js';
import standardString from '../include/string.h';
import { Library } from '../syntax/library.js';
import { api, enter } from './bindings.js';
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

const PRIMITIVE_HEADERS = [
  atomic,
  atomic64,
  bitops,
  refcount,
  completion,
  cpu,
  interrupt,
  kthread,
  list,
  module,
  mutex,
  sched,
  semaphore,
  slab,
  spinlock,
  tasklet,
  time,
  timer,
  wait,
  workqueue,
];

/** The numbers that C shares with the model, and the symbol by which headers tell the kernel. */
const predefined = (kernel: LinuxKernel): string =>
  Object.entries({ ...constants, NR_CPUS: MAX_CPUS, [`__LINUX_${kernel.replaceAll('.', '_')}`]: 1 })
    .map(([name, value]) => `#define ${name} ${value}`)
    .join('\n');

const CLOCK = { observed: api.jiffies, unobserved: api.jiffies_unobserved };

const dialects = new Map<LinuxKernel, Dialect>();

export const linuxDialect = (kernel: LinuxKernel): Dialect =>
  memo(dialects, kernel, () => ({
    kernel,
    platform: linuxPlatform,
    longSize: 8,
    library: new Library([predefined(kernel), ...GENERAL_HEADERS, ...PRIMITIVE_HEADERS]),
    isBuiltinHeader: (header) =>
      /^(linux|asm|asm-generic|uapi|generated|net)\/|^std(arg|def|bool)\.h$/.test(header),
    api,
    actions: {},
    enter,
    clocks: { jiffies: CLOCK, jiffies_64: CLOCK, __jiffies: CLOCK },
    timeFields: ['expires'],
    init: ['__init_function', 'init_module'],
    exit: ['__exit_function', 'cleanup_module'],
    noInit: 'there is no module_init() or init_module(), so nothing would run',
    deviceRegistration: 'add_device',
    userProcess,
  }));
