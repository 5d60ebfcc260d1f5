/** Work items, and the system worker threads that run them. */
import type { WorkSetup } from '../../machines/windows/work-item.js';
import type { Job } from '../../machines/windows/worker.js';
import type { Address, Layout } from '../engine/address-space.js';
import { allocateAs, allocationFails, free, initialisedAt, touch } from '../engine/allocation.js';
import { evict, toBlock } from '../engine/memory.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { fail, nameOf, spawn, spend, warn } from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toThread, toWorker, toWorkItem } from './actors.js';
import { DISPATCH_LEVEL, HyperCriticalWorkQueue } from './constants.js';
import { dereferenceDevice, deviceAt, referenceDevice } from './device.js';
import { ruled, runChecked, type Rule } from './irql.js';
import { createResident } from './objects.js';
import { isSystemThread, isWorker, knownCpu, thread, threadId } from './placement.js';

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
  if (device) yield* dereferenceDevice(k, device);
  yield* toWorker(k.self.actor, { type: 'FINISH' });
});

/** Workers are named after their item, so that the order of queueing leaves no trace in the state. */
function* enqueue(k: Context, job: Job, queue: number | undefined): Steps {
  if (queue === HyperCriticalWorkQueue)
    yield* warn('api-misuse', 'uses HyperCriticalWorkQueue, which is reserved for the system');
  if (!(yield* toWorkItem<boolean>(job.item, { type: 'QUEUE' }))) return;
  if (job.device) yield* referenceDevice(job.device);
  if (isWorker(k) || isSystemThread(k)) yield* spend('repeats', `requeueing of ${job.routine}`);
  for (let instance = 1; ; instance++) {
    const id = `worker/${nameOf(job.item)}${instance > 1 ? `/${instance}` : ''}`;
    const actor = `worker:${id}`;
    if (yield* toWorker<boolean>(actor, { type: 'OFFER', job }))
      return yield* spawn(thread(id, 'service', worker, [], { actor }));
  }
}

function* initialise(k: Context, item: Address, setup: WorkSetup): Steps {
  yield* toWorkItem(yield* createResident(k, 'work_item', item), { type: 'INIT', setup });
}

function* setupAt(k: Context, address: Address): Steps<[item: string, WorkSetup]> {
  const item = yield* initialisedAt(k, 'work_item', address);
  return [item, yield* toWorkItem<WorkSetup>(item, { type: 'SETUP?' })];
}

export const IoInitializeWorkItem = procedure(
  'IoInitializeWorkItem',
  function* (k, device: Address, item: Address) {
    yield* deviceAt(device);
    yield* initialise(k, item, { device });
  },
);

export const IoUninitializeWorkItem = procedure(
  'IoUninitializeWorkItem',
  function* (k, item: Address) {
    yield* initialisedAt(k, 'work_item', item);
    const block = k.space.blockAt(item)!;
    yield* evict(block, item - block.base, 1);
  },
);

/** Gives the item, or 0. It is named after `layout`, if there is one. */
export const IoAllocateWorkItem = ruled(
  'IoAllocateWorkItem',
  RULE,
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
  {
    show: (_, item, space) =>
      `IoAllocateWorkItem()${item === undefined ? '' : ` = ${space.show(item || null)}`}`,
  },
);

export const IoFreeWorkItem = ruled('IoFreeWorkItem', RULE, function* (k, item: Address) {
  const block = k.space.blockAt(item);
  const freedBefore = block && (yield* toBlock<number | null>(block, { type: 'SIZE' })) === null;
  if (!freedBefore) yield* initialisedAt(k, 'work_item', item);
  yield* free(k, item);
});

type Queueing = Procedure<[item: Address, routine: string, queue?: number, context?: Value], void>;

const queueing = (name: string, passesItem: boolean): Queueing =>
  ruled(
    name,
    RULE,
    function* (k, address: Address, routine: string, queue?: number, context?: Value) {
      const [item, setup] = yield* setupAt(k, address);
      if (!('device' in setup))
        return yield* fail('api-misuse', `gives ${name}() a WORK_QUEUE_ITEM`);
      const args = [setup.device, context, ...(passesItem ? [address] : [])];
      yield* enqueue(k, { item, routine, args, device: setup.device }, queue);
    },
    { show: ([item, routine], _, space) => `${name}(${space.show(item)}, ${routine as string})` },
  );

export const IoQueueWorkItem = queueing('IoQueueWorkItem', false);
export const IoQueueWorkItemEx = queueing('IoQueueWorkItemEx', true);

export const ExInitializeWorkItem = procedure(
  'ExInitializeWorkItem',
  (k, item: Address, routine: string, parameter?: Value) =>
    initialise(k, item, { callback: { routine, args: [parameter] } }),
);

/** Takes no reference, so nothing keeps the image for the routine. */
export const ExQueueWorkItem = ruled(
  'ExQueueWorkItem',
  RULE,
  function* (k, address: Address, queue?: number) {
    const [item, setup] = yield* setupAt(k, address);
    if ('device' in setup)
      return yield* fail('api-misuse', 'gives ExQueueWorkItem() an IO_WORKITEM');
    yield* enqueue(k, { item, ...setup.callback, device: 0 }, queue);
  },
);
