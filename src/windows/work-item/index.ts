import { workItemMachine } from '../../../machines/windows/work-item.js';
import { workerMachine } from '../../../machines/windows/worker.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import type { Pointer } from '../../scenario/handles.js';
import { outlives, UNLOADED } from '../hints.js';
import * as calls from './calls.js';
import header from './work-item.h';

function hint(story: Story): string | undefined {
  if (story.kind === 'run-after-unload')
    return made(story, [calls.ExQueueWorkItem])
      ? `${UNLOADED}: ExQueueWorkItem() takes no reference on the driver; IoQueueWorkItem() does.`
      : undefined;
  if (outlives(story) && story.message.includes('work item'))
    return 'A work item cannot be cancelled: free it in its own routine, or count items and wait for them.';
  return story.kind === 'api-misuse' && story.message.includes('still queued')
    ? 'Work items do not merge as DPCs do: guard the item with an Interlocked flag that its routine clears.'
    : undefined;
}

export const workItems = primitive({
  name: 'work item',
  system: 'windows',
  dedicable: true,
  machines: { work_item: workItemMachine, worker: workerMachine },
  calls,
  objects: {
    /** An IO_WORKITEM that is initialised for a device from the start, and needs no freeing. */
    workItem:
      (builder) =>
      (name: string, device: Pointer, options: Placed = {}): calls.WorkItem =>
        builder.object('io_workitem', name, options, {}, (at) => [
          calls.IoInitializeWorkItem,
          device.address,
          at,
        ]),
    /** A WORK_QUEUE_ITEM, for `ExQueueWorkItem`. Its routine gets the struct that it lives in. */
    exWorkItem: objectWithHandler('work_queue_item', (at, routine) => [
      calls.ExInitializeWorkItem,
      at,
      routine,
      at,
    ]),
  },
  constants: {
    CriticalWorkQueue: 0,
    DelayedWorkQueue: 1,
    HyperCriticalWorkQueue: calls.HyperCriticalWorkQueue,
  } as const,
  headers: [header],
  hint,
});
