/** Kernel threads in random drivers. */
import type { LinuxApi } from '../../../src/linux/scenario.js';
import type { Call } from '../../../src/scenario/calls.js';
import { RARELY_ARMS } from '../vocabulary.js';
import { around, bracket, family, inTask, maySleep, type Statements } from './words.js';

const kthread = family('kthread', 'kthread');

/** How a kernel thread's function ends: it returns, waits for its stop, or completes this. */
type Ending = 'return' | 'park' | ReturnType<LinuxApi['completion']>;

function* end(k: LinuxApi, ending: Ending): Call {
  if (typeof ending !== 'string')
    yield* k.kernel === '6.12' ? k.kthread_complete_and_exit(ending) : k.complete_and_exit(ending);
  if (ending !== 'park') return;
  for (;;) {
    yield* k.set_current_state(k.TASK_INTERRUPTIBLE);
    if (yield* k.kthread_should_stop()) break;
    yield* k.schedule();
  }
  yield* k.set_current_state(k.TASK_RUNNING);
}

export const kthreads: Statements = {
  operations: {
    kthread_run: kthread(
      inTask,
      bracket(
        (k, thread) => k.kthread_run(thread, 'park'),
        function* (k, _, task) {
          if (task) yield* k.printk(`kthread_stop() = ${yield* k.kthread_stop(task)}`);
        },
      ),
      { ...RARELY_ARMS, ...around({}) },
    ),
    kthread_create: kthread(
      inTask,
      function* (k, thread, { body }) {
        const task = yield* k.kthread_create(thread, 'return');
        if (!task) return;
        yield* k.get_task_struct(task);
        yield* body();
        yield* k.wake_up_process(task);
        const result = yield* k.kthread_stop(task);
        yield* k.put_task_struct(task);
        return result;
      },
      { ...RARELY_ARMS, ...around({}) },
    ),
    complete_and_exit: kthread(
      inTask,
      function* (k, thread, { on }, driver) {
        const done = driver.object<Exclude<Ending, string>>(`${on} done`);
        if (yield* k.kthread_run(thread, done)) yield* k.wait_for_completion(done);
      },
      RARELY_ARMS,
    ),
    msleep: family('kthread')(maySleep, (k) => k.msleep(1)),
  },
  objects: {
    kthread(name, { k, handler, keep }) {
      const run = handler();
      keep('done', k.completion(`${name} done`));
      return k.kthread(name, function* (ending: Ending) {
        yield* run();
        yield* end(k, ending);
      });
    },
  },
  handlers: () => ({ kthread: { level: 'thread' } }),
};
