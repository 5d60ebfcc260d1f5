import { runChecked } from '../linux/cpu/handlers.js';
import { knownCpu, task, unclaim } from '../linux/cpu/placement.js';
import { mightSleep, waitFor } from '../linux/sched/sleep.js';
import { schedulerOf, type Scheduler } from './scheduler.js';

/** Threads, sleeping and handlers, for a primitive whose `system` is `linux`. */
export const onLinux: Scheduler = schedulerOf({
  thread: task,
  knownCpu,
  runChecked,
  mightSleep,
  *sleepUntil(k, wait) {
    yield* waitFor(k, wait);
  },
  rest: () => unclaim(),
});
