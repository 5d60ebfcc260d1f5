/** WDM drivers, for x64. */
import { KeQueryInterruptTime } from '../../windows/api.js';
import * as constants from '../../windows/constants.js';
import { windowsPlatform } from '../../windows/platform.js';
import { interruptTimeUnobserved } from '../../windows/time.js';
import type { Dialect } from '../dialect.js';
import { STANDARD_STRINGS } from '../strings.js';
import { Library } from '../syntax/library.js';
import { statementsFor } from '../script.js';
import { actions, api, enter } from './bindings.js';
import { BASICS } from './headers/basics.js';
import { IO } from './headers/io.js';
import { KERNEL } from './headers/kernel.js';
import { PROCESS } from './headers/process.js';
import { SYNCHRONISATION } from './headers/synchronisation.js';

const HEADERS = [
  ...Object.entries(constants).map(([name, value]) => `#define ${name} (${value})`),
  ...[BASICS, STANDARD_STRINGS, KERNEL, SYNCHRONISATION, IO, PROCESS],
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

let dialect: Dialect | undefined;

export const windowsDialect = (): Dialect =>
  (dialect ??= {
    kernel: 'windows',
    platform: windowsPlatform,
    longSize: 4,
    library: new Library(HEADERS.join('\n')),
    isBuiltinHeader: (header) =>
      /^(ntddk|wdm|ntifs|ntdef|ntstatus|ntstrsafe|initguid|dontuse|wdmsec|windef|devioctl|winioctl|string|stddef|stdio|stdlib)\.h$/i.test(
        header.replace(/^ddk\//, ''),
      ),
    api,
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
    userProcess,
  });
