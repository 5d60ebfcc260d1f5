import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Platform } from '../scenario/program.js';

const LIFETIME: ViolationKind[] = ['use-after-free', 'active-object', 'run-after-unload'];
const HANGS: ViolationKind[] = ['deadlock', 'livelock'];

/** The first that fits wins. Its pattern is matched against the message and then the run's calls. */
const HINTS: readonly [kinds: ViolationKind[], pattern: RegExp, hint: string][] = [
  [
    LIFETIME,
    /uses task\(/,
    'A thread that returns frees its task: take get_task_struct() before waking it.',
  ],
  [
    LIFETIME,
    / (del_timer|timer_delete|timer_shutdown) /,
    'del_timer() does not wait for a running handler; del_timer_sync() does.',
  ],
  [
    LIFETIME,
    / cancel_(delayed_)?work /,
    'Only the _sync cancels wait for a running handler, and stop it from requeueing.',
  ],
  [
    LIFETIME,
    / tasklet_kill .*free_irq /,
    'Free the interrupt before tasklet_kill(), or it can schedule the tasklet again.',
  ],
  [
    LIFETIME,
    /timer.* (del_timer|timer_delete)_sync .*(mod|add)_timer /,
    'Something armed the timer after del_timer_sync(): stop that first, or use timer_shutdown_sync().',
  ],
  [
    ['active-object'],
    /^[^|]*initialises/,
    'Initialise an object once, before anything can use it.',
  ],
  [
    ['run-after-unload'],
    /still in its code.* kthread_(run|create)/,
    'The unload waits for no thread: call kthread_stop(), or end with a complete-and-exit call.',
  ],
  [
    LIFETIME,
    /./,
    'Stop each source before what it feeds: IRQ, then timer or tasklet, then work, then memory.',
  ],
  [
    HANGS,
    /^[^|]*in (del_timer|timer_delete|timer_shutdown)_sync/,
    'del_timer_sync() waits for the handler: hold no lock that the handler takes.',
  ],
  [
    HANGS,
    /^[^|]*cannot go on until/,
    'A handler interrupted the holder of its lock: take it with spin_lock_bh() or _irqsave().',
  ],
  [
    HANGS,
    /^[^|]*in tasklet_kill/,
    'tasklet_kill() waits for the scheduled run, which a disabled tasklet never has.',
  ],
  [
    HANGS,
    /^[^|]*in (flush_|cancel_|drain_|destroy_work)/,
    'A flush or cancel waits for handlers: none of them may be waiting for the caller.',
  ],
  [
    HANGS,
    /^[^|]*in kthread_stop/,
    'kthread_stop() forces nothing: test kthread_should_stop() after setting the task state.',
  ],
  [HANGS, /^[^|]*_lock.*_lock.*\|/, 'Take locks in one order everywhere, and none of them twice.'],
  [['deadlock'], /./, 'Nothing that is left to run can end this wait.'],
  [['livelock'], /./, 'No schedule lets this loop end.'],
  [['sleep-in-atomic'], /^[^|]*alloc\(/, 'Use GFP_ATOMIC here, or leave the job to a work item.'],
  [['sleep-in-atomic'], /./, 'Drop the lock first, or leave the job to a work item or a thread.'],
  [
    ['data-race'],
    /./,
    'Hold one lock on both sides (_bh or _irqsave against a handler), or use atomics.',
  ],
  [
    ['leak'],
    /./,
    'Give back on every path what was taken; queue_work() is false if the item was pending.',
  ],
  [['double-free'], /./, 'Give the memory one owner, or count its references.'],
  [
    ['api-misuse'],
    /before it is initialised/,
    'A handler can run as soon as it is registered: initialise everything first.',
  ],
  [['api-misuse'], /./, 'The kernel warns, crashes or corrupts its own state here.'],
  [
    ['null-dereference', 'out-of-bounds'],
    /./,
    'Check where this pointer or index came from, and who else can change it.',
  ],
  [['assertion'], /./, 'The steps above are one order in which the condition is false.'],
];

export const hint: Platform['hint'] = (kind, calls, message) => {
  const story = `${message} | ${calls.join(' ')} `;
  return HINTS.find(([kinds, pattern]) => kinds.includes(kind) && pattern.test(story))?.[2];
};
