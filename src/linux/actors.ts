/** `send`, typed for each machine. */
import type { linuxMachines } from '../../machines/linux/index.js';
import { sender } from '../engine/steps.js';

type Machines = typeof linuxMachines;

export const toCompletion = sender<Machines['completion']>();
export const toCpu = sender<Machines['cpu']>();
export const toDelayedWork = sender<Machines['delayed_work']>();
export const toIrq = sender<Machines['irq']>();
export const toIrqThread = sender<Machines['irq_thread']>();
export const toKsoftirqd = sender<Machines['ksoftirqd']>();
export const toKthread = sender<Machines['kthread']>();
export const toLock = sender<Machines['spinlock']>();
export const toPool = sender<Machines['pool']>();
export const toRwlock = sender<Machines['rwlock']>();
export const toSemaphore = sender<Machines['semaphore']>();
export const toSoftirq = sender<Machines['softirq']>();
export const toTask = sender<Machines['task']>();
export const toTasklet = sender<Machines['tasklet']>();
export const toTimer = sender<Machines['timer']>();
export const toWaitQueue = sender<Machines['wait_queue']>();
export const toWheel = sender<Machines['timer_wheel']>();
export const toWork = sender<Machines['work']>();
export const toWorker = sender<Machines['worker']>();
export const toWorkqueue = sender<Machines['workqueue']>();
