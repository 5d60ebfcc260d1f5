/** WDM drivers, for x64. */
import type { Primitive } from '../../primitive/primitive.js';
import { windowsCatalogue, windowsPlatform } from '../../windows/platform.js';
import { interruptTimeUnobserved, KeQueryInterruptTime } from '../../windows/time/calls.js';
import type { Process, Surface } from '../compile/processes.js';
import type { Dialect } from '../dialect.js';
import standardString from '../include/string.h';
import { statementsFor } from '../script.js';
import { Library } from '../syntax/library.js';
import { actions, bindings, enter } from './bindings.js';
import config from './include/config.h';
import debug from './include/debug.h';
import devioctl from './include/devioctl.h';
import ntdef from './include/ntdef.h';
import ntstatus from './include/ntstatus.h';
import removeLock from './include/remove_lock.h';
import rtl from './include/rtl.h';
import sal from './include/sal.h';
import userCalls from './include/user_process.h';

const GENERAL_HEADERS = [
  standardString,
  config,
  debug,
  devioctl,
  ntdef,
  ntstatus,
  removeLock,
  rtl,
  sal,
  userCalls,
];

function userProcess(script: string | undefined): string {
  const calls =
    script === undefined
      ? `__k_assume(__text("one process opens a device, makes up to two calls and closes it"));
         if (__any_call(&__s)) __any_call(&__s);`
      : statementsFor(script, '__sleep');
  return `if (!__k_open_device()) return;
    FILE_OBJECT __s;
    if (__open(&__s)) { ${calls} __close(&__s); }
    __k_close_device();`;
}

function processes({ scripts, hasDevice }: Surface): Process[] {
  const each = hasDevice && scripts.length === 0 ? [undefined] : scripts;
  return each.map((script) => ({ script, statements: userProcess(script) }));
}

export function windowsDialect(primitives: readonly Primitive[]): Dialect {
  const catalogue = windowsCatalogue.with(primitives);
  return {
    kernel: 'windows',
    platform: windowsPlatform(catalogue),
    longSize: 4,
    library: new Library([catalogue.macros, ...GENERAL_HEADERS, ...catalogue.headers]),
    isBuiltinHeader: (header) =>
      /^(ntddk|wdm|ntifs|ntdef|ntstatus|ntstrsafe|initguid|dontuse|wdmsec|windef|devioctl|winioctl|string|stddef|stdio|stdlib)\.h$/i.test(
        header.replace(/^ddk\//, ''),
      ),
    api: { ...catalogue.routines, ...bindings },
    actions,
    enter,
    clocks: {
      __interrupt_time: { observed: KeQueryInterruptTime, unobserved: interruptTimeUnobserved },
    },
    timeFields: [],
    init: ['DriverEntry'],
    initArguments: ['DriverObject', 'RegistryPath'],
    exit: ['__unload'],
    hooks: { exit: '.DriverUnload', device: '.MajorFunction' },
    noInit: 'there is no DriverEntry(), so nothing would run',
    deviceRegistration: 'IoCreateDevice',
    processes,
  };
}
