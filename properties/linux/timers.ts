import { sinceLoad } from '../../src/linux/time/calls.js';
import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Integer } from '../../src/engine/values.js';
import type { Judge, Notes } from '../notes.js';
import {
  entered,
  exited,
  isRunning,
  returned,
  sent,
  serial,
  trackRuns,
  type Called,
  type Rule,
} from '../rule.js';

const DELETE = /^(try_to_)?del_timer|^timer_(delete|shutdown)/;
const SYNC = /^(try_to_del_timer|del_timer|timer_delete|timer_shutdown)_sync$/;
const TELLS_PENDING = /^(mod_timer|timer_pending|del_timer|try_to_del_timer|timer_delete)/;

function arming(event: Observation): Called | undefined {
  const call = returned(event, /^(mod|add)_timer/);
  return call?.name === 'mod_timer_pending' && call.result === 0 ? undefined : call;
}

const armed = (event: Observation): string | undefined => arming(event)?.args[0] as string;

const initialised = (event: Observation): string | undefined => {
  const init = sent(event, 'timer', 'INIT');
  return init && nameOf(init.to);
};

/** A timer that is moved by force, or initialised, while it runs has lost track of that run. */
function trackExcuses(event: Observation, notes: Notes): void {
  const moved = returned(event, /^add_timer_on$/)?.args[0] ?? initialised(event);
  if (moved && isRunning(notes, `${moved}`)) notes.set(`excused ${moved}`, true);
  const end = exited(event, 'timer');
  const name = end && nameOf(end.object);
  if (name && !isRunning(notes, name)) notes.take(`excused ${name}`);
}

/** Holds a timer that is noted as `idle`, with the reason, to staying so. */
function expectIdle(event: Observation, notes: Notes): void {
  const start = entered(event, 'timer');
  const call = returned(event, TELLS_PENDING);
  const name = start ? nameOf(start.object) : call?.args[0];
  const since = name && notes.get(`idle ${name}`);
  if (!since) return;
  if (start) notes.expect(false, `${start.handler}() starts after ${since}`);
  else notes.expect(call!.result !== 1, `${call!.name}(${name}) finds it pending after ${since}`);
}

const notEarly: Judge = (event, notes) => {
  const call = arming(event);
  if (call && typeof call.args[1] !== 'string')
    notes.set(`${call.args[0]}`, `${sinceLoad(call.args[1] as Integer)}`);
  const deleted = returned(event, DELETE);
  if (deleted?.result === 1) notes.take(`${deleted.args[0]}`);
  const start = entered(event, 'timer');
  const expires = start && notes.take(nameOf(start.object));
  if (expires)
    notes.expect(
      start.time >= Number(expires),
      `${start.handler}() starts at t0+${start.time}, before its expiry at t0+${expires}`,
    );
};

const once: Judge = (event, notes) => {
  const name = armed(event);
  if (name) notes.take(name);
  const start = entered(event, 'timer');
  if (!start) return;
  notes.expect(!notes.get(nameOf(start.object)), `${start.handler}() runs twice for one arming`);
  notes.set(nameOf(start.object), true);
};

const clear: Judge = (event, notes) => {
  const start = entered(event, 'timer');
  if (start) notes.set(`idle ${nameOf(start.object)}`, 'its handler has started');
  else expectIdle(event, notes);
  const name = armed(event);
  if (name) notes.take(`idle ${name}`);
};

/** A delayed item's timer is armed by the kernel, with no call to show for it. */
function trackRearming(event: Observation, notes: Notes): void {
  const delay = sent(event, 'delayed_work', 'DELAY');
  const name = delay ? nameOf(delay.to) : armed(event);
  if (name) notes.take(`idle ${name}`);
}

const deletion: Judge = (event, notes) => {
  expectIdle(event, notes);
  trackRearming(event, notes);
  const call = returned(event, DELETE);
  if (call?.result !== 1) return;
  notes.premise();
  notes.set(`idle ${call.args[0]}`, `${call.name}() has removed it`);
};

const overlapping = serial('timer');

const stopping =
  (stops: RegExp, trackRevival: Judge): Judge =>
  (event, notes) => {
    trackRuns(event, notes, 'timer');
    trackExcuses(event, notes);
    expectIdle(event, notes);
    trackRevival(event, notes);
    const call = returned(event, stops);
    if (!call || call.result === -1) return;
    const name = `${call.args[0]}`;
    if (!notes.get(`excused ${name}`))
      notes.expect(!isRunning(notes, name), `${call.name}(${name}) returns while the handler runs`);
    notes.set(`idle ${name}`, `${call.name}() has returned`);
  };

export const TIMER_RULES = {
  'TIMER-NOTEARLY': {
    statement: 'The handler does not start before `jiffies` reaches the expiry.',
    judge: notEarly,
  },
  'TIMER-ONCE': {
    statement: 'One arming gives at most one run; arming a pending timer replaces the earlier one.',
    judge: once,
  },
  'TIMER-CLEAR': {
    statement: 'A timer stops being pending before its handler starts.',
    judge: clear,
  },
  'TIMER-DEL': {
    statement: 'If a delete returns 1, the arming that it removed never runs.',
    judge: deletion,
  },
  'TIMER-SERIAL': {
    statement: 'A timer that is armed only by `mod_timer` or `add_timer` never overlaps itself.',
    judge(event, notes) {
      overlapping(event, notes);
      trackExcuses(event, notes);
    },
  },
  'TIMER-SYNC': {
    statement:
      'After `del_timer_sync` a timer is neither pending nor running, even if its handler re-arms it, until it is armed again.',
    judge: stopping(SYNC, trackRearming),
  },
  'TIMER-SHUTDOWN': {
    statement:
      'After `timer_shutdown_sync` a timer is not running, and cannot be armed until it is initialised again.',
    only: '6.12',
    judge: stopping(/^timer_shutdown_sync$/, (event, notes) => {
      const name = initialised(event);
      if (name) notes.take(`idle ${name}`);
    }),
  },
} satisfies Record<string, Rule>;
