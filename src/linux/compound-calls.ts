/** The calls that are macros in C, or whose arguments a declaration has already given. */
import { format } from 'node:util';
import type { Routine } from '../engine/program.js';
import { compound, type Call, type Perform } from '../scenario/calls.js';
import type { Code } from '../scenario/common.js';
import { allocateStruct, type Pointer, type Struct, type StructType } from '../scenario/handles.js';
import { InputError } from '../engine/errors.js';
import * as api from './api.js';
import { checked, type Shape } from './arguments.js';
import { ERESTARTSYS, TASK_INTERRUPTIBLE, TASK_UNINTERRUPTIBLE } from './constants.js';
import type {
  Callback,
  DelayedWork,
  Kref,
  Kthread,
  List,
  Tasklet,
  Timer,
  WaitQueue,
  Work,
  Workqueue,
} from './declarations.js';

type Condition = Code<[], unknown>;
type IrqHandler = Callback<[irq: number, dev: never]> | Callback<[irq: number]> | Callback;

/** A compound call whose first arguments are checked. */
const call = <Args extends unknown[], Result>(
  name: string,
  shapes: readonly Shape[],
  body: (perform: Perform, ...args: Args) => Call<Result>,
): ((...args: Args) => Call<Result>) =>
  compound(name, (perform, ...args: Args) => {
    checked(name, shapes, args);
    return body(perform, ...args);
  });

function* holds(condition: Condition): Call<boolean> {
  const steps = typeof condition === 'function' ? condition() : undefined;
  if (typeof steps?.next !== 'function')
    throw new InputError(
      'the condition must be a function that makes calls, such as () => flag.read()',
    );
  return Boolean(yield* steps);
}

function* waitEvent(
  perform: Perform,
  name: string,
  queue: WaitQueue,
  condition: Condition,
  timeout?: number,
): Call<number> {
  const interruptible = name.includes('interruptible');
  const met = (left: number | undefined): number => (left === undefined ? 0 : Math.max(1, left));
  yield* perform(api.might_sleep, name);
  if (yield* holds(condition)) return met(timeout);
  let left = timeout;
  let result: number | undefined;
  while (result === undefined) {
    yield* perform(
      api.prepare_to_wait,
      queue,
      interruptible ? TASK_INTERRUPTIBLE : TASK_UNINTERRUPTIBLE,
    );
    if (yield* holds(condition)) result = met(left);
    else if (left === 0) result = 0;
    else if (interruptible && (yield* perform<boolean>(api.signal_pending))) result = -ERESTARTSYS;
    else if (left === undefined) yield* perform(api.schedule);
    else left = yield* perform<number>(api.schedule_timeout, left);
  }
  yield* perform(api.finish_wait, queue);
  return result;
}

const waiting = <Timeout extends [timeout?: number]>(
  name: string,
): ((queue: WaitQueue, condition: Condition, ...timeout: Timeout) => Call<number>) =>
  call(
    name,
    ['wait_queue'],
    (perform, queue: WaitQueue, condition: Condition, ...[ticks]: Timeout) => {
      if (!name.endsWith('timeout')) return waitEvent(perform, name, queue, condition);
      if (!Number.isFinite(ticks)) throw new InputError(`argument 3 of ${name}() must be a number`);
      return waitEvent(perform, name, queue, condition, Math.trunc(ticks!));
    },
  );

type Allocation = <T>(type: StructType<T>, flags: number) => Call<Struct<T> | null>;

const allocating = (routine: Routine): Allocation =>
  compound(routine.name, (perform, type: StructType<unknown>, flags: number) => {
    if (!Number.isInteger(flags))
      throw new InputError(`argument 2 of ${routine.name}() must be flags, such as k.GFP_KERNEL`);
    return allocateStruct(perform, type, (layout, size) => perform(routine, layout, size, flags));
  }) as Allocation;

/** Gives null where C gives NULL or an error pointer. */
const creating = <Args extends unknown[], Made>(
  routine: Routine,
  shapes: readonly Shape[],
  args: (...given: Args) => unknown[] = (...given) => given,
): ((...given: Args) => Call<Made | null>) =>
  call(routine.name, shapes, function* (perform, ...given: Args) {
    const made = yield* perform<Made | number>(routine, ...args(...given));
    return typeof made === 'number' ? null : made;
  });

const starting = (routine: Routine): ((thread: Kthread, data?: unknown) => Call<Kthread | null>) =>
  creating(routine, ['kthread'], ({ setup }: Kthread, data?: unknown) => [
    setup.handler,
    data,
    setup.handler,
  ]);

type Walk = <T>(head: List<T>, body: Code<[entry: Struct<T>]>) => Call;

const walking = (name: string, safe: boolean): Walk =>
  call(name, ['list'], function* (perform, head: List, body: Code<[Pointer]>) {
    const after = (node: Pointer): Call<Pointer> => perform<Pointer>(api.list_next, node);
    for (let entry = yield* after(head); entry.address !== head.address;) {
      const next = safe ? yield* after(entry) : undefined;
      yield* body(entry);
      entry = next ?? (yield* after(entry));
    }
  }) as Walk;

export const compoundCalls = {
  /** Formats as `console.log` does, with `%d` and `%s`. */
  printk: compound('printk', (perform, text: string, ...values: unknown[]) =>
    perform<void>(api.printk, format(text, ...values)),
  ),
  timer_setup: call('timer_setup', ['timer'], (perform, timer: Timer) =>
    perform<void>(api.timer_setup, timer, timer.setup.handler, timer.setup.flags),
  ),
  setup_timer: call('setup_timer', ['timer'], (perform, timer: Timer) =>
    perform<void>(api.setup_timer, timer, timer.setup.handler, timer),
  ),
  tasklet_init: call('tasklet_init', ['tasklet'], (perform, tasklet: Tasklet) =>
    perform<void>(api.tasklet_init, tasklet, tasklet.setup.handler, tasklet),
  ),
  tasklet_setup: call('tasklet_setup', ['tasklet'], (perform, tasklet: Tasklet) =>
    perform<void>(api.tasklet_setup, tasklet, tasklet.setup.handler),
  ),
  INIT_WORK: call('INIT_WORK', ['work'], (perform, work: Work) =>
    perform<void>(api.INIT_WORK, work, work.setup.handler),
  ),
  INIT_DELAYED_WORK: call('INIT_DELAYED_WORK', ['delayed_work'], (perform, work: DelayedWork) =>
    perform<void>(api.INIT_DELAYED_WORK, work, work.setup.handler),
  ),
  /** From now until `free_irq`, the line may fire on any CPU. */
  request_irq: call(
    'request_irq',
    ['number', 'handler', 'number?', 'pointer?'],
    (perform, irq: number, handler: IrqHandler, flags: number = 0, dev?: Pointer) =>
      perform<number>(api.request_irq, irq, handler, flags, handler, dev),
  ),
  request_threaded_irq: call(
    'request_threaded_irq',
    ['number'],
    (
      perform,
      irq: number,
      handler: IrqHandler | null,
      thread: IrqHandler,
      flags: number = 0,
      dev?: Pointer,
    ) => perform<number>(api.request_threaded_irq, irq, handler, thread, flags, thread, dev),
  ),
  create_workqueue: creating<[name: string], Workqueue>(api.create_workqueue, ['string']),
  create_singlethread_workqueue: creating<[name: string], Workqueue>(
    api.create_singlethread_workqueue,
    ['string'],
  ),
  alloc_ordered_workqueue: creating<[name: string, flags?: number], Workqueue>(
    api.alloc_ordered_workqueue,
    ['string'],
  ),
  alloc_workqueue: creating<[name: string, flags?: number, maxActive?: number], Workqueue>(
    api.alloc_workqueue,
    ['string'],
  ),
  kthread_create: starting(api.kthread_create),
  kthread_run: starting(api.kthread_run),
  kthread_run_on_cpu: creating<[thread: Kthread, cpu: number, data?: unknown], Kthread>(
    api.kthread_run_on_cpu,
    ['kthread', 'number'],
    ({ setup }, cpu, data) => [setup.handler, data, cpu, setup.handler],
  ),
  /** The condition is a function that makes calls, such as `() => flag.read()`. */
  wait_event: waiting<[]>('wait_event'),
  wait_event_interruptible: waiting<[]>('wait_event_interruptible'),
  wait_event_timeout: waiting<[timeout: number]>('wait_event_timeout'),
  wait_event_interruptible_timeout: waiting<[timeout: number]>('wait_event_interruptible_timeout'),
  kmalloc: allocating(api.kmalloc),
  kzalloc: allocating(api.kzalloc),
  kcalloc: allocating(api.kcalloc),
  /** Runs `release` if that was the last reference. */
  kref_put: call('kref_put', ['kref'], function* (perform, kref: Kref, release: Code) {
    const last = yield* perform<boolean>(api.kref_put, kref);
    if (last) yield* release();
    return last;
  }),
  /** A list has no NULL at its end: on an empty one this is `out-of-bounds`. */
  list_first_entry: call('list_first_entry', ['list'], (perform, head: List) =>
    perform(api.list_first_entry, head),
  ) as <T>(head: List<T>) => Call<Struct<T>>,
  list_first_entry_or_null: call(
    'list_first_entry_or_null',
    ['list'],
    function* (perform, head: List) {
      const first = yield* perform<Pointer>(api.list_next, head);
      return first.address === head.address ? null : first;
    },
  ) as <T>(head: List<T>) => Call<Struct<T> | null>,
  list_for_each_entry: walking('list_for_each_entry', false),
  /** The body may delete and free its entry. */
  list_for_each_entry_safe: walking('list_for_each_entry_safe', true),
};
