/** The IRQL, interrupts and spin locks. */
import { DISPATCH_LEVEL } from '../../machines/windows/irql.js';
import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import {
  called,
  entered,
  exited,
  isRunning,
  returned,
  sent,
  trackRuns,
  type Rule,
} from '../rule.js';

type Level = { cpu: number; irql: number };

/** Notes each thread that is at DISPATCH_LEVEL or above. Many calls change the IRQL on the way. */
export function trackLevels(event: Observation, notes: Notes): void {
  const key = `level ${event.thread}`;
  const change = sent(event, 'cpu', 'RAISE', 'LOWER', 'INTERRUPT');
  const irql = Number(change?.event.to ?? change?.event.synchronizeIrql);
  if (change) notes.set(key, irql >= DISPATCH_LEVEL && { cpu: Number(nameOf(change.to)), irql });
  const start = entered(event, 'DPC');
  if (start) notes.set(key, { cpu: start.cpu, irql: DISPATCH_LEVEL });
  if (exited(event, 'DPC') ?? sent(event, 'cpu', 'DISMISS')) notes.take(key);
}

/** Where something arrives that must be above everything that is there. */
function arrival(event: Observation): Level | undefined {
  const interrupt = sent(event, 'cpu', 'INTERRUPT');
  if (interrupt) return { cpu: Number(nameOf(interrupt.to)), irql: Number(interrupt.event.irql) };
  const cpu = event.type === 'placed' ? event.cpu : entered(event, 'DPC')?.cpu;
  return typeof cpu === 'number' ? { cpu, irql: DISPATCH_LEVEL } : undefined;
}

const mask: Judge = (event, notes) => {
  const arriving = arrival(event);
  if (sent(event, 'cpu', 'RAISE')) notes.premise();
  for (const other of arriving ? notes.keys('level ') : []) {
    const { cpu, irql } = notes.get<Level>(`level ${other}`)!;
    if (cpu === arriving!.cpu)
      notes.expect(
        arriving!.irql > irql,
        `${event.thread} gets processor ${cpu} while ${other} is at IRQL ${irql} there`,
      );
  }
  trackLevels(event, notes);
};

const isrExclusion: Judge = (event, notes) => {
  const [start, end] = [entered, exited].map((is) => is(event, 'ISR', 'SynchCritSection'));
  const taken = start ? nameOf(start.object) : returned(event, /^KeAcquireInterruptSpin/)?.args[0];
  const left = end ? nameOf(end.object) : called(event, /^KeReleaseInterruptSpin/)?.args[0];
  if (left) notes.take(`${left}`);
  if (!taken) return;
  const holder = notes.get(`${taken}`);
  notes.expect(!holder, `${event.thread} and ${holder} are both inside ${taken}`);
  notes.set(`${taken}`, event.thread);
};

const isrStop: Judge = (event, notes) => {
  trackRuns(event, notes, 'ISR');
  const name = returned(event, /^IoDisconnectInterrupt$/)?.args[0] as string | undefined;
  if (name) {
    notes.expect(!isRunning(notes, name), 'IoDisconnectInterrupt() returns while the ISR runs');
    notes.set(`gone ${name}`, true);
  }
  const start = entered(event, 'ISR');
  if (start && notes.get(`gone ${nameOf(start.object)}`))
    notes.expect(false, `${start.handler}() starts after IoDisconnectInterrupt() has returned`);
};

const lockExclusion: Judge = (event, notes) => {
  trackLevels(event, notes);
  const release = called(event, /^KeRelease(InStackQueued)?SpinLock/);
  if (release) notes.take(`holder ${release.args[0]}`);
  const lock = returned(event, /^Ke(TryTo)?Acquire(InStackQueued)?SpinLock/);
  if (!lock || lock.result === false) return;
  const { thread, args } = lock;
  const holder = notes.get(`holder ${args[0]}`);
  notes.expect(!holder, `${thread} takes ${args[0]} while ${holder} holds it`);
  notes.expect(notes.get(`level ${thread}`), `${thread} holds ${args[0]} below DISPATCH_LEVEL`);
  notes.set(`holder ${args[0]}`, thread);
};

export const IRQL_RULES = {
  'W-IRQL-MASK': {
    statement:
      'Only a higher IRQL interrupts; at DISPATCH_LEVEL or above, a processor switches no thread and starts no DPC.',
    judge: mask,
  },
  'W-ISR-EXCL': {
    statement:
      'An ISR, and the routines synchronised with it, exclude one another on all processors.',
    judge: isrExclusion,
  },
  'W-ISR-STOP': {
    statement: 'After `IoDisconnectInterrupt` the ISR is not running and never starts.',
    judge: isrStop,
  },
  'W-LOCK-EXCL': {
    statement: 'A spin lock has at most one holder, who runs at DISPATCH_LEVEL or above.',
    judge: lockExclusion,
  },
} satisfies Record<string, Rule>;
