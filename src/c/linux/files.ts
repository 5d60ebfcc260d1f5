/** Files, devices, user memory and hardware, which only drivers in C have. */
import { entryMachine } from '../../../machines/linux/entry.js';
import { advising } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import { TRAITS } from './entries.js';
import cdev from './include/cdev.h';
import deviceClass from './include/class.h';
import debugfs from './include/debugfs.h';
import devPrintk from './include/dev_printk.h';
import device from './include/device.h';
import fs from './include/fs.h';
import gpio from './include/gpio.h';
import io from './include/io.h';
import ioctl from './include/ioctl.h';
import kernfs from './include/kernfs.h';
import kobject from './include/kobject.h';
import miscdevice from './include/miscdevice.h';
import mm from './include/mm.h';
import moduleparam from './include/moduleparam.h';
import poll from './include/poll.h';
import procFs from './include/proc_fs.h';
import random from './include/random.h';
import seqFile from './include/seq_file.h';
import syscalls from './include/syscalls.h';
import sysfs from './include/sysfs.h';
import uaccess from './include/uaccess.h';
import userProcess from './include/user_process.h';
import { KINDS_OF_CALL } from './inputs.js';
import { PARAMETER_CONSTANTS } from './parameters.js';

export const files = primitive({
  name: 'files',
  system: 'linux',
  machines: { entry: entryMachine },
  constants: { ...TRAITS, ...PARAMETER_CONSTANTS, __KINDS_OF_CALL: KINDS_OF_CALL },
  headers: [
    cdev,
    deviceClass,
    debugfs,
    devPrintk,
    device,
    fs,
    gpio,
    io,
    ioctl,
    kernfs,
    kobject,
    miscdevice,
    mm,
    moduleparam,
    poll,
    procFs,
    random,
    seqFile,
    syscalls,
    sysfs,
    uaccess,
    userProcess,
  ],
  hint: advising([
    [
      ['run-after-unload'],
      /no \.owner|while user\d* is still/,
      'Set .owner = THIS_MODULE in the file_operations, so that an open file holds off the unload.',
    ],
    [
      ['api-misuse'],
      /__user pointer/,
      'Copy the data during the call, with copy_from_user(), and keep the copy.',
    ],
    [
      ['deadlock'],
      /in do_poll/,
      'Call poll_wait() before testing the condition, and wake that queue after making it true.',
    ],
    [
      ['deadlock'],
      /misc_mtx/,
      'open() runs under misc_mtx: do not register or deregister under a lock that open() takes.',
    ],
  ]),
});
