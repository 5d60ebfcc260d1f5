/** What a Windows scenario in TypeScript can declare. */
import type { Routine } from '../engine/program.js';
import type { Placed, ProgramBuilder } from '../scenario/builder.js';
import { perform } from '../scenario/calls.js';
import { declarations, setEntry, type Code, type Deferred } from '../scenario/common.js';
import { KernelObject, Struct, type Data, type Fields, type Pointer } from '../scenario/handles.js';
import type { Value } from '../engine/values.js';
import * as api from './api.js';
import { NotificationEvent, NotificationTimer } from './constants.js';
import { adoptDevice } from './device.js';
import { interruptLayout } from './interrupt.js';
import { closeDevice, openDevice } from './irp.js';
import { threadLayout } from './system-thread.js';

export type Dpc = KernelObject<'dpc'>;
export type Timer = KernelObject<'timer'>;
export type Interrupt = KernelObject<'interrupt'>;
export type WorkItem = KernelObject<'io_workitem'>;
export type ExWorkItem = KernelObject<'work_queue_item'>;
export type SystemThread = KernelObject<'thread'>;
export type Handle = KernelObject<'handle'>;
export type Irp = KernelObject<'irp'>;
export type SpinLock = KernelObject<'spinlock'>;
export type Event = KernelObject<'event'>;
export type Semaphore = KernelObject<'semaphore'>;
export type Mutex = KernelObject<'mutex'>;
export type FastMutex = KernelObject<'fast_mutex'>;
export type Long = KernelObject<'long'>;
export type List<T = unknown> = KernelObject<'list'> & { readonly entries?: T };
export type Waitable = Event | Semaphore | Mutex | Timer | SystemThread;

/** A routine that is not tied to an object. */
export type Callback<Args extends unknown[] = []> = string & { readonly args?: Args };

const DEFAULT_DIRQL = 5;
const LONG_MAX = 2 ** 31 - 1;

export interface InterruptOptions {
  /** Default 5. */
  readonly irql?: number;
  /** Default `irql`. */
  readonly synchronizeIrql?: number;
  /** A bit for each processor that may be interrupted. Default all. */
  readonly mask?: number;
  /** A lock to share with other interrupts, in place of the object's own. */
  readonly lock?: SpinLock;
}

export interface WindowsDeclarations {
  /** Runs first. If it returns an error status, the image goes at once. */
  DriverEntry(body: Code): void;
  /** May run at any time after the load, unless a user has the device open. Then the code is gone. */
  DriverUnload(body: Code): void;
  /** A process that opens the device after the load, runs `body` in the driver, and closes it. */
  user(name: string, body: Code, options?: { readonly cpu?: number }): void;
  /** A device object that exists from the start. Its fields are those of its extension. */
  device<T extends Record<string, Data>>(name: string, fields?: T): Struct<Fields<T>>;
  /** Its routine gets the struct that it lives in, and the two arguments of the insert. */
  dpc<T, First = undefined, Second = undefined>(
    name: string,
    routine: Deferred<[container: Struct<T>, first: First, second: Second]>,
    options?: Placed<T>,
  ): Dpc;
  timer(name: string, options?: Placed & { readonly type?: number }): Timer;
  /** An ISR for `IoConnectInterrupt`. It then stands for the first object connected for it. */
  interrupt<Context = undefined>(
    name: string,
    isr: Deferred<[context: Context]>,
    options?: InterruptOptions,
  ): Interrupt;
  /** A routine for `IoQueueWorkItem`, `KeSynchronizeExecution` or `DeviceIoControl`. */
  routine<Args extends unknown[] = []>(name: string, body: Code<Args>): Callback<Args>;
  /** An IO_WORKITEM that is initialised for a device from the start, and needs no freeing. */
  workItem(name: string, device: Pointer, options?: Placed): WorkItem;
  /** A WORK_QUEUE_ITEM, for `ExQueueWorkItem`. Its routine gets the struct that it lives in. */
  exWorkItem<T>(
    name: string,
    routine: Deferred<[container: Struct<T>]>,
    options?: Placed<T>,
  ): ExWorkItem;
  /** A routine for `PsCreateSystemThread`. It then stands for the first thread object made from it. */
  thread<Context = undefined>(name: string, body: Code<[context: Context]>): SystemThread;
  spinLock(name: string, options?: Placed): SpinLock;
  event(
    name: string,
    options?: Placed & { readonly type?: number; readonly signalled?: boolean },
  ): Event;
  semaphore(name: string, count: number, options?: Placed & { readonly limit?: number }): Semaphore;
  mutex(name: string, options?: Placed): Mutex;
  fastMutex(name: string, options?: Placed): FastMutex;
  /** A LONG for the Interlocked calls. */
  long(name: string, initial?: number, options?: Placed): Long;
  /** The head of a list. Every struct has one LIST_ENTRY, by which it can be on one list. */
  list<T = unknown>(name: string, options?: Placed): List<T>;
}

export function windowsDeclarations(builder: ProgramBuilder): WindowsDeclarations {
  function object<Kind extends string>(
    kind: Kind,
    name: string,
    options: Placed,
    routine: Routine,
    ...args: Value[]
  ): KernelObject<Kind> {
    return builder.object(kind, name, options, { handler: name }, (at) => [routine, at, ...args]);
  }

  const all: WindowsDeclarations = {
    DriverEntry: (body) => setEntry(builder, 'init', 'DriverEntry', body),
    DriverUnload: (body) => setEntry(builder, 'exit', 'DriverUnload', body),
    user(name, body, { cpu } = {}) {
      const user = builder.thread(name, body, cpu, function* (run) {
        if (!(yield* perform<boolean>(openDevice))) return;
        yield* run();
        yield* perform(closeDevice);
      });
      builder.users.push(user);
    },
    device<T>(name: string, fields: Record<string, Data> = {}) {
      const type = builder.type<T>(name, fields, 'heap', true);
      const { base } = type.block;
      builder.statics.push({ routine: builder.declaredHere(adoptDevice, [base]), args: [] });
      return builder.remember(new Struct(base, type));
    },
    dpc(name, routine, options = {}) {
      builder.handler(name, routine, (run, dpc: Pointer, _context: never, ...args: never[]) =>
        run(builder.containerOf(dpc) as never, ...args),
      );
      return object('dpc', name, options as Placed, api.KeInitializeDpc, name);
    },
    timer: (name, options = {}) =>
      object('timer', name, options, api.KeInitializeTimerEx, options.type ?? NotificationTimer),
    interrupt(name, isr, { irql = DEFAULT_DIRQL, synchronizeIrql = irql, mask = -1, lock } = {}) {
      builder.handler(name, isr, (run, _interrupt: never, context: never) => run(context));
      const { base } = builder.space.declare(interruptLayout(name));
      const setup = { handler: name, irql, synchronizeIrql, mask, lock };
      return builder.remember(new KernelObject(base, 'interrupt', setup));
    },
    routine: (name, body) => builder.handler(name, body as Code).name,
    workItem: (name, device, options = {}) =>
      builder.object('io_workitem', name, options, {}, (at) => [
        api.IoInitializeWorkItem,
        device.address,
        at,
      ]),
    exWorkItem(name, routine, options = {}) {
      builder.handler(name, routine, (run, item: Pointer) =>
        run(builder.containerOf(item) as never),
      );
      return builder.object('work_queue_item', name, options as Placed, { handler: name }, (at) => [
        api.ExInitializeWorkItem,
        at,
        name,
        at,
      ]);
    },
    thread(name, body) {
      builder.handler(name, body);
      const { base } = builder.space.declare(threadLayout(name));
      return builder.remember(new KernelObject(base, 'thread', { handler: name }));
    },
    spinLock: (name, options = {}) => object('spinlock', name, options, api.KeInitializeSpinLock),
    event: (name, options = {}) =>
      object(
        'event',
        name,
        options,
        api.KeInitializeEvent,
        options.type ?? NotificationEvent,
        options.signalled,
      ),
    semaphore: (name, count, options = {}) =>
      object(
        'semaphore',
        name,
        options,
        api.KeInitializeSemaphore,
        count,
        options.limit ?? LONG_MAX,
      ),
    mutex: (name, options = {}) => object('mutex', name, options, api.KeInitializeMutex),
    fastMutex: (name, options = {}) =>
      object('fast_mutex', name, options, api.ExInitializeFastMutex),
    long: (name, initial = 0, options = {}) =>
      object('long', name, options, api.WriteRelease, initial),
    list: (name, options = {}) => object('list', name, options, api.InitializeListHead),
  };
  return declarations(builder, { ...all });
}
