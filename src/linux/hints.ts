/** Advice that belongs to no one primitive. */
import type { Routine, Story } from '../engine/program.js';
import { advising, HANGS, LIFETIME, made } from '../primitive/hints.js';

const FREES_ITS_OWN = /^(\S+\(\)) .* after \1 freed/;

/**
 * Whether deferred code of this kind outlived its memory or its module. A handler that is called
 * after the unload never starts, so it is known only by the calls that `started` its source.
 */
export function outlives(story: Story, kind: string, started: readonly Routine[] = []): boolean {
  const { message, handlers } = story;
  if (
    !LIFETIME.includes(story.kind) ||
    FREES_ITS_OWN.test(message) ||
    /initialises|__init code|uses \w+\(/.test(message)
  )
    return false;
  const object = /(?:uses|frees the) (\w+) (?!after)/.exec(message)?.[1];
  if (object) return object === kind;
  if (handlers.length === 0) return message.includes('is called after') && made(story, started);
  return handlers.some((handler) => handler.split(' ')[0] === kind);
}

export const generalHint = advising([
  [LIFETIME, /__init code/, 'Take __init off anything that can run after the init has returned.'],
  [['api-misuse'], /__ro_after_init/, 'Take __ro_after_init off data that changes later.'],
  [LIFETIME, /not allocated/, 'Create it before anything can use it.'],
  [LIFETIME, FREES_ITS_OWN, 'Free memory only after its last use, and by one owner.'],
  [['active-object'], /initialises/, 'Initialise an object once, before anything can use it.'],
  [
    LIFETIME,
    /./,
    'Stop each source before what it feeds: IRQ, then timer or tasklet, then work, then memory.',
  ],
  [
    HANGS,
    /never gets a CPU/,
    'Without pre-emption a loop keeps its CPU: call cond_resched(), or sleep.',
  ],
  [['deadlock'], /./, 'Nothing that is left to run can end this wait.'],
  [['livelock'], /./, 'No schedule lets this loop end.'],
  [['sleep-in-atomic'], /in a (softirq|hard IRQ)/, 'Leave the job to a work item or a thread.'],
  [['sleep-in-atomic'], /./, 'Drop the lock first, or use a mutex if only tasks take it.'],
  [
    ['data-race'],
    /./,
    'Hold one lock on both sides (_bh or _irqsave against a handler), or use atomics.',
  ],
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
  [['api-misuse'], /./, 'The kernel warns, crashes or corrupts its own state here.'],
  [['out-of-bounds'], /empty list/, 'A list has no NULL at its end: test list_empty() first.'],
  [
    ['null-dereference', 'out-of-bounds'],
    /./,
    'Check where this pointer or index came from, and who else can change it.',
  ],
  [['assertion'], /./, 'The steps above are one order in which the condition is false.'],
]);
