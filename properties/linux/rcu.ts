import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import { called, entered, exited, returned, type Called, type Rule } from '../rule.js';

/** Says that the event's thread enters (1) or leaves (-1) a read-side section of a domain. */
type Readers = (event: Observation) => readonly [domain: string, change: 1 | -1] | undefined;

/** A call names its `srcu_struct` first; RCU's own have none. */
const domainOf = ({ name, args }: Called): string => (name.includes('srcu') ? `${args[0]}` : 'RCU');

const between =
  (lock: RegExp, unlock: RegExp): Readers =>
  (event) => {
    const call = returned(event, lock) ?? called(event, unlock);
    return call && [domainOf(call), call.type === 'return' ? 1 : -1];
  };

const explicit = between(/^s?rcu_read_lock$/, /^s?rcu_read_unlock$/);
const masking = between(
  /^(preempt_disable|local_bh_disable|(spin|read|write)_lock(_\w+)?)$/,
  /^(preempt_enable|local_bh_enable|(spin|read|write)_unlock(_\w+)?)$/,
);

const implicit: Readers = (event) =>
  (event.type === 'enter' || event.type === 'exit') &&
  /^(softirq|irq\d*)\/(.*\/)?\d+$/.test(event.thread)
    ? ['RCU', event.type === 'enter' ? 1 : -1]
    : masking(event);

/** Keeps each domain's readers, and strikes one that leaves from the lists of those who wait. */
function trackReaders(event: Observation, notes: Notes, readers: Readers): void {
  const [domain, change] = readers(event) ?? [];
  if (!change) return;
  const reader = `${event.thread} in ${domain}`;
  if (change === 1) return notes.add(`readers ${domain}`, reader);
  notes.remove(`readers ${domain}`, reader);
  for (const waiter of notes.keys('awaits ')) {
    // SRCU's sections need not nest, so any one of a thread's may be the one that has ended.
    const isOver = domain !== 'RCU' || !notes.list(`readers ${domain}`).includes(reader);
    while (isOver && notes.remove(`awaits ${waiter}`, reader));
  }
}

function expectNoneLeft(notes: Notes, waiter: string, happens: string): void {
  const left = notes.take<string[]>(`awaits ${waiter}`);
  notes.expect(!left, `${happens} before ${left?.[0]} has ended`);
}

const synchronizing =
  (name: RegExp, readers: Readers): Judge =>
  (event, notes) => {
    trackReaders(event, notes, readers);
    const [call, done] = [called(event, name), returned(event, name)];
    if (call) notes.set(`awaits ${call.thread}`, notes.list(`readers ${domainOf(call)}`));
    if (done) expectNoneLeft(notes, done.thread, `${done.name}() returns`);
  };

const CALL = /^call_s?rcu$/;
const headOf = ({ name, args }: Called): string => `${args[name === 'call_srcu' ? 1 : 0]}`;

const callingBack: Judge = (event, notes) => {
  trackReaders(event, notes, explicit);
  const [call, start] = [called(event, CALL), entered(event, 'rcu callback')];
  if (call) notes.set(`awaits ${headOf(call)}`, notes.list(`readers ${domainOf(call)}`));
  if (start) expectNoneLeft(notes, nameOf(start.object), `${start.handler}() starts`);
};

const BARRIER = /^s?rcu_barrier$/;

const barring: Judge = (event, notes) => {
  const queued = returned(event, CALL);
  if (queued) notes.add(`callbacks ${domainOf(queued)}`, headOf(queued));
  const end = exited(event, 'rcu callback');
  for (const key of end ? notes.keys('') : []) notes.remove(key, nameOf(end!.object));
  const [call, done] = [called(event, BARRIER), returned(event, BARRIER)];
  if (call) notes.set(`awaits ${call.thread}`, notes.list(`callbacks ${domainOf(call)}`));
  if (done) expectNoneLeft(notes, done.thread, `${done.name}() returns`);
};

export const RCU_RULES = {
  'RCU-GRACE': {
    statement: '`synchronize_rcu` outwaits every read-side section that had begun at the call.',
    judge: synchronizing(/^synchronize_rcu$/, explicit),
  },
  'RCU-IMPLICIT': {
    statement:
      'It also outwaits interrupt and softirq handlers, spinlock holders, and code with pre-emption or softirqs disabled.',
    judge: synchronizing(/^synchronize_rcu$/, implicit),
  },
  'RCU-CALLBACK': {
    statement:
      'A `call_rcu` or `call_srcu` callback starts only once every section that had begun at the call has ended.',
    judge: callingBack,
  },
  'RCU-BARRIER': {
    statement:
      '`rcu_barrier` and `srcu_barrier` outwait every callback that was queued at the call.',
    judge: barring,
  },
  'SRCU-GRACE': {
    statement:
      '`synchronize_srcu` outwaits every section of its domain that had begun at the call, even one that sleeps.',
    only: '6.12',
    judge: synchronizing(/^synchronize_srcu$/, explicit),
  },
} satisfies Record<string, Rule>;
