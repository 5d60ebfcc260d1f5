/** Work items, system threads and Interlocked operations. */
import { nameOf } from '../../src/engine/steps.js';
import type { Judge } from '../notes.js';
import { callOf, entered, exited, returned, sent, type Rule } from '../rule.js';
import { trackLevels } from './irql.js';

const SYSTEM_PROCESS = 4;

type Update = (old: number, operand: number, comparand: number) => number;

const GIVING_OLD: Readonly<Record<string, Update>> = {
  InterlockedExchange: (_, value) => value,
  InterlockedExchangeAdd: (old, amount) => old + amount,
  InterlockedCompareExchange: (old, value, comparand) => (old === comparand ? value : old),
  InterlockedAnd: (old, bits) => old & bits,
  InterlockedOr: (old, bits) => old | bits,
  InterlockedXor: (old, bits) => old ^ bits,
};
const GIVING_NEW: Readonly<Record<string, Update>> = {
  InterlockedIncrement: (old) => old + 1,
  InterlockedDecrement: (old) => old - 1,
  InterlockedAdd: (old, amount) => old + amount,
};
/** Any other call might write to memory, after which no value is known. */
const HARMLESS = /^(Ke|DbgPrint$|read$|ReadAcquire$|(Io|Ex)QueueWorkItem)/;

const atomic: Judge = (event, notes) => {
  const call = callOf(event, /./);
  const [givingOld, givingNew] = [GIVING_OLD, GIVING_NEW].map((updates) =>
    call && Object.hasOwn(updates, call.name) ? updates[call.name] : undefined,
  );
  if (!call || !(givingOld ?? givingNew)) {
    if (event.type === 'free' || (call && !HARMLESS.test(call.name)))
      for (const target of notes.keys('')) notes.take(target);
    return;
  }
  if (call.type === 'call') return;
  const target = `${call.args[0]}`;
  const [operand, comparand] = call.args.slice(1).map((arg) => Number(arg) | 0);
  const result = Number(call.result);
  const known = notes.get(target);
  const expected = givingNew ? givingNew(Number(known), operand, 0) | 0 : Number(known);
  if (known)
    notes.expect(result === expected, `${call.name}(${target}) gives ${result}, not ${expected}`);
  notes.set(target, `${givingOld ? givingOld(result, operand, comparand) | 0 : result}`);
};

const context: Judge = (event, notes) => {
  const { thread } = event;
  trackLevels(event, notes);
  const queued = returned(event, /^(Io|Ex)QueueWorkItem/);
  if (queued) notes.count(`owed ${queued.args[0]}`, 1);
  const start = entered(event, 'work item');
  if (start) {
    const name = nameOf(start.object);
    notes.expect(
      notes.count(`owed ${name}`, -1) >= 0,
      `${name} runs more often than it was queued`,
    );
    notes.expect(!notes.get(`level ${thread}`), `${name} starts at a raised IRQL`);
  }
  if (start ?? exited(event, 'work item')) notes.set(`worker ${thread}`, start !== undefined);
  const process = returned(event, /^PsGetCurrentProcessId$/);
  if (process && notes.get(`worker ${thread}`))
    notes.expect(
      process.result === SYSTEM_PROCESS,
      `a work item runs in process ${process.result}`,
    );
  for (const name of event.type === 'end' ? notes.keys('owed ') : [])
    notes.expect(false, `${name} was queued, and never ran`);
};

const reference: Judge = (event, notes) => {
  const { thread } = event;
  // A call names only the item; its device shows in the reference that is asked for.
  const asked = sent(event, 'device', 'REFERENCE');
  if (asked) notes.set(`asked ${thread}`, nameOf(asked.to));
  const queued = returned(event, /^IoQueueWorkItem/);
  if (queued) notes.set(`needs ${queued.args[0]}`, notes.take(`asked ${thread}`) ?? 'the image');
  const start = entered(event, 'work item');
  if (start) notes.set(`needs ${thread}`, notes.take(`needs ${nameOf(start.object)}`));
  if (exited(event, 'work item')) notes.take(`needs ${thread}`);
  const gone = event.type === 'unload' ? 'the image' : event.type === 'free' && event.block;
  const deleted = returned(event, /^IoDeleteDevice$/);
  for (const user of gone || deleted ? notes.keys('needs ') : [])
    notes.expect(
      gone !== 'the image' && gone !== notes.get(`needs ${user}`),
      `${gone} goes before ${user} has finished`,
    );
};

const join: Judge = (event, notes) => {
  const created = sent(event, 'system_thread', 'CREATE');
  if (created) notes.set(created.to, true);
  const end = exited(event, 'system thread');
  if (end) notes.take(end.object);
  const joined = sent(event, 'system_thread', 'SATISFY');
  if (joined)
    notes.expect(
      !notes.get(joined.to),
      `${nameOf(joined.to)} is signalled before its thread has left`,
    );
};

export const WORKER_RULES = {
  'W-ATOMIC': {
    statement: 'Interlocked operations on one location are indivisible among themselves.',
    judge: atomic,
  },
  'W-WORK-CTX': {
    statement:
      'Each queueing of a work item gives one run, at PASSIVE_LEVEL in the System process.',
    judge: context,
  },
  'W-WORK-REF': {
    statement:
      'From `IoQueueWorkItem` until the routine has returned, the device object and the image stay.',
    judge: reference,
  },
  'W-THR-JOIN': {
    statement:
      "A thread object is signalled only after the thread has left the driver's code for good.",
    judge: join,
  },
} satisfies Record<string, Rule>;
