import { moduleMachine } from '../core/module.js';
import { ownedLock, spinlockMachine } from '../core/spinlock.js';
import { timerWheelMachine } from '../core/timer-wheel.js';
import { deviceMachine } from './device.js';
import { dpcMachine } from './dpc.js';
import { eventMachine } from './event.js';
import { headerMachine } from './header.js';
import { interruptMachine } from './interrupt.js';
import { irpMachine } from './irp.js';
import { mutexMachine } from './mutex.js';
import { processorMachine } from './processor.js';
import { semaphoreMachine } from './semaphore.js';
import { systemThreadMachine } from './system-thread.js';
import { threadMachine } from './thread.js';
import { timerMachine } from './timer.js';
import { workItemMachine } from './work-item.js';
import { workerMachine } from './worker.js';

/** By the kind that begins an actor's id. */
export const windowsMachines = {
  module: moduleMachine,
  spinlock: spinlockMachine,
  cpu: processorMachine,
  device: deviceMachine,
  dpc: dpcMachine,
  event: eventMachine,
  fast_mutex: ownedLock('fast_mutex'),
  header: headerMachine,
  interrupt: interruptMachine,
  irp: irpMachine,
  mutex: mutexMachine,
  semaphore: semaphoreMachine,
  system_thread: systemThreadMachine,
  thread: threadMachine,
  timer: timerMachine,
  timer_table: timerWheelMachine,
  work_item: workItemMachine,
  worker: workerMachine,
};
