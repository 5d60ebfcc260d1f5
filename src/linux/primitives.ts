/** Every built-in Linux primitive. Where two have advice on one violation, the earlier gives it. */
import { atomics } from './atomic/index.js';
import { completions } from './completion/index.js';
import { cpus } from './cpu/index.js';
import { hrtimers } from './hrtimer/index.js';
import { irqWorks } from './irq-work/index.js';
import { interrupts } from './irq/index.js';
import { kthreadWorkers } from './kthread-worker/index.js';
import { kthreads } from './kthread/index.js';
import { lists } from './list/index.js';
import { modules } from './module/index.js';
import { mutexes } from './mutex/index.js';
import { rcu } from './rcu/index.js';
import { rwsems } from './rwsem/index.js';
import { scheduler } from './sched/index.js';
import { semaphores } from './semaphore/index.js';
import { seqlocks } from './seqlock/index.js';
import { slab } from './slab/index.js';
import { softirqs } from './softirq/index.js';
import { spinlocks } from './spinlock/index.js';
import { tasklets } from './tasklet/index.js';
import { timekeeping } from './time/index.js';
import { timers } from './timer/index.js';
import { waitQueues } from './wait-queue/index.js';
import { workqueues } from './workqueue/index.js';

export const LINUX_PRIMITIVES = [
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
