/** `send`, typed for each machine. */
import type { windowsMachines } from '../../machines/windows/index.js';
import { sender } from '../engine/steps.js';

type Machines = typeof windowsMachines;

export const toCpu = sender<Machines['cpu']>();
export const toDevice = sender<Machines['device']>();
export const toDpc = sender<Machines['dpc']>();
export const toEvent = sender<Machines['event']>();
export const toHeader = sender<Machines['header']>();
export const toInterrupt = sender<Machines['interrupt']>();
export const toIrp = sender<Machines['irp']>();
export const toLock = sender<Machines['spinlock']>();
export const toMutex = sender<Machines['mutex']>();
export const toSemaphore = sender<Machines['semaphore']>();
export const toSystemThread = sender<Machines['system_thread']>();
export const toThread = sender<Machines['thread']>();
export const toTimer = sender<Machines['timer']>();
export const toTimerTable = sender<Machines['timer_table']>();
export const toWorker = sender<Machines['worker']>();
export const toWorkItem = sender<Machines['work_item']>();
