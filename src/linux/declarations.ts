/** What a Linux scenario in TypeScript can declare. */
import { repay } from '../engine/allocation.js';
import { InputError } from '../engine/errors.js';
import { procedure } from '../engine/procedure.js';
import type { Routine } from '../engine/program.js';
import type { Placed, ProgramBuilder } from '../scenario/builder.js';
import { declarations, setEntry, type Code, type Deferred } from '../scenario/common.js';
import { performAt } from '../scenario/calls.js';
import { KernelObject, type Pointer, type Struct } from '../scenario/handles.js';
import type { Value } from '../engine/values.js';
import * as api from './api.js';
import { taskLayout } from './current.js';
import { isSystemQueue } from './pools.js';
import type { Vector } from './vectors.js';
import { debtOf } from './workqueue.js';

export type Timer = KernelObject<'timer'>;
export type Tasklet = KernelObject<'tasklet'>;
export type Work = KernelObject<'work'>;
export type DelayedWork = KernelObject<'delayed_work'>;
export type Workqueue = KernelObject<'workqueue'>;
export type Kthread = KernelObject<'kthread'>;
export type Spinlock = KernelObject<'spinlock'>;
export type Rwlock = KernelObject<'rwlock'>;
export type Mutex = KernelObject<'mutex'>;
export type Semaphore = KernelObject<'semaphore'>;
export type Completion = KernelObject<'completion'>;
export type WaitQueue = KernelObject<'wait_queue'>;
export type Atomic = KernelObject<'atomic'>;
export type Bits = KernelObject<'bits'>;
export type Kref = KernelObject<'kref'>;
export type List<T = unknown> = KernelObject<'list'> & { readonly entries?: T };

/** A handler that is not tied to an object, for `request_irq` and the like. */
export type Callback<Args extends unknown[] = []> = string & { readonly args?: Args };

/** A handler gets the struct that its object lives in. */
type Handler<T> = Deferred<[container: Struct<T>]>;

export interface WorkqueueOptions {
  /** One item at a time, in order: `create_singlethread_workqueue`. */
  readonly ordered?: boolean;
  /** With either of these it is `alloc_workqueue`, which is 6.12 only; else `create_workqueue`. */
  readonly flags?: number;
  readonly maxActive?: number;
}

export interface LinuxDeclarations {
  /** Runs first. If it returns a negative number, the load fails and the module goes at once. */
  module_init(body: Code): void;
  /** May run at any time after the load, unless a user has the device open. Then the code is gone. */
  module_exit(body: Code): void;
  /** A process that opens the device after the load, runs `body` in the driver, and closes it. */
  user(name: string, body: Code, options?: { readonly cpu?: number }): void;
  timer<T>(
    name: string,
    handler: Handler<T>,
    options?: Placed<T> & { readonly flags?: number },
  ): Timer;
  tasklet<T>(
    name: string,
    handler: Handler<T>,
    options?: Placed<T> & { readonly disabled?: boolean },
  ): Tasklet;
  work<T>(name: string, handler: Handler<T>, options?: Placed<T>): Work;
  delayed_work<T>(name: string, handler: Handler<T>, options?: Placed<T>): DelayedWork;
  /** A queue that exists from the start. */
  workqueue(name: string, options?: WorkqueueOptions): Workqueue;
  /** A thread for `kthread_run` or `kthread_create`. It then stands for the first task made from it. */
  kthread<Data = undefined>(name: string, body: Code<[data: Data]>): Kthread;
  /** A function for `request_irq`, `request_threaded_irq` or `schedule_on_each_cpu`. */
  handler<Args extends unknown[] = []>(name: string, body: Code<Args>): Callback<Args>;
  /** Gives a vector other than HI, TIMER and TASKLET a handler, for `raise_softirq`. */
  open_softirq(vector: Vector, handler: Code): void;
  spinlock(name: string, options?: Placed): Spinlock;
  rwlock(name: string, options?: Placed): Rwlock;
  mutex(name: string, options?: Placed): Mutex;
  semaphore(name: string, count: number, options?: Placed): Semaphore;
  completion(name: string, options?: Placed): Completion;
  wait_queue(name: string, options?: Placed): WaitQueue;
  atomic(name: string, initial?: number, options?: Placed): Atomic;
  /** 32 flags for `set_bit` and the like, all clear. */
  bits(name: string, options?: Placed): Bits;
  kref(name: string, options?: Placed): Kref;
  /** The head of a list. Every struct has one node, by which it can be on one list. */
  list<T = unknown>(name: string, options?: Placed): List<T>;
}

const keepQueue = procedure('workqueue', function* ({ program }, name: string) {
  if (!program.exit) yield* repay(debtOf(`workqueue:${name}`));
});

export function linuxDeclarations(builder: ProgramBuilder): LinuxDeclarations {
  const isNew = builder.config.kernel === '6.12';

  function deferred<Kind extends string, T>(
    kind: Kind,
    name: string,
    body: Handler<T>,
    options: Placed<T>,
    initialise: (address: number) => readonly [Routine, ...Value[]],
  ): KernelObject<Kind> {
    builder.handler(name, body, (run, object: Pointer) =>
      run(builder.containerOf(object) as never),
    );
    return builder.object(kind, name, options as Placed, { ...options, handler: name }, initialise);
  }

  const simple =
    <Kind extends string>(kind: Kind, routine: Routine) =>
    (name: string, options: Placed = {}): KernelObject<Kind> =>
      builder.object(kind, name, options, {}, (at) => [routine, at]);

  const atBoot = (routine: Routine, ...args: Value[]): void =>
    void builder.statics.push({ routine: builder.declaredHere(routine, args), args: [] });

  const all: LinuxDeclarations = {
    module_init: (body) => setEntry(builder, 'init', 'init', body),
    module_exit: (body) => setEntry(builder, 'exit', 'exit', body),
    user(name, body, { cpu } = {}) {
      const perform = performAt(builder.site);
      const user = builder.thread(name, body, cpu, function* (run) {
        if (!(yield* perform<boolean>(api.open_device, null))) return;
        yield* run();
        yield* perform(api.close_device);
      });
      builder.users.push(user);
    },
    timer(name, handler, options = {}) {
      if (options.flags && !isNew) throw new InputError('timers have no flags in Linux 2.6.31');
      return deferred('timer', name, handler, options, (at) =>
        isNew ? [api.timer_setup, at, name, options.flags] : [api.setup_timer, at, name, at],
      );
    },
    tasklet: (name, handler, options = {}) =>
      deferred('tasklet', name, handler, options, (at) => [
        api.tasklet_init,
        at,
        name,
        at,
        options.disabled ? 1 : 0,
      ]),
    work: (name, handler, options = {}) =>
      deferred('work', name, handler, options, (at) => [api.INIT_WORK, at, name]),
    delayed_work: (name, handler, options = {}) =>
      deferred('delayed_work', name, handler, options, (at) => [api.INIT_DELAYED_WORK, at, name]),
    workqueue(name, { ordered, flags, maxActive } = {}) {
      if (isSystemQueue(name))
        throw new InputError(`${name} is the name of one of the kernel's own queues`);
      const { base } = builder.space.declare({
        name: builder.checkName(`wq(${name})`),
        storage: 'kernel',
      });
      if (ordered) atBoot(api.create_singlethread_workqueue, name);
      else if (flags === undefined && maxActive === undefined) atBoot(api.create_workqueue, name);
      else atBoot(api.alloc_workqueue, name, flags, maxActive);
      atBoot(keepQueue, name);
      return builder.remember(new KernelObject(base, 'workqueue'));
    },
    kthread(name, body) {
      builder.handler(name, body);
      return builder.remember(
        new KernelObject(builder.space.declare(taskLayout(name)).base, 'kthread', {
          handler: name,
        }),
      );
    },
    handler: (name, body) => builder.handler(name, body as Code).name,
    open_softirq: (vector, handler) =>
      atBoot(
        api.open_softirq,
        vector,
        builder.handler(handler.name || `${vector}_action`, handler).name,
      ),
    spinlock: simple('spinlock', api.spin_lock_init),
    rwlock: simple('rwlock', api.rwlock_init),
    mutex: simple('mutex', api.mutex_init),
    completion: simple('completion', api.init_completion),
    wait_queue: simple('wait_queue', api.init_waitqueue_head),
    kref: simple('kref', api.kref_init),
    list: simple('list', api.INIT_LIST_HEAD),
    semaphore: (name, count, options = {}) =>
      builder.object('semaphore', name, options, {}, (at) => [api.sema_init, at, count]),
    bits: (name, options = {}) =>
      builder.object('bits', name, options, {}, (at) => [api.atomic_set, at, 0]),
    atomic: (name, initial = 0, options = {}) =>
      builder.object('atomic', name, options, {}, (at) => [api.atomic_set, at, initial]),
  };
  return declarations(builder, { ...all });
}
