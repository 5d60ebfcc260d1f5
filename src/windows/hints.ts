/** Advice that belongs to no one primitive. */
import type { Story } from '../engine/program.js';
import { advising, HANGS, LIFETIME } from '../primitive/hints.js';

export const UNLOADED = 'Bug check 0xCE DRIVER_UNLOADED_WITHOUT_CANCELLING_PENDING_OPERATIONS';

/** Whether something outlived its memory or its driver. Initialising an object twice is another matter. */
export const outlives = ({ kind, message }: Story): boolean =>
  LIFETIME.includes(kind) && !message.includes('initialises');

export const generalHint = advising([
  [['active-object'], /initialises/, 'Initialise an object once, before anything can use it.'],
  [
    ['run-after-unload'],
    /./,
    `${UNLOADED}: the unload stops no interrupt, timer or thread for the driver.`,
  ],
  [
    LIFETIME,
    /./,
    'Stop each source before what it feeds: interrupt, timer, KeFlushQueuedDpcs(), work and threads, then memory.',
  ],
  [
    HANGS,
    /SpinLock|Mutex/,
    'Take locks in one order everywhere, and release them on every path (Verifier 0xC4/0x1001).',
  ],
  [['deadlock'], /./, 'Nothing that is left to run can end this wait.'],
  [
    ['livelock'],
    /./,
    'No schedule lets this loop end; at DISPATCH_LEVEL that is bug check 0x133 DPC_WATCHDOG_VIOLATION.',
  ],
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
    /before it is initialised/,
    'A routine can run as soon as it is connected or queued: initialise everything first.',
  ],
  [
    ['api-misuse'],
    /unlocks/,
    'Only its holder may release a lock; for a spin lock this is bug check 0x10 SPIN_LOCK_NOT_OWNED.',
  ],
  [
    ['api-misuse'],
    /at DIRQL/,
    'An ISR should only queue a DPC; share its data through KeSynchronizeExecution().',
  ],
  [['api-misuse'], /returns at/, 'Release each lock and restore the IRQL on every path.'],
  [['api-misuse'], /./, 'Windows stops with a bug check here, or corrupts its own state.'],
  [
    ['null-dereference', 'out-of-bounds'],
    /./,
    'Check where this pointer or index came from, and who else can change it.',
  ],
  [['assertion'], /./, 'The steps above are one order in which the condition is false.'],
]);
