/** What holds for a queue of work items. A delay ends with no call, so lists are seen in messages. */
import type { Entry } from '../../machines/linux/worklist.js';
import type { Attributes } from '../../machines/linux/workqueue.js';
import type { Observation } from '../../src/engine/events.js';
import { nameOf, unwrapped } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import { callOf, entered, exited, sent, type Called, type Rule } from '../rule.js';

type Listing = { name: string; queue: string; pool: string; limit: number };

/** An item is put on a list. */
export function listed(event: Observation): Listing | undefined {
  const message = sent(event, 'pool', 'ENQUEUE');
  if (!message) return undefined;
  const { work, queue, limit } = message.event.entry as Entry;
  return { name: nameOf(work), queue: nameOf(queue), pool: nameOf(message.to), limit };
}

/** An item is taken off its list without running. */
export function cancelled(event: Observation): string | undefined {
  const message = sent(event, 'pool', 'CANCEL');
  return message && nameOf(`${message.event.work}`);
}

const queueOf = ({ args }: Called): string => (args[0] ? unwrapped(`${args[0]}`) : 'events');

/** Holds the items of each lane to running one at a time, in order. */
const inLanes =
  (laneOf: (listing: Listing, notes: Notes) => string | false): Judge =>
  (event, notes) => {
    const listing = listed(event);
    const joined = listing && laneOf(listing, notes);
    if (joined) notes.set(`lane ${joined}`, [...notes.list(`lane ${joined}`), listing.name]);
    const start = entered(event, 'work');
    const name = start ? nameOf(start.object) : cancelled(event);
    const lane =
      name && notes.keys('lane ').find((one) => notes.list(`lane ${one}`).includes(name));
    if (lane && start) {
      const [first, ...rest] = notes.list(`lane ${lane}`);
      const busy = notes.keys('busy ').some((thread) => notes.get(`busy ${thread}`) === lane);
      if (busy || rest.length > 0)
        notes.expect(
          !busy && first === name,
          `${name} starts before ${busy ? 'the item ahead of it has finished' : first}`,
        );
      notes.set(`busy ${start.thread}`, lane);
    }
    if (lane) notes.remove(`lane ${lane}`, name);
    if (exited(event, 'work')) notes.take(`busy ${event.thread}`);
  };

const inOrderedQueues = inLanes(({ queue }, notes) => !!notes.get(`ordered ${queue}`) && queue);

const ordered: Judge = (event, notes) => {
  const created = sent(event, 'workqueue', 'CREATE');
  const { type, ordered, maxActive } = (created?.event.attributes ?? {}) as Partial<Attributes>;
  if (type === 'unbound' && ordered && maxActive === 1)
    notes.set(`ordered ${nameOf(created!.to)}`, true);
  inOrderedQueues(event, notes);
};

/** Pools that are tied to no CPU are called `u-queue` or `queue/single`. */
const perCpu = inLanes(
  ({ queue, pool, limit }) =>
    limit === 1 && pool !== `u-${queue}` && pool !== `${queue}/single` && `${queue} ${pool}`,
);

/**
 * Follows each instance of an item through every list of notes that holds it. It is `item` while
 * on a list and `item#thread` while it runs; the note `in <queue>` has all of a queue's.
 */
function trackInstances(event: Observation, notes: Notes): void {
  const listing = listed(event);
  if (listing) notes.add(`in ${listing.queue}`, listing.name);
  const [start, end] = [entered(event, 'work'), exited(event, 'work')];
  const name = (start ?? end) && nameOf((start ?? end)!.object);
  const gone = end ? `${name}#${end.thread}` : (name ?? cancelled(event));
  if (!gone) return;
  for (const key of notes.keys(''))
    if (notes.remove(key, gone) && start) notes.add(key, `${name}#${start.thread}`);
}

const flush: Judge = (event, notes) => {
  trackInstances(event, notes);
  const call = callOf(event, /^flush_(workqueue|scheduled_work)$/);
  if (!call) return;
  const awaited = `awaited by ${call.thread}`;
  if (call.type === 'call') notes.set(awaited, notes.list(`in ${queueOf(call)}`));
  if (notes.get(awaited))
    notes.expect(call.type === 'call', `${call.name}() returns before earlier work has finished`);
};

const drain: Judge = (event, notes) => {
  trackInstances(event, notes);
  const call = callOf(event, /^(drain|destroy)_workqueue$/);
  if (call && notes.get(`in ${queueOf(call)}`))
    notes.expect(call.type === 'call', `${call.name}() returns while the queue still has work`);
};

export const WORK_QUEUE_RULES = {
  'WORK-ORDERED': {
    statement: 'A single-thread or ordered queue runs one item at a time, in queueing order.',
    judge: ordered,
  },
  'WORK-CPU-FIFO': {
    statement:
      'On one CPU of a queue, an item finishes before the next starts; in 6.12, only if `max_active` is 1.',
    judge: perCpu,
  },
  'WORK-FLUSH': {
    statement: '`flush_workqueue` outwaits every item that was on a list or running at the call.',
    judge: flush,
  },
  'WORK-DRAIN': {
    statement:
      "Draining or destroying a queue also outwaits what the queue's own handlers queue without delay.",
    only: '6.12',
    judge: drain,
  },
} satisfies Record<string, Rule>;
