/** What holds for one work item. */
import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import {
  callOf,
  entered,
  exited,
  isRunning,
  returned,
  sent,
  serial,
  trackCalls,
  trackRuns,
  type Called,
  type Rule,
} from '../rule.js';
import { disabledBy, resetDisables, trackDisables } from './disabling.js';
import { cancelled, listed } from './work-queues.js';

const QUEUE = /^(queue|schedule)_(delayed_)?work(_on)?$/;
const GRAB = /^(__cancel|cancel|disable|enable|mod)_(delayed_)?work/;
const ANY = /^(queue|schedule|__cancel|cancel|disable|enable|mod|flush)_(delayed_)?work(_|$)/;
const PENDING = /^(delayed_)?work_pending$/;

/** A CPU and a queue come before the item, and a delay after it. */
const itemOf = ({ args }: Called): string => `${args.findLast((arg) => typeof arg === 'string')}`;

const initialised = (event: Observation): string | undefined => {
  const init = sent(event, 'work', 'INIT');
  return init && nameOf(init.to);
};

/** An item that changes its queue, or is initialised, while it runs has lost track of that run. */
function trackExcuses(event: Observation, notes: Notes): void {
  const [entry, init, end] = [listed(event), initialised(event), exited(event, 'work')];
  const name = entry?.name ?? init ?? (end && nameOf(end.object));
  if (!name) return;
  if (!isRunning(notes, name)) notes.take(`excused ${name}`);
  else if (!end && notes.get(`queue ${name}`) !== entry?.queue) notes.set(`excused ${name}`, true);
  if (!end) notes.set(`queue ${name}`, entry?.queue);
}

function expectFinished(call: Called, notes: Notes): void {
  const name = itemOf(call);
  if (!notes.get(`excused ${name}`))
    notes.expect(!isRunning(notes, name), `${call.name}(${name}) returns while the handler runs`);
}

const once: Judge = (event, notes) => {
  const [start, grab] = [entered(event, 'work'), returned(event, GRAB)];
  if (start ?? grab) notes.take(`pending ${start ? nameOf(start.object) : itemOf(grab!)}`);
  const mine = `call ${event.thread}`;
  if ((listed(event) ?? sent(event, 'delayed_work', 'DELAY')) && notes.get(mine))
    notes.set(mine, 'moved');
  const call = callOf(event, QUEUE);
  if (!call) return;
  if (call.type === 'call') return notes.set(mine, 'began');
  const [name, moved] = [itemOf(call), notes.take(mine) === 'moved'];
  if (notes.get(`pending ${name}`))
    notes.expect(!call.result && !moved, `${call.name}() queues ${name}, which is already pending`);
  if (call.result) notes.set(`pending ${name}`, true);
};

const clear: Judge = (event, notes) => {
  const start = entered(event, 'work');
  const started = start && nameOf(start.object);
  if (started) notes.set(`clear ${started}`, !notes.get(`calls ${started}`));
  const query = returned(event, PENDING);
  if (query && notes.get(`clear ${itemOf(query)}`) === true)
    notes.expect(!query.result, `${itemOf(query)} is still pending after its handler has started`);
  // Any other call may set PENDING for a moment, so only one that is alone can be judged.
  const call = callOf(event, ANY);
  if (!call) return;
  const name = itemOf(call);
  trackCalls(call, notes, `calls ${name}`);
  const before = notes.take(`clear ${name}`);
  if (call.type === 'call')
    notes.set(`clear ${name}`, before === true && QUEUE.test(call.name) && call.thread);
  else if (before === call.thread)
    notes.expect(call.result, `${call.name}() cannot queue ${name} after its handler has started`);
};

const overlapping = serial('work');

const cancelSync: Judge = (event, notes) => {
  trackRuns(event, notes, 'work');
  trackExcuses(event, notes);
  const request = returned(event, /^(queue|schedule|mod)_(delayed_)?work(_on)?$/);
  const revived = request ? itemOf(request) : initialised(event);
  if (revived) notes.take(`cancelled ${revived}`);
  const call = returned(event, /^cancel_(delayed_)?work_sync$/);
  if (call) expectFinished(call, notes);
  if (call) notes.set(`cancelled ${itemOf(call)}`, call.name);
  const start = entered(event, 'work');
  const stop = start && notes.get(`cancelled ${nameOf(start.object)}`);
  if (stop) notes.expect(false, `${start.handler}() starts after ${stop}() has returned`);
};

const disable: Judge = (event, notes) => {
  trackRuns(event, notes, 'work');
  trackExcuses(event, notes);
  const init = initialised(event);
  if (init) resetDisables(notes, init, 0);
  const call = callOf(event, /^(disable|enable)_(delayed_)?work/);
  if (call && trackDisables(call, notes, itemOf(call), call.name.endsWith('sync')))
    expectFinished(call, notes);
  const request = returned(event, QUEUE);
  if (request && disabledBy(notes, itemOf(request)))
    notes.expect(!request.result, `${request.name}() queues ${itemOf(request)}, which is disabled`);
  const start = entered(event, 'work');
  if (start && disabledBy(notes, nameOf(start.object)))
    notes.expect(false, `${start.handler}() starts while its item is disabled`);
};

const flushOne: Judge = (event, notes) => {
  // `latest` is where the instance last put on a list is: there, or on a thread.
  const [start, end] = [entered(event, 'work'), exited(event, 'work')];
  if (start) notes.set(`latest ${nameOf(start.object)}`, start.thread);
  if (end && notes.get(`latest ${nameOf(end.object)}`) === end.thread)
    notes.take(`latest ${nameOf(end.object)}`);
  const lost = cancelled(event) ?? initialised(event);
  if (lost) notes.take(`latest ${lost}`);
  const name = listed(event)?.name;
  if (name) {
    notes.set(`latest ${name}`, 'on a list');
    // Another flusher may or may not have looked yet, so it could be waiting for either instance.
    const flushers = notes.list(`flushers ${name}`);
    notes.set(`flushers ${name}`, flushers.includes(event.thread) && [event.thread]);
  }
  const call = callOf(event, /^flush_(delayed_)?work$/);
  if (!call) return;
  const item = itemOf(call);
  if (call.type === 'call') {
    notes.add(`flushers ${item}`, call.thread);
    if (notes.get(`latest ${item}`)) notes.premise();
  } else if (notes.remove(`flushers ${item}`, call.thread) && notes.get(`latest ${item}`))
    notes.expect(false, `${call.name}(${item}) returns before the item has finished`);
};

export const WORK_ITEM_RULES = {
  'WORK-ONCE': {
    statement:
      'Queueing an item that is pending returns false, and changes neither its queue nor its delay.',
    judge: once,
  },
  'WORK-CLEAR': {
    statement: 'An item stops being pending before its handler starts, so it can be queued again.',
    judge: clear,
  },
  'WORK-NONREENTRANT': {
    statement: 'An item never overlaps itself, given one queue and no new initialisation.',
    only: '6.12',
    judge(event, notes) {
      overlapping(event, notes);
      trackExcuses(event, notes);
    },
  },
  'WORK-FLUSH-ONE': {
    statement: '`flush_work` outwaits the instance that was most recently put on a list.',
    judge: flushOne,
  },
  'WORK-CANCEL-SYNC': {
    statement:
      'After a sync cancel an item on one queue is neither pending nor running, even if it requeues itself, until it is queued again.',
    judge: cancelSync,
  },
  'WORK-DISABLE': {
    statement:
      'After `disable_work_sync` an item is not running, and queueing it fails until it is enabled.',
    only: '6.12',
    judge: disable,
  },
} satisfies Record<string, Rule>;
