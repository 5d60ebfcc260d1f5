/** WDM drivers, for x64. */
import type { Primitive } from '../../primitive/primitive.js';
import { windowsCatalogue, windowsPlatform } from '../../windows/platform.js';
import { interruptTimeUnobserved, KeQueryInterruptTime } from '../../windows/time/calls.js';
import type { Dialect } from '../dialect.js';
import standardString from '../include/string.h';
import { Library } from '../syntax/library.js';
import { actions, bindings, enter } from './bindings.js';
import config from './include/config.h';
import debug from './include/debug.h';
import devioctl from './include/devioctl.h';
import ntdef from './include/ntdef.h';
import ntstatus from './include/ntstatus.h';
import removeLock from './include/remove_lock.h';
import requests from './include/requests.h';
import rtl from './include/rtl.h';
import sal from './include/sal.h';
import userCalls from './include/user_process.h';
import { processes } from './processes.js';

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
  requests,
  userCalls,
];

export function windowsDialect(primitives: readonly Primitive[]): Dialect {
  const catalogue = windowsCatalogue.with(primitives);
  return {
    kernel: 'windows',
    platform: windowsPlatform(catalogue),
    longSize: 4,
    library: new Library([catalogue.macros, ...GENERAL_HEADERS, ...catalogue.headers]),
    isBuiltinHeader: (header) =>
      /^(ntddk|wdm|ntifs|ntdef|ntstatus|ntstrsafe|initguid|dontuse|wdmsec|windef|devioctl|winioctl|sal|specstrings|driverspecs|sdkddkver|suppress|excpt|string|stddef|stdio|stdlib)\.h$/i.test(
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
