import { kthreadMachine } from '../../../machines/linux/kthread.js';
import type { Story } from '../../engine/program.js';
import { LIFETIME } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import type { Code } from '../../scenario/common.js';
import { KernelObject } from '../../scenario/handles.js';
import { outlives } from '../hints.js';
import { taskLayout } from '../sched/current.js';
import * as calls from './calls.js';
import header from './kthread.h';

function hint(story: Story): string | undefined {
  const { kind, message } = story;
  if (kind === 'leak' && message.includes('the task of'))
    return 'Wake or stop each thread that was created, and put each reference.';
  if (LIFETIME.includes(kind) && message.includes('uses task('))
    return 'A thread that returns frees its task: take get_task_struct() before waking it.';
  if (
    outlives(story, 'kthread', [calls.kthread_run, calls.kthread_create, calls.kthread_run_on_cpu])
  )
    return 'The unload waits for no thread: call kthread_stop(), or end with a complete-and-exit call.';
  return undefined;
}

export const kthreads = primitive({
  name: 'kthread',
  system: 'linux',
  dedicable: true,
  machines: { kthread: kthreadMachine },
  calls,
  objects: {
    /** A thread for `kthread_run` or `kthread_create`. It then stands for the first task made from it. */
    kthread:
      (builder) =>
      <Data = undefined>(name: string, body: Code<[data: Data]>): KernelObject<'kthread'> => {
        builder.handler(name, body);
        const { base } = builder.space.declare(taskLayout(name));
        return builder.remember(new KernelObject(base, 'kthread', { handler: name }));
      },
  },
  headers: [header],
  hint,
  namedAfterThread: (id) => [calls.kthreadId(id), calls.taskLeak(id)],
});
