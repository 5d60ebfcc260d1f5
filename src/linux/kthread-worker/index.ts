import { kthreadWorkMachine } from '../../../machines/linux/kthread-work.js';
import { kthreadWorkerMachine } from '../../../machines/linux/kthread-worker.js';
import type { Story } from '../../engine/program.js';
import { objectWithHandler } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import { KernelObject } from '../../scenario/handles.js';
import { outlives } from '../hints.js';
import header from './kthread_worker.h';
import * as work from './work.js';
import * as worker from './worker.js';

function hint(story: Story): string | undefined {
  if (/queued or delayed work|uses worker\(/.test(story.message))
    return 'Stop whatever queues items, cancel them, and destroy their worker last.';
  if (story.message.includes('is never destroyed') && story.message.startsWith('worker('))
    return 'Its thread lives on until kthread_destroy_worker().';
  return outlives(story, 'kthread_work')
    ? 'Stop whatever queues the item, then call kthread_cancel_work_sync() or its delayed form.'
    : undefined;
}

export const kthreadWorkers = primitive({
  name: 'kthread_worker',
  system: 'linux',
  dedicable: true,
  machines: { kthread_worker: kthreadWorkerMachine, kthread_work: kthreadWorkMachine },
  calls: { ...worker, ...work } as typeof worker & typeof work,
  objects: {
    /** A thread that runs `kthread_work` items in order, as from `kthread_create_worker`. */
    kthread_worker:
      (builder) =>
      (name: string): KernelObject<'kthread_worker'> => {
        const { base } = builder.space.declare(worker.workerLayout(builder.checkName(name, '#')));
        builder.atBoot(worker.declaredWorker, name);
        return builder.remember(new KernelObject(base, 'kthread_worker'));
      },
    /** A handler that runs in the thread of a `kthread_worker`, and may sleep. */
    kthread_work: objectWithHandler('kthread_work', (at, handler) => [
      work.kthread_init_work,
      at,
      handler,
    ]),
    /** A `kthread_work` with a timer. */
    kthread_delayed_work: objectWithHandler('kthread_delayed_work', (at, handler) => [
      work.kthread_init_delayed_work,
      at,
      handler,
    ]),
  },
  headers: [header],
  hint,
});
