import { delayedWorkMachine } from '../../../machines/linux/delayed-work.js';
import { poolMachine } from '../../../machines/linux/pool.js';
import { workMachine } from '../../../machines/linux/work.js';
import { workerMachine } from '../../../machines/linux/worker.js';
import { workqueueMachine } from '../../../machines/linux/workqueue.js';
import { repay } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { procedure } from '../../engine/procedure.js';
import type { Story } from '../../engine/program.js';
import { LIFETIME, made } from '../../primitive/hints.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import type { ProgramBuilder } from '../../scenario/builder.js';
import { KernelObject } from '../../scenario/handles.js';
import { outlives } from '../hints.js';
import { later } from '../later.js';
import * as cancel from './cancel.js';
import * as constants from './flags.js';
import { bhPool, cpuPool, isSystemQueue, systemQueue } from './pools.js';
import * as queues from './queues.js';
import * as work from './work.js';
import header from './workqueue.h';

type Workqueue = KernelObject<'workqueue'>;

export interface WorkqueueOptions {
  /** One item at a time, in order: `create_singlethread_workqueue`. */
  readonly ordered?: boolean;
  /** With either of these it is `alloc_workqueue`, which is 6.12 only; else `create_workqueue`. */
  readonly flags?: number;
  readonly maxActive?: number;
}

/** A scenario without an exit never goes, so it need not destroy the queues that it declares. */
const keepQueue = procedure('workqueue', function* ({ program }, name: string) {
  if (!program.exit) yield* repay(queues.queueLeak(`workqueue:${name}`));
});

function declareQueue(
  builder: ProgramBuilder,
  name: string,
  { ordered, flags, maxActive }: WorkqueueOptions,
): Workqueue {
  if (isSystemQueue(name))
    throw new InputError(`${name} is the name of one of the kernel's own queues`);
  const { base } = builder.space.declare({
    name: builder.checkName(`wq(${name})`),
    storage: 'kernel',
  });
  if (ordered) builder.atBoot(queues.create_singlethread_workqueue, name);
  else if (flags === undefined && maxActive === undefined)
    builder.atBoot(queues.create_workqueue, name);
  else builder.atBoot(queues.alloc_workqueue, name, flags, maxActive);
  builder.atBoot(keepQueue, name);
  return builder.remember(new KernelObject(base, 'workqueue'));
}

const kernelsOwn =
  (name: string) =>
  (builder: ProgramBuilder): Workqueue =>
    new KernelObject(systemQueue(builder, name), 'workqueue');

const fromLaterKernel =
  (variable: string, name: string) =>
  (builder: ProgramBuilder): Workqueue => {
    later({ program: builder }, variable);
    return kernelsOwn(name)(builder);
  };

function hint(story: Story): string | undefined {
  if (story.kind === 'api-misuse' && story.message.includes('being drained'))
    return 'Cancel delayed items, and stop what else queues work, first.';
  if (story.message.includes('WQ_MEM_RECLAIM'))
    return 'Give both queues WQ_MEM_RECLAIM, or neither.';
  if (LIFETIME.includes(story.kind) && story.message.includes('uses wq('))
    return 'Cancel every item of a queue, delayed ones above all, before destroying it.';
  if (!outlives(story, 'work')) return undefined;
  const queueings = [
    work.queue_work,
    work.queue_work_on,
    work.queue_delayed_work,
    work.queue_delayed_work_on,
    work.schedule_work,
    work.schedule_work_on,
    work.schedule_delayed_work,
    work.schedule_delayed_work_on,
    cancel.mod_delayed_work,
    cancel.mod_delayed_work_on,
  ];
  const flushes = [
    cancel.flush_work,
    cancel.flush_delayed_work,
    queues.flush_workqueue,
    queues.flush_scheduled_work,
    queues.drain_workqueue,
    queues.destroy_workqueue,
  ];
  if (made(story, [cancel.cancel_work_sync, cancel.cancel_delayed_work_sync], queueings))
    return 'Something queued it again after the cancel: stop the interrupt or timer that feeds it first.';
  if (made(story, [cancel.cancel_work, cancel.cancel_delayed_work, cancel.__cancel_delayed_work]))
    return 'Only the _sync cancels wait for a running handler, and stop it from requeueing.';
  return made(story, flushes)
    ? 'A flush misses an item that is delayed or is queued later: use a _sync cancel.'
    : 'Nothing stops work for you: call cancel_work_sync() or cancel_delayed_work_sync().';
}

export const workqueues = primitive({
  name: 'workqueue',
  system: 'linux',
  dedicable: true,
  machines: {
    work: workMachine,
    delayed_work: delayedWorkMachine,
    workqueue: workqueueMachine,
    pool: poolMachine,
    worker: workerMachine,
  },
  calls: { ...work, ...cancel, ...queues } as typeof work & typeof cancel & typeof queues,
  objects: {
    /** A handler that runs in a worker thread, and may sleep. */
    work: objectWithHandler('work', (at, handler) => [work.INIT_WORK, at, handler]),
    /** A work item with a timer that queues it. */
    delayed_work: objectWithHandler('delayed_work', (at, handler) => [
      work.INIT_DELAYED_WORK,
      at,
      handler,
    ]),
    /** A queue that exists from the start. */
    workqueue:
      (builder) =>
      (name: string, options: WorkqueueOptions = {}) =>
        declareQueue(builder, name, options),
  },
  variables: {
    system_wq: kernelsOwn('events'),
    system_highpri_wq: kernelsOwn('events_highpri'),
    system_long_wq: kernelsOwn('events_long'),
    system_unbound_wq: kernelsOwn('events_unbound'),
    system_freezable_wq: kernelsOwn('events_freezable'),
    system_power_efficient_wq: kernelsOwn('events_power_efficient'),
    system_percpu_wq: fromLaterKernel('system_percpu_wq', 'events'),
    system_dfl_wq: fromLaterKernel('system_dfl_wq', 'events_unbound'),
    system_bh_wq: kernelsOwn('events_bh'),
    system_bh_highpri_wq: kernelsOwn('events_bh_highpri'),
  },
  constants,
  headers: [header],
  hint,
  namedAfterCpu: (cpu) =>
    [false, true].flatMap((highpri) => [cpuPool(cpu, highpri), bhPool(cpu, highpri)]),
  namedAfterThread: (id) => [`worker:${id}`],
});
