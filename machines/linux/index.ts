import { moduleMachine } from '../core/module.js';
import { spinlockMachine } from '../core/spinlock.js';
import { timerWheelMachine } from '../core/timer-wheel.js';
import { completionMachine } from './completion.js';
import { cpuMachine } from './cpu.js';
import { delayedWorkMachine } from './delayed-work.js';
import { irqMachine } from './irq.js';
import { irqThreadMachine } from './irq-thread.js';
import { ksoftirqdMachine } from './ksoftirqd.js';
import { kthreadMachine } from './kthread.js';
import { mutexMachine } from './mutex.js';
import { poolMachine } from './pool.js';
import { rwlockMachine } from './rwlock.js';
import { semaphoreMachine } from './semaphore.js';
import { softirqMachine } from './softirq.js';
import { taskMachine } from './task.js';
import { taskletMachine } from './tasklet.js';
import { timerMachine } from './timer.js';
import { waitQueueMachine } from './wait-queue.js';
import { workMachine } from './work.js';
import { workerMachine } from './worker.js';
import { workqueueMachine } from './workqueue.js';

/** By the kind that begins an actor's id. */
export const linuxMachines = {
  module: moduleMachine,
  spinlock: spinlockMachine,
  completion: completionMachine,
  cpu: cpuMachine,
  delayed_work: delayedWorkMachine,
  irq: irqMachine,
  irq_thread: irqThreadMachine,
  ksoftirqd: ksoftirqdMachine,
  kthread: kthreadMachine,
  mutex: mutexMachine,
  pool: poolMachine,
  rwlock: rwlockMachine,
  semaphore: semaphoreMachine,
  softirq: softirqMachine,
  task: taskMachine,
  tasklet: taskletMachine,
  timer: timerMachine,
  timer_wheel: timerWheelMachine,
  wait_queue: waitQueueMachine,
  work: workMachine,
  worker: workerMachine,
  workqueue: workqueueMachine,
};
