/** Every built-in Linux primitive. Where two have advice on one violation, the earlier gives it. */
import { primitivesIn, type PrimitivesIn } from '../primitive/primitive.js';
import * as atomics from './atomic/index.js';
import * as completions from './completion/index.js';
import * as cpus from './cpu/index.js';
import * as hrtimers from './hrtimer/index.js';
import * as irqWorks from './irq-work/index.js';
import * as interrupts from './irq/index.js';
import * as kthreadWorkers from './kthread-worker/index.js';
import * as kthreads from './kthread/index.js';
import * as lists from './list/index.js';
import * as modules from './module/index.js';
import * as mutexes from './mutex/index.js';
import * as rcu from './rcu/index.js';
import * as rwsems from './rwsem/index.js';
import * as scheduler from './sched/index.js';
import * as semaphores from './semaphore/index.js';
import * as seqlocks from './seqlock/index.js';
import * as slab from './slab/index.js';
import * as softirqs from './softirq/index.js';
import * as spinlocks from './spinlock/index.js';
import * as tasklets from './tasklet/index.js';
import * as timekeeping from './time/index.js';
import * as timers from './timer/index.js';
import * as waitQueues from './wait-queue/index.js';
import * as workqueues from './workqueue/index.js';

const FOLDERS = [
  modules,
  cpus,
  scheduler,
  slab,
  atomics,
  lists,
  timekeeping,
  softirqs,
  rcu,
  timers,
  hrtimers,
  tasklets,
  workqueues,
  kthreads,
  kthreadWorkers,
  interrupts,
  irqWorks,
  spinlocks,
  mutexes,
  semaphores,
  rwsems,
  seqlocks,
  completions,
  waitQueues,
] as const;

export const LINUX_PRIMITIVES: PrimitivesIn<typeof FOLDERS> = primitivesIn(FOLDERS);
