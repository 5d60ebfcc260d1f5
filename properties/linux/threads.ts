/** Kernel threads, sleeping and locks. */
import { TASK_INTERRUPTIBLE } from '../../src/linux/sched/states.js';
import { nameOf, unwrapped } from '../../src/engine/steps.js';
import type { Judge } from '../notes.js';
import {
  called,
  callOf,
  entered,
  exited,
  isRunning,
  returned,
  sent,
  trackCalls,
  trackRuns,
  type Called,
  type Rule,
} from '../rule.js';

const threadOf = ({ args }: Called): string => unwrapped(`${args[0]}`);

const start: Judge = (event, notes) => {
  const made = returned(event, /^kthread_create$/)?.result;
  if (typeof made === 'string') notes.set(unwrapped(made), 'before its first wake-up');
  const wake = callOf(event, /^wake_up_process$/);
  if (wake && notes.take(threadOf(wake))) notes.premise();
  const stop = called(event, /^kthread_stop$/);
  if (stop && notes.get(threadOf(stop))) notes.set(threadOf(stop), 'though it was stopped first');
  const run = entered(event, 'kthread');
  const when = run && notes.get(run.thread);
  if (when) notes.expect(false, `${run.handler}() starts ${when}`);
};

const stop: Judge = (event, notes) => {
  trackRuns(event, notes, 'kthread');
  const call = returned(event, /^kthread_stop$/);
  if (call) {
    const thread = threadOf(call);
    notes.expect(!isRunning(notes, thread), `kthread_stop() returns while ${thread} still runs`);
    notes.set(`stopped ${thread}`, true);
  }
  const run = entered(event, 'kthread');
  if (run && notes.get(`stopped ${run.thread}`))
    notes.expect(false, `${run.handler}() starts after kthread_stop() has returned`);
};

const exit: Judge = (event, notes) => {
  const { thread } = event;
  if (called(event, /complete_and_exit$/)) notes.set(thread, 'inside');
  if (exited(event, 'kthread') && notes.get(thread)) notes.set(thread, 'outside');
  if (sent(event, 'completion', 'COMPLETE') && notes.get(thread))
    notes.expect(notes.take(thread) === 'outside', `${thread} signals from the driver's code`);
};

type Prepared = { queue: string | null; interruptible: boolean };

const noLoss: Judge = (event, notes) => {
  const { thread } = event;
  // Whether schedule() blocks shows in nothing but the scheduler's answer.
  const own = sent(event, 'task', 'PREPARE', 'RESUME', 'SCHEDULE', 'EXIT');
  if (own) {
    notes.take(`prepared ${thread}`);
    if (notes.take(`woken ${thread}`) && own.event.type === 'SCHEDULE')
      notes.expect(
        own.reply === null,
        `${thread} sleeps, though it was woken after setting its state`,
      );
  }
  const set = returned(event, /^(set_current_state|prepare_to_wait(_exclusive)?)$/);
  const state = Number(set?.args.at(-1));
  if (set && state !== 0)
    notes.set(`prepared ${thread}`, {
      queue: set.name === 'prepare_to_wait' ? `${set.args[0]}` : null,
      interruptible: (state & TASK_INTERRUPTIBLE) !== 0,
    });
  const direct = sent(event, 'task', 'WAKE');
  const queued = returned(event, /^wake_up(_interruptible)?(_all)?$/);
  for (const sleeper of direct || queued ? notes.keys('prepared ') : []) {
    const { queue, interruptible } = notes.get<Prepared>(`prepared ${sleeper}`)!;
    const aimed = direct ? nameOf(direct.to) === sleeper : queue === queued!.args[0];
    const picky = direct ? direct.event.interruptibleOnly : queued!.name.includes('interruptible');
    if (aimed && (interruptible || !picky)) notes.set(`woken ${sleeper}`, true);
  }
};

function tookUnit({ name, result }: Called): boolean {
  if (name.startsWith('down')) return !result;
  return /^try|timeout$/.test(name) ? Number(result) > 0 : !result;
}

const counted: Judge = (event, notes) => {
  const signal =
    sent(event, 'semaphore', 'INIT', 'UP') ??
    sent(event, 'completion', 'INIT', 'COMPLETE', 'COMPLETE_ALL');
  if (signal) {
    const { type, count } = signal.event;
    const units = `units ${nameOf(signal.to)}`;
    if (type === 'INIT') notes.set(units, count);
    else notes.count(units, type === 'COMPLETE_ALL' ? Infinity : 1);
  }
  const call = callOf(event, /^down(_|$)|wait_for_completion/);
  if (call) {
    const name = `${call.args[0]}`;
    trackCalls(call, notes, `waiters ${name}`);
    if (call.type === 'call') return;
    // Each of the other waiters may have been handed a unit already.
    if (notes.count(`units ${name}`) > notes.list(`waiters ${name}`).length)
      notes.expect(tookUnit(call), `${call.name}(${name}) fails, though a signal is left over`);
    if (tookUnit(call)) notes.count(`units ${name}`, -1);
  }
  for (const name of event.type === 'end' ? notes.keys('waiters ') : [])
    notes.expect(notes.count(`units ${name}`) <= 0, `a wait for ${name} misses a signal`);
};

const exclusion: Judge = (event, notes) => {
  const unlock = called(event, /^(spin|read|write|mutex)_unlock/);
  if (unlock?.name.startsWith('read')) notes.remove(`readers ${unlock.args[0]}`, unlock.thread);
  else if (unlock) notes.take(`owner ${unlock.args[0]}`);
  const lock = returned(event, /^(spin|read|write|mutex)_(try)?lock(?!_init)/);
  if (!lock) return;
  const { name, result, thread, args } = lock;
  if (name.includes('try') ? !result : name.endsWith('interruptible') && result !== 0) return;
  const [owner, readers] = [`owner ${args[0]}`, `readers ${args[0]}`];
  const reads = name.startsWith('read');
  const holder = notes.get(owner) ?? (reads ? undefined : notes.list(readers)[0]);
  notes.expect(!holder, `${thread} takes ${args[0]} while ${holder} holds it`);
  if (reads) notes.add(readers, thread);
  else notes.set(owner, thread);
};

export const THREAD_RULES = {
  'KTHREAD-START': {
    statement:
      "A thread's function does not start before the first wake-up, nor at all if the thread is stopped first.",
    judge: start,
  },
  'KTHREAD-STOP': {
    statement: 'When `kthread_stop` returns, the thread has left its function for good.',
    judge: stop,
  },
  'KTHREAD-EXIT': {
    statement:
      "The complete-and-exit call signals only once the thread has left the module's code.",
    judge: exit,
  },
  'WAIT-NOLOSS': {
    statement:
      'A wake-up that comes after a task has set its state keeps `schedule` from blocking.',
    judge: noLoss,
  },
  'SYNC-COUNTED': {
    statement: 'An `up` or a `complete` that comes before the wait is remembered.',
    judge: counted,
  },
  'LOCK-EXCL': {
    statement: 'A spinlock, mutex or write lock has one holder, and readers exclude writers.',
    judge: exclusion,
  },
} satisfies Record<string, Rule>;
