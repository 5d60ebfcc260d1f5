export { forward, reply, violation, type Emitted } from './core/protocol.js';

export { moduleMachine } from './core/module.js';
export { spinlockMachine } from './core/spinlock.js';
export { timerWheelMachine } from './core/timer-wheel.js';

export { completionMachine } from './linux/completion.js';
export { cpuMachine } from './linux/cpu.js';
export { delayedWorkMachine } from './linux/delayed-work.js';
export { irqThreadMachine } from './linux/irq-thread.js';
export { irqMachine } from './linux/irq.js';
export { ksoftirqdMachine } from './linux/ksoftirqd.js';
export { kthreadMachine } from './linux/kthread.js';
export { mutexMachine } from './linux/mutex.js';
export { poolMachine } from './linux/pool.js';
export { processMachine } from './linux/process.js';
export { rwlockMachine } from './linux/rwlock.js';
export { semaphoreMachine } from './linux/semaphore.js';
export { softirqMachine } from './linux/softirq.js';
export { taskMachine } from './linux/task.js';
export { taskletMachine } from './linux/tasklet.js';
export { timerMachine } from './linux/timer.js';
export { waitEntryMachine } from './linux/wait-entry.js';
export { waitQueueMachine } from './linux/wait-queue.js';
export { workMachine } from './linux/work.js';
export { workerMachine } from './linux/worker.js';
export { workqueueMachine } from './linux/workqueue.js';

// Where Linux has a machine of the same name, Windows's has a prefix.
export { deviceMachine } from './windows/device.js';
export { dpcMachine } from './windows/dpc.js';
export { eventMachine } from './windows/event.js';
export { headerMachine } from './windows/header.js';
export { interruptMachine } from './windows/interrupt.js';
export { irpMachine } from './windows/irp.js';
export { mutexMachine as windowsMutexMachine } from './windows/mutex.js';
export { processorMachine } from './windows/processor.js';
export { semaphoreMachine as windowsSemaphoreMachine } from './windows/semaphore.js';
export { systemThreadMachine } from './windows/system-thread.js';
export { threadMachine } from './windows/thread.js';
export { timerMachine as windowsTimerMachine } from './windows/timer.js';
export { workItemMachine } from './windows/work-item.js';
export { workerMachine as windowsWorkerMachine } from './windows/worker.js';
