/** Linux modules, for either kernel. */
import * as constants from '../../linux/constants.js';
import { linuxPlatform } from '../../linux/platform.js';
import { memo } from '../../engine/values.js';
import type { Dialect } from '../dialect.js';
import { STANDARD_STRINGS } from '../strings.js';
import { Library } from '../syntax/library.js';
import { api, enter } from './bindings.js';
import { ATOMICS } from './headers/atomics.js';
import { BASICS } from './headers/basics.js';
import { DEFERRED, NEW_DEFERRED, OLD_DEFERRED } from './headers/deferred.js';
import { FILES, NEW_FILES, OLD_FILES } from './headers/files.js';
import { HARDWARE } from './headers/hardware.js';
import { LISTS } from './headers/lists.js';
import { LOCKS, NEW_LOCKS, OLD_LOCKS } from './headers/locks.js';
import { MODULE } from './headers/module.js';
import { PROCESS } from './headers/process.js';
import { STRINGS } from './headers/strings.js';
import { NEW_TASKS, OLD_TASKS, TASKS } from './headers/tasks.js';
import { NEW_TIME, OLD_TIME, TIME } from './headers/time.js';
import { TREES } from './headers/trees.js';
import { userProcess } from './users.js';

export type LinuxKernel = '6.12' | '2.6.31';

const version = (major: number, minor: number, patch: number): string => `
#define LINUX_VERSION_CODE KERNEL_VERSION(${major}, ${minor}, ${patch})
#define UTS_RELEASE "${major}.${minor}.${patch}"`;

const COMMON = [
  ...Object.entries(constants).map(([name, value]) => `#define ${name} ${value}`),
  ...[
    BASICS,
    STANDARD_STRINGS,
    STRINGS,
    LISTS,
    ATOMICS,
    MODULE,
    LOCKS,
    TIME,
    DEFERRED,
    TASKS,
    FILES,
    TREES,
    PROCESS,
    HARDWARE,
  ],
];

const PARTICULAR: Record<LinuxKernel, string[]> = {
  '6.12': [version(6, 12, 0), NEW_LOCKS, NEW_TIME, NEW_DEFERRED, NEW_TASKS, NEW_FILES],
  '2.6.31': [version(2, 6, 31), OLD_LOCKS, OLD_TIME, OLD_DEFERRED, OLD_TASKS, OLD_FILES],
};

const CLOCK = { observed: api.jiffies, unobserved: api.jiffies_unobserved };

const dialects = new Map<LinuxKernel, Dialect>();

export const linuxDialect = (kernel: LinuxKernel): Dialect =>
  memo(dialects, kernel, () => ({
    kernel,
    platform: linuxPlatform,
    longSize: 8,
    library: new Library([...COMMON, ...PARTICULAR[kernel]].join('\n')),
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
