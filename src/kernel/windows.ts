import { knownCpu, thread, threadId, toThread } from '../windows/irql/placement.js';
import { runChecked } from '../windows/irql/routines.js';
import { BLOCKS, checkIrql } from '../windows/irql/rules.js';
import { schedulerOf, spinUntil, type Scheduler } from './scheduler.js';

/** Threads, sleeping and handlers, for a primitive whose `system` is `windows`. */
export const onWindows: Scheduler = schedulerOf({
  thread,
  knownCpu,
  runChecked,
  mightSleep: (_, call) => checkIrql(`calls ${call}()`, BLOCKS),
  // A thread that may sleep can be pre-empted, so nothing can tell its sleep from a spin.
  sleepUntil: (_, wait) => spinUntil(wait),
  rest: (k) => toThread(threadId(k.self.id), { type: 'LEAVE' }),
});
