/** Work items, and the system worker threads that run them. */
import type { Value } from '../../../machines/core/protocol.js';
import { DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { workItemMachine, WorkSetup } from '../../../machines/windows/work-item.js';
import type { Job, workerMachine } from '../../../machines/windows/worker.js';
import type { Address, Layout } from '../../engine/address-space.js';
import {
  allocateAs,
  allocationFails,
  free,
  initialisedAt,
  touch,
} from '../../engine/allocation.js';
import { evict, toBlock } from '../../engine/memory.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, nameOf, sender, spawn, spend, warn } from '../../engine/steps.js';
import { create, kernelCall, type InScenario, type KernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject, Pointer } from '../../scenario/handles.js';
import { dereferenceDevice, deviceAt, referenceDevice } from '../device/calls.js';
import type { Taking } from '../driver/calls.js';
import {
  isSystemThread,
  isWorker,
  knownCpu,
  thread,
  threadId,
  toThread,
} from '../irql/placement.js';
import { runChecked } from '../irql/routines.js';
import { ruledCall, type Rule } from '../irql/rules.js';
import { createResident } from '../objects.js';
import { countRun, enrolItem } from './dedicated.js';

export type WorkItem = KernelObject<'io_workitem'>;
export type ExWorkItem = KernelObject<'work_queue_item'>;

export const HyperCriticalWorkQueue = 2;

const toWorker = sender<typeof workerMachine>();
const toWorkItem = sender<typeof workItemMachine>();

const WORK_ITEM_SIZE = 8;

const RULE: Rule = [DISPATCH_LEVEL];
const UNNAMED: Layout = { name: 'IO_WORKITEM', storage: 'heap' };

/** The item is not touched once its routine has started, so the routine may free it. */
const worker = procedure('worker', function* (k) {
  const { item, routine, args, device } = yield* toWorker<Job>(k.self.actor, { type: 'START' });
  yield* touch(k, item);
  yield* toWorkItem(item, { type: 'DEQUEUE' });
  yield* runChecked(routine, args, { kind: 'work item', object: item, cpu: yield* knownCpu() });
  yield* toThread(threadId(k.self.id), { type: 'LEAVE' });
  if (device) yield* k.config.dedicated ? countRun(item, -1) : dereferenceDevice(k, device);
  yield* toWorker(k.self.actor, { type: 'FINISH' });
});

/** Workers are named after their item, so that the order of queueing leaves no trace in the state. */
function* enqueue(k: Context, job: Job, queue: number | undefined): Steps {
  if (queue === HyperCriticalWorkQueue)
    yield* warn('api-misuse', 'uses HyperCriticalWorkQueue, which is reserved for the system');
  if (!(yield* toWorkItem<boolean>(job.item, { type: 'QUEUE' }))) return;
  if (job.device && k.config.dedicated) yield* deviceAt(job.device);
  if (job.device) yield* k.config.dedicated ? countRun(job.item, 1) : referenceDevice(job.device);
  if (isWorker(k) || isSystemThread(k)) yield* spend('repeats', `requeueing of ${job.routine}`);
  for (let instance = 1; ; instance++) {
    const id = `worker/${nameOf(job.item)}${instance > 1 ? `/${instance}` : ''}`;
    const actor = `worker:${id}`;
    if (yield* toWorker<boolean>(actor, { type: 'OFFER', job }))
      return yield* spawn(thread(id, 'service', worker, [], { actor }));
  }
}

function* initialise(k: Context, item: Address, setup: WorkSetup): Steps {
  const actor = yield* createResident(k, 'work_item', item);
  yield* toWorkItem(actor, { type: 'INIT', setup });
  if (k.config.dedicated && 'device' in setup) yield* enrolItem(actor);
}

function* setupAt(k: Context, address: Address): Steps<[item: string, WorkSetup]> {
  const item = yield* initialisedAt(k, 'work_item', address);
  return [item, yield* toWorkItem<WorkSetup>(item, { type: 'SETUP?' })];
}

/** Sets a work item up for a device, in memory of the driver's own. */
export const IoInitializeWorkItem = kernelCall(
  'IoInitializeWorkItem',
  { takes: ['pointer', 'io_workitem'], symmetric: true },
  function* (k, device: Address, item: Address) {
    yield* deviceAt(device);
    yield* initialise(k, item, { device });
  },
);

/** Follows `IoInitializeWorkItem` in C. A scenario need not uninitialise its items. */
export const embed_work_item = kernelCall('embed_work_item', UNSEEN, (k, item: Address) =>
  toWorkItem(k.space.actorAt('work_item', item), { type: 'EMBED' }),
);

/** Undoes `IoInitializeWorkItem`, before the memory is freed. */
export const IoUninitializeWorkItem = kernelCall(
  'IoUninitializeWorkItem',
  { takes: ['io_workitem'], symmetric: true },
  function* (k, item: Address) {
    yield* toWorkItem(yield* initialisedAt(k, 'work_item', item), { type: 'UNINITIALISE' });
    const block = k.space.blockAt(item)!;
    yield* evict(block, item - block.base, 1);
  },
);

// The item is named after `layout`, if there is one.
/** Gives a work item for a device, or null. */
export const IoAllocateWorkItem = ruledCall(
  'IoAllocateWorkItem',
  {
    takes: ['pointer'],
    scenario: (device: Pointer): Call<WorkItem | null> => create(IoAllocateWorkItem, device),
    irql: RULE,
    symmetric: true,
    show: (_, item, space) =>
      `IoAllocateWorkItem()${item === undefined ? '' : ` = ${space.show(item || null)}`}`,
  },
  function* (k, device: Address, layout?: string) {
    yield* deviceAt(device);
    if (yield* allocationFails(k)) return 0;
    const item = yield* allocateAs(
      k,
      layout ? k.space.named(layout) : UNNAMED,
      WORK_ITEM_SIZE,
      true,
    );
    yield* initialise(k, item, { device });
    return item;
  },
);

/** Frees an item that is not queued. Its own routine may do so. */
export const IoFreeWorkItem = ruledCall(
  'IoFreeWorkItem',
  { takes: ['io_workitem'], irql: RULE, symmetric: true },
  function* (k, item: Address) {
    const block = k.space.blockAt(item);
    const freedBefore = block && (yield* toBlock<number | null>(block, { type: 'SIZE' })) === null;
    if (!freedBefore) yield* initialisedAt(k, 'work_item', item);
    yield* free(k, item);
  },
);

type Queueing = KernelCall<
  [item: Address, routine: string, queue?: number, context?: Value],
  void
> &
  InScenario<
    <Device, Argument = undefined>(
      item: WorkItem,
      routine: Taking<[Device, Argument]>,
      queue?: number,
      context?: Argument,
    ) => Call
  >;

function queueing(name: string, passesItem: boolean): Queueing {
  const call: Queueing = ruledCall(
    name,
    {
      takes: ['io_workitem', 'handler', 'number?'],
      scenario: (...args: unknown[]): Call => perform(call, ...args),
      irql: RULE,
      symmetric: true,
      show: ([item, routine], _, space) => `${name}(${space.show(item)}, ${routine as string})`,
    },
    function* (k, address: Address, routine: string, queue?: number, context?: Value) {
      const [item, setup] = yield* setupAt(k, address);
      if (!('device' in setup))
        return yield* fail('api-misuse', `gives ${name}() a WORK_QUEUE_ITEM`);
      if (!passesItem && k.space.blockAt(setup.device)!.storage === 'static')
        yield* warn(
          'api-misuse',
          `gives ${name}() an item of the driver object, which only IoQueueWorkItemEx() takes`,
        );
      const args = [setup.device, context, ...(passesItem ? [address] : [])];
      yield* enqueue(k, { item, routine, args, device: setup.device }, queue);
    },
  );
  return call;
}

/** Has a worker thread call the routine with the device and the context. The item must not be queued. */
export const IoQueueWorkItem = queueing('IoQueueWorkItem', false);
/** Like `IoQueueWorkItem`, and the routine gets the item too. */
export const IoQueueWorkItemEx = queueing('IoQueueWorkItemEx', true);

/** Sets a WORK_QUEUE_ITEM up, with its routine. */
export const ExInitializeWorkItem = kernelCall(
  'ExInitializeWorkItem',
  {
    takes: ['work_queue_item'],
    scenario: (item: ExWorkItem): Call =>
      perform(ExInitializeWorkItem, item, item.setup.handler, item),
    symmetric: true,
  },
  (k, item: Address, routine: string, parameter?: Value) =>
    initialise(k, item, { callback: { routine, args: [parameter] } }),
);

/** Takes no reference, so nothing keeps the image for the routine. */
export const ExQueueWorkItem = ruledCall(
  'ExQueueWorkItem',
  { takes: ['work_queue_item', 'number?'], irql: RULE, symmetric: true },
  function* (k, address: Address, queue?: number) {
    const [item, setup] = yield* setupAt(k, address);
    if ('device' in setup)
      return yield* fail('api-misuse', 'gives ExQueueWorkItem() an IO_WORKITEM');
    yield* enqueue(k, { item, ...setup.callback, device: 0 }, queue);
  },
);
