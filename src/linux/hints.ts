import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Platform } from '../engine/program.js';

type Rule = readonly [pattern: RegExp, hint: string];

/** For code that outlives its memory or its module, by its kind. Patterns see the run's calls. */
const TEARDOWN: Readonly<Record<string, readonly Rule[]>> = {
  timer: [
    [
      / (del_timer|timer_delete)_sync (.* )?(mod|add)_timer/,
      'Something armed the timer after del_timer_sync(): stop that first, or shut the timer down.',
    ],
    [
      / (del_timer|timer_delete|timer_shutdown) (?!.* close )/,
      'del_timer() does not wait for a running handler; del_timer_sync() does.',
    ],
    [/./, 'Nothing stops a timer for you: call del_timer_sync(), after whatever can arm it.'],
  ],
  tasklet: [
    [
      / tasklet_kill (.* )?tasklet_(hi_)?schedule /,
      'Something scheduled it after tasklet_kill(): free its interrupt, or stop its timer, first.',
    ],
    [/./, 'Only tasklet_kill() waits until the kernel has finished with a tasklet.'],
  ],
  work: [
    [
      / cancel_(delayed_)?work_sync (.* )?(queue|schedule|mod)_(delayed_)?work/,
      'Something queued it again after the cancel: stop the interrupt or timer that feeds it first.',
    ],
    [
      / (__)?cancel_(delayed_)?work /,
      'Only the _sync cancels wait for a running handler, and stop it from requeueing.',
    ],
    [
      / (flush|drain|destroy)_\w*work/,
      'A flush misses an item that is delayed or is queued later: use a _sync cancel.',
    ],
    [/./, 'Nothing stops work for you: call cancel_work_sync() or cancel_delayed_work_sync().'],
  ],
  kthread: [
    [
      /./,
      'The unload waits for no thread: call kthread_stop(), or end with a complete-and-exit call.',
    ],
  ],
  irq: [[/./, 'The handler can run until free_irq() returns: free the interrupt first.']],
};

const LIFETIME: ViolationKind[] = ['use-after-free', 'active-object', 'run-after-unload'];
const FREES_ITS_OWN = /^(\S+\(\)) .* after \1 freed/;
const HANGS: ViolationKind[] = ['deadlock', 'livelock'];

/** Patterns see the violation's message. The first that fits wins, after any in `TEARDOWN`. */
const GENERAL: readonly [kinds: ViolationKind[], ...Rule][] = [
  [LIFETIME, /not allocated/, 'Create it before anything can use it.'],
  [
    LIFETIME,
    /uses task\(/,
    'A thread that returns frees its task: take get_task_struct() before waking it.',
  ],
  [
    LIFETIME,
    /uses wq\(/,
    'Cancel every item of a queue, delayed ones above all, before destroying it.',
  ],
  [LIFETIME, FREES_ITS_OWN, 'Free memory only after its last use, and by one owner.'],
  [['active-object'], /initialises/, 'Initialise an object once, before anything can use it.'],
  [
    LIFETIME,
    /./,
    'Stop each source before what it feeds: IRQ, then timer or tasklet, then work, then memory.',
  ],
  [
    HANGS,
    /in (del_timer|timer_delete|timer_shutdown)_sync\(.*for itself/,
    'A handler cannot wait for itself: use del_timer() there.',
  ],
  [
    HANGS,
    /in (del_timer|timer_delete|timer_shutdown)_sync/,
    'del_timer_sync() waits for the handler: hold no lock that the handler takes.',
  ],
  [
    HANGS,
    /in (disable|synchronize|free)_irq\(/,
    'This call waits for the handlers of the line; disable_irq_nosync() does not.',
  ],
  [
    HANGS,
    /_lock.*cannot go on until|cannot go on until.*_lock/,
    'A handler interrupted the holder of its lock: take it with spin_lock_bh() or _irqsave().',
  ],
  [
    HANGS,
    /in tasklet_kill/,
    'tasklet_kill() waits for the scheduled run: it must be enabled, and not reschedule itself.',
  ],
  [
    HANGS,
    /in (flush_|cancel_|drain_|destroy_work|disable_\w*work)/,
    'A flush or cancel waits for handlers: none may wait for the caller, or requeue itself for ever.',
  ],
  [
    HANGS,
    /never gets a CPU/,
    'Without pre-emption a loop keeps its CPU: call cond_resched(), or sleep.',
  ],
  [
    HANGS,
    /in kthread_stop/,
    'kthread_stop() forces nothing: test kthread_should_stop() after setting the task state.',
  ],
  [
    HANGS,
    /_lock\w*\([^;]*for itself|_lock.*_lock/,
    'Take locks in one order everywhere, and none of them twice.',
  ],
  [
    HANGS,
    /in (schedule|wait_event\w*)\(/,
    'A wake-up is not remembered: set the condition and then wake; set the task state and then test.',
  ],
  [['deadlock'], /./, 'Nothing that is left to run can end this wait.'],
  [['livelock'], /./, 'No schedule lets this loop end.'],
  [['sleep-in-atomic'], /alloc\(/, 'Use GFP_ATOMIC here, or leave the job to a work item.'],
  [['sleep-in-atomic'], /in a (softirq|hard IRQ)/, 'Leave the job to a work item or a thread.'],
  [['sleep-in-atomic'], /./, 'Drop the lock first, or use a mutex if only tasks take it.'],
  [
    ['data-race'],
    /./,
    'Hold one lock on both sides (_bh or _irqsave against a handler), or use atomics.',
  ],
  [['leak'], /the task of/, 'Wake or stop each thread that was created, and put each reference.'],
  [
    ['leak'],
    /./,
    'Give back on every path what was taken, also when a request is refused or never served.',
  ],
  [['double-free'], /./, 'Give the memory one owner, or count its references.'],
  [
    ['api-misuse'],
    /before it is initialised/,
    'A handler can run as soon as it is registered: initialise everything first.',
  ],
  [
    ['api-misuse'],
    /unlocks|returns with|without having disabled/,
    'Pair each lock with one unlock of the same form, on every path.',
  ],
  [['api-misuse'], /being drained/, 'Cancel delayed items, and stop what else queues work, first.'],
  [['api-misuse'], /./, 'The kernel warns, crashes or corrupts its own state here.'],
  [['out-of-bounds'], /empty list/, 'A list has no NULL at its end: test list_empty() first.'],
  [
    ['null-dereference', 'out-of-bounds'],
    /./,
    'Check where this pointer or index came from, and who else can change it.',
  ],
  [['assertion'], /./, 'The steps above are one order in which the condition is false.'],
];

/** The kind of deferred code that was still alive. */
function survivor(story: string, message: string, handlers: readonly string[]): string | undefined {
  if (FREES_ITS_OWN.test(message) || /initialises|uses (task|wq)\(/.test(message)) return undefined;
  const object = /(?:uses|frees the) (timer|tasklet|work) /.exec(message)?.[1];
  if (object) return object;
  if (/is called after/.test(message) && handlers.length === 0) {
    const [threads, irqs] = [/ kthread_(run|create)/.test(story), / request_\w*irq/.test(story)];
    if (threads !== irqs) return threads ? 'kthread' : 'irq';
  }
  return handlers.map((kind) => kind.split(' ')[0]).find((kind) => kind in TEARDOWN);
}

export const hint: Platform['hint'] = (kind, calls, message, handlers) => {
  const story = ` ${calls.join(' ')} `;
  const alive = LIFETIME.includes(kind) ? survivor(story, message, handlers) : undefined;
  if (alive) return TEARDOWN[alive].find(([pattern]) => pattern.test(story))?.[1];
  return GENERAL.find(([kinds, pattern]) => kinds.includes(kind) && pattern.test(message))?.[2];
};
