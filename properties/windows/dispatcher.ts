/** Timers, events, mutexes and waits. An expiry, and the end of another's wait, show only in messages. */
import type { Wait } from '../../machines/windows/thread.js';
import type { Arming } from '../../machines/windows/timer.js';
import type { Observation } from '../../src/engine/events.js';
import { kindOf, nameOf } from '../../src/engine/steps.js';
import { STATUS_TIMEOUT } from '../../src/windows/status.js';
import { WaitAll } from '../../src/windows/wait/calls.js';
import type { Judge, Notes } from '../notes.js';
import { called, callOf, returned, sent, type Rule, type Sent } from '../rule.js';

const SET = /^KeSetTimer(Ex)?$/;

/** An object lets a thread through. */
const satisfied = (event: Observation): Sent | undefined =>
  event.type === 'message' && event.event.type === 'SATISFY' ? event : undefined;

/** The object that a thread now blocks on, if it is only one. */
function blockedOn(event: Observation): string | undefined {
  const headers = (sent(event, 'thread', 'WAIT')?.event.wait as Wait | undefined)?.headers;
  return headers?.length === 1 ? nameOf(headers[0]) : undefined;
}

function timedOutOn(event: Observation): string | undefined {
  const wait = returned(event, /^KeWaitForSingleObject$/);
  return wait?.result === STATUS_TIMEOUT ? `${wait.args[0]}` : undefined;
}

/** Notes the timers that are `armed`; gives the request, and whether its timer was. */
function trackArming(event: Observation, notes: Notes): [request: Sent, was: boolean] | [] {
  const request = sent(event, 'timer', 'SET', 'CANCEL', 'EXPIRE');
  if (!request) return [];
  const { type, arming } = request.event;
  const key = `armed ${nameOf(request.to)}`;
  const before = notes.get(key);
  if (type === 'SET') notes.set(key, (arming as Arming).period > 0 ? 'periodic' : 'once');
  else if (type === 'CANCEL' || before === 'once') notes.take(key);
  return [request, before !== undefined];
}

const results: Judge = (event, notes) => {
  const [request, was] = trackArming(event, notes);
  if (request && request.event.type !== 'EXPIRE') notes.set(`was armed ${event.thread}`, was);
  const call = returned(event, /^Ke(SetTimer(Ex)?|CancelTimer)$/);
  if (!call) return;
  const armed = Boolean(notes.take(`was armed ${call.thread}`));
  notes.expect(
    Boolean(call.result) === armed,
    `${call.name}() returns ${call.result}, but ${call.args[0]} was ${armed ? '' : 'not '}armed`,
  );
};

const cancel: Judge = (event, notes) => {
  const [request, was] = trackArming(event, notes);
  if (request?.event.type === 'CANCEL' && was) notes.premise();
  if (request?.event.type === 'EXPIRE' && !was)
    notes.expect(false, `${nameOf(request.to)} expires, though it is not armed`);
};

const setting: Judge = (event, notes) => {
  const { thread } = event;
  const dpc = called(event, SET)?.args.at(-1);
  if (typeof dpc === 'string') notes.set(`given ${thread}`, dpc);
  const request = sent(event, 'timer', 'SET', 'EXPIRE', 'SATISFY');
  const timer = request && nameOf(request.to);
  if (request?.event.type === 'SET') {
    notes.set(`dpc ${timer}`, notes.take(`given ${thread}`));
    notes.set(`clear ${timer}`, true);
  } else if (request?.event.type === 'EXPIRE') {
    notes.take(`clear ${timer}`);
    notes.set(`expiring ${thread}`, notes.get(`dpc ${timer}`));
  }
  const read = returned(event, /^KeReadStateTimer$/);
  const asked = request?.event.type === 'SATISFY' ? timer : read?.args[0];
  if (asked && notes.get(`clear ${asked}`))
    notes.expect(read?.result === false, `${asked} is signalled between being set and expiring`);
  const insert = sent(event, 'dpc', 'INSERT');
  const wanted = insert && notes.take(`expiring ${thread}`);
  if (wanted)
    notes.expect(
      nameOf(insert.to) === wanted,
      `an expiry queues ${nameOf(insert.to)}, not ${wanted}`,
    );
};

/** Notes, for each event and timer, its `type` and whether it is `signalled`. */
function trackSignals(event: Observation, notes: Notes): void {
  const made = sent(event, 'header', 'INIT');
  // The memory may have held another kind of object before.
  if (made) for (const what of ['type', 'signalled']) notes.take(`${what} ${nameOf(made.to)}`);
  const request =
    sent(event, 'event', 'INIT', 'SET', 'RESET', 'SATISFY') ??
    sent(event, 'timer', 'INIT', 'SET', 'EXPIRE', 'SATISFY');
  if (!request) return;
  const { type, synchronization, signalled } = request.event;
  const name = nameOf(request.to);
  if (type === 'INIT') notes.set(`type ${name}`, synchronization ? 'releases one' : 'releases all');
  if (type === 'SATISFY' && notes.get(`type ${name}`) === 'releases all') return;
  const signals = type === (kindOf(request.to) === 'event' ? 'SET' : 'EXPIRE');
  notes.set(`signalled ${name}`, signals || signalled);
}

const signal: Judge = (event, notes) => {
  const through = satisfied(event);
  const passed = through && nameOf(through.to);
  if (passed && notes.get(`type ${passed}`))
    notes.expect(notes.get(`signalled ${passed}`), `${passed} ends a wait without being signalled`);
  trackSignals(event, notes);
  const blocked = blockedOn(event);
  if (blocked) notes.set(`blocked ${event.thread}`, blocked);
  const woken = sent(event, 'thread', 'UNWAIT', 'TIME_OUT');
  if (woken) notes.take(`blocked ${nameOf(woken.to)}`);
  const read = returned(event, /^KeReadState(Event|Timer)$/);
  const set = returned(event, /^KeSetEvent$/)?.args[0];
  const left = set && notes.keys('blocked ').some((one) => notes.get(`blocked ${one}`) === set);
  const seemsClear = blocked ?? timedOutOn(event) ?? (left ? set : !read?.result && read?.args[0]);
  if (seemsClear && notes.get(`signalled ${seemsClear}`))
    notes.expect(false, `${seemsClear} is signalled, and does not let a thread through`);
};

type Awaited = { objects: string[]; all: boolean };

const multiple: Judge = (event, notes) => {
  const through = satisfied(event);
  const waiter = through?.event.thread;
  const awaited = through && notes.get<Awaited>(`awaited ${waiter}`);
  if (awaited) {
    const name = nameOf(through.to);
    const earlier = awaited.all ? [] : awaited.objects.slice(0, awaited.objects.indexOf(name));
    const skipped = earlier.find((object) => notes.get(`signalled ${object}`));
    if (skipped) notes.expect(false, `WaitAny takes ${name}, though ${skipped} is signalled`);
    notes.add(`consumed ${waiter}`, name);
  }
  trackSignals(event, notes);
  const call = callOf(event, /^KeWaitForMultipleObjects$/);
  if (!call) return;
  const [objects, all] = [call.args[0] as string[], call.args[1] === WaitAll];
  notes.set(`awaited ${call.thread}`, call.type === 'call' && { objects, all });
  if (call.type === 'call') return;
  const consumed = notes.take<string[]>(`consumed ${call.thread}`) ?? [];
  const wanted =
    call.result === STATUS_TIMEOUT ? [] : all ? objects : [objects[Number(call.result)]];
  if (consumed.length + wanted.length > 0)
    notes.expect(
      consumed.join() === wanted.toSorted().join(),
      `the wait consumes [${consumed.join(', ')}], not [${wanted.join(', ')}]`,
    );
};

const recursion: Judge = (event, notes) => {
  const made = sent(event, 'header', 'INIT');
  if (made) notes.set(`mutex ${nameOf(made.to)}`, kindOf(`${made.event.object}`) === 'mutex');
  const taken = sent(event, 'mutex', 'SATISFY');
  if (taken) {
    const [name, thread] = [nameOf(taken.to), `${taken.event.thread}`];
    const [owner = thread] = notes.list(`owner ${name}`);
    if (notes.get(`owner ${name}`))
      notes.expect(owner === thread, `${thread} gets ${name} while ${owner} owns it`);
    notes.add(`owner ${name}`, thread);
  }
  const release = sent(event, 'mutex', 'RELEASE');
  if (release) {
    notes.set(`depth ${event.thread}`, notes.list(`owner ${nameOf(release.to)}`).length);
    notes.remove(`owner ${nameOf(release.to)}`, event.thread);
  }
  const call = returned(event, /^KeReleaseMutex$/);
  const depth = call && notes.take<number>(`depth ${call.thread}`);
  if (depth && call.result !== 1 - depth)
    notes.expect(false, `KeReleaseMutex() returns ${call.result} at a depth of ${depth}`);
  const refused = blockedOn(event) ?? timedOutOn(event);
  const [owner = event.thread] = refused ? notes.list(`owner ${refused}`) : [];
  if (refused && notes.get(`mutex ${refused}`) && owner === event.thread)
    notes.expect(false, `${owner} has to wait for ${refused}, which is free or its own`);
};

export const DISPATCHER_RULES = {
  'W-TMR-RET': {
    statement:
      'Setting and cancelling return TRUE exactly when the timer was armed; a periodic timer stays armed.',
    judge: results,
  },
  'W-TMR-SET': {
    statement: 'Setting a timer clears its signal, and replaces its pending expiry and its DPC.',
    judge: setting,
  },
  'W-TMR-CANCEL': {
    statement:
      'After a cancel nothing expires until the next set; a one-shot arming expires or is cancelled, never both.',
    judge: cancel,
  },
  'W-SIGNAL': {
    statement:
      'A notification object releases all waiters and stays signalled; a synchronisation object releases one for each signal.',
    judge: signal,
  },
  'W-WAIT-MULTI': {
    statement:
      '`WaitAny` consumes only the lowest signalled index; `WaitAll` consumes all or nothing.',
    judge: multiple,
  },
  'W-MUTEX-REC': {
    statement: 'A mutex is recursive for its owner, and free after as many releases.',
    judge: recursion,
  },
} satisfies Record<string, Rule>;
