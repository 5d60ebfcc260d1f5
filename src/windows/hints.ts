import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Platform } from '../engine/program.js';

const LIFETIME: ViolationKind[] = ['use-after-free', 'active-object', 'run-after-unload'];
const HANGS: ViolationKind[] = ['deadlock', 'livelock'];
const UNLOADED = 'Bug check 0xCE DRIVER_UNLOADED_WITHOUT_CANCELLING_PENDING_OPERATIONS';

/** The first that fits wins. Its pattern is matched against the message and then the run's calls. */
const HINTS: readonly [kinds: ViolationKind[], pattern: RegExp, hint: string][] = [
  [
    ['active-object'],
    /^[^|]*initialises/,
    'Initialise an object once, before anything can use it.',
  ],
  [LIFETIME, /^[^|]*irp@/, 'An IRP is gone once it is completed: copy out what you need first.'],
  [
    LIFETIME,
    /^[^|]*uses thread\(/,
    'A thread object can vanish when its thread ends: hold a reference from ObReferenceObjectByHandle().',
  ],
  [
    LIFETIME,
    /^[^|]*interrupt\(/,
    'IoDisconnectInterrupt() frees the interrupt object: drain the DPCs that use it first.',
  ],
  [
    ['run-after-unload'],
    /^[^|]*uses timer.* KeCancelTimer .*KeSetTimer/,
    `${UNLOADED}: the timer was set again after KeCancelTimer(). Test a stop flag and re-arm under one lock.`,
  ],
  [
    ['run-after-unload'],
    /^[^|]*uses timer/,
    `${UNLOADED}: call KeCancelTimer() once nothing can set the timer again.`,
  ],
  [
    ['run-after-unload'],
    /^(?!.* (ExQueueWorkItem|IoConnectInterrupt) ).* PsCreateSystemThread /,
    `${UNLOADED}: only a wait on the thread object shows that a thread has left the driver.`,
  ],
  [
    ['run-after-unload'],
    / ExQueueWorkItem /,
    `${UNLOADED}: ExQueueWorkItem() takes no reference on the driver; IoQueueWorkItem() does.`,
  ],
  [
    ['run-after-unload'],
    /./,
    `${UNLOADED}: the unload stops no interrupt, timer or thread for the driver.`,
  ],
  [
    LIFETIME,
    /^(?!.* KeFlushQueuedDpcs ).* (KeCancelTimer|KeRemoveQueueDpc|IoDisconnectInterrupt) /,
    'Cancelling, removing or disconnecting waits for no DPC: call KeFlushQueuedDpcs() before the free.',
  ],
  [
    LIFETIME,
    /^[^|]*work item/,
    'A work item cannot be cancelled: free it in its own routine, or count items and wait for them.',
  ],
  [
    LIFETIME,
    /./,
    'Stop each source before what it feeds: interrupt, timer, KeFlushQueuedDpcs(), work and threads, then memory.',
  ],
  [
    HANGS,
    /^[^|]*SpinLock\w*\([^|]*for itself/,
    'Bug check 0xF SPIN_LOCK_ALREADY_OWNED: a spin lock is not recursive, and must be released on every path.',
  ],
  [
    HANGS,
    /^[^|]*SpinLock.*cannot go on until|^[^|]*cannot go on until[^|]*SpinLock/,
    'Bug check 0x133 DPC_WATCHDOG_VIOLATION: the holder of a lock was interrupted by code that wants it.',
  ],
  [
    HANGS,
    /^[^|]*(SpinLock|Mutex)/,
    'Take locks in one order everywhere, and release them on every path (Verifier 0xC4/0x1001).',
  ],
  [['deadlock'], /./, 'Nothing that is left to run can end this wait.'],
  [
    ['livelock'],
    /./,
    'No schedule lets this loop end; at DISPATCH_LEVEL that is bug check 0x133 DPC_WATCHDOG_VIOLATION.',
  ],
  [['sleep-in-atomic'], /^[^|]*paged/, 'Use NonPagedPool here, or leave the job to a work item.'],
  [
    ['sleep-in-atomic'],
    /./,
    'Lower the IRQL first, or leave the job to a work item or a system thread.',
  ],
  [
    ['data-race'],
    /./,
    'Hold one spin lock on both sides (KeSynchronizeExecution against an ISR), or use Interlocked calls.',
  ],
  [
    ['leak'],
    /./,
    'Give back on every path what was taken; for pool, Verifier stops the unload with 0xC4/0x62.',
  ],
  [
    ['double-free'],
    /./,
    'Bug check 0xC2 BAD_POOL_CALLER: give the memory one owner, or count its references.',
  ],
  [
    ['api-misuse'],
    /^[^|]*still queued/,
    'Work items do not merge as DPCs do: guard the item with an Interlocked flag that its routine clears.',
  ],
  [
    ['api-misuse'],
    /^[^|]*before it is initialised/,
    'A routine can run as soon as it is connected or queued: initialise everything first.',
  ],
  [
    ['api-misuse'],
    /^[^|]*unlocks/,
    'Only its holder may release a lock; for a spin lock this is bug check 0x10 SPIN_LOCK_NOT_OWNED.',
  ],
  [
    ['api-misuse'],
    /^[^|]*at DIRQL/,
    'An ISR should only queue a DPC; share its data through KeSynchronizeExecution().',
  ],
  [['api-misuse'], /^[^|]*returns at/, 'Release each lock and restore the IRQL on every path.'],
  [['api-misuse'], /./, 'Windows stops with a bug check here, or corrupts its own state.'],
  [
    ['null-dereference', 'out-of-bounds'],
    /./,
    'Check where this pointer or index came from, and who else can change it.',
  ],
  [['assertion'], /./, 'The steps above are one order in which the condition is false.'],
];

export const hint: Platform['hint'] = ({ kind, calls, message }) => {
  const story = `${message} | ${calls.join(' ')} `;
  return HINTS.find(([kinds, pattern]) => kinds.includes(kind) && pattern.test(story))?.[2];
};
