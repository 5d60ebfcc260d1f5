/** WDM drivers, for x64. */
import { KeQueryInterruptTime } from '../../windows/api.js';
import * as constants from '../../windows/constants.js';
import { windowsPlatform } from '../../windows/platform.js';
import { interruptTimeUnobserved } from '../../windows/time.js';
import device from '../../windows/device/device.h';
import dpc from '../../windows/dpc/dpc.h';
import event from '../../windows/event/event.h';
import interlocked from '../../windows/interlocked/interlocked.h';
import interrupt from '../../windows/interrupt/interrupt.h';
import irp from '../../windows/irp/irp.h';
import irql from '../../windows/irql/irql.h';
import list from '../../windows/list/list.h';
import mutex from '../../windows/mutex/mutex.h';
import pool from '../../windows/pool/pool.h';
import semaphore from '../../windows/semaphore/semaphore.h';
import spinlock from '../../windows/spinlock/spinlock.h';
import thread from '../../windows/thread/thread.h';
import time from '../../windows/time/time.h';
import timer from '../../windows/timer/timer.h';
import wait from '../../windows/wait/wait.h';
import workItem from '../../windows/work-item/work-item.h';
import type { Process, Surface } from '../compile/processes.js';
import type { Dialect } from '../dialect.js';
import standardString from '../include/string.h';
import { Library } from '../syntax/library.js';
import { statementsFor } from '../script.js';
import { actions, api, enter } from './bindings.js';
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

const PRIMITIVE_HEADERS = [
  device,
  dpc,
  event,
  interlocked,
  interrupt,
  irp,
  irql,
  list,
  mutex,
  pool,
  semaphore,
  spinlock,
  thread,
  time,
  timer,
  wait,
  workItem,
];

/** The numbers that C shares with the model. */
const PREDEFINED = Object.entries(constants)
  .map(([name, value]) => `#define ${name} (${value})`)
  .join('\n');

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

let dialect: Dialect | undefined;

export const windowsDialect = (): Dialect =>
  (dialect ??= {
    kernel: 'windows',
    platform: windowsPlatform,
    longSize: 4,
    library: new Library([PREDEFINED, ...GENERAL_HEADERS, ...PRIMITIVE_HEADERS]),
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
    processes,
  });
