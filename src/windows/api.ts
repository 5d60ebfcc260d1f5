/** Every Windows call, under the kernel's own name. Objects are addresses, and routines are names. */
import { appendToLog, loggedAs } from '../engine/module.js';
import { procedure } from '../engine/procedure.js';

export const DbgPrint = procedure('DbgPrint', appendToLog, loggedAs('DbgPrint'));
export {
  KeGetCurrentProcessorNumber,
  KeGetCurrentThread,
  PsGetCurrentProcessId,
  PsGetCurrentThreadId,
} from './current.js';
export {
  IoCreateDevice,
  IoCreateSymbolicLink,
  IoDeleteDevice,
  IoDeleteSymbolicLink,
} from './device.js';
export {
  KeInitializeEvent,
  KeSetEvent,
  KePulseEvent,
  KeResetEvent,
  KeClearEvent,
  KeReadStateEvent,
  KeInitializeSemaphore,
  KeReleaseSemaphore,
  KeReadStateSemaphore,
  KeInitializeMutex,
  KeReleaseMutex,
  KeReadStateMutex,
} from './dispatcher.js';
export {
  KeInitializeDpc,
  KeSetImportanceDpc,
  KeSetTargetProcessorDpc,
  KeInsertQueueDpc,
  KeRemoveQueueDpc,
  KeFlushQueuedDpcs,
} from './dpc.js';
export * from './interlocked.js';
export {
  IoConnectInterrupt,
  IoDisconnectInterrupt,
  KeAcquireInterruptSpinLock,
  KeReleaseInterruptSpinLock,
  KeSynchronizeExecution,
} from './interrupt.js';
export { IoMarkIrpPending, IoCompleteRequest } from './irp.js';
export { KeGetCurrentIrql, KeRaiseIrql, KeLowerIrql } from './irql.js';
export * from './list.js';
export {
  KeInitializeSpinLock,
  KeAcquireSpinLock,
  KeReleaseSpinLock,
  KeAcquireInStackQueuedSpinLock,
  KeReleaseInStackQueuedSpinLock,
  KeAcquireSpinLockAtDpcLevel,
  KeReleaseSpinLockFromDpcLevel,
  KeTryToAcquireSpinLockAtDpcLevel,
  ExInitializeFastMutex,
  ExAcquireFastMutex,
  ExTryToAcquireFastMutex,
  ExReleaseFastMutex,
} from './locks.js';
export {
  PAGED_CODE,
  ExAllocatePool,
  ExAllocatePoolWithTag,
  ExAllocatePoolZero,
  ExAllocatePool2,
  ExFreePool,
  ExFreePoolWithTag,
} from './pool.js';
export {
  PsCreateSystemThread,
  PsTerminateSystemThread,
  ZwClose,
  ObReferenceObject,
  ObDereferenceObject,
  ObReferenceObjectByHandle,
  ZwWaitForSingleObject,
} from './system-thread.js';
export {
  KeQueryInterruptTime,
  KeQuerySystemTime,
  KeDelayExecutionThread,
  KeStallExecutionProcessor,
  YieldProcessor,
} from './time.js';
export {
  KeInitializeTimer,
  KeInitializeTimerEx,
  KeSetTimerEx,
  KeSetTimer,
  KeCancelTimer,
  KeReadStateTimer,
} from './timer.js';
export { KeWaitForSingleObject, KeWaitForMultipleObjects } from './wait.js';
export {
  IoInitializeWorkItem,
  IoUninitializeWorkItem,
  IoAllocateWorkItem,
  IoFreeWorkItem,
  IoQueueWorkItem,
  IoQueueWorkItemEx,
  ExInitializeWorkItem,
  ExQueueWorkItem,
} from './work.js';
