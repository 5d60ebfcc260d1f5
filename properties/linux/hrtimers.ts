import { nameOf } from '../../src/engine/steps.js';
import type { Judge } from '../notes.js';
import { entered, isRunning, returned, sent, serial, trackRuns, type Rule } from '../rule.js';

const START = /^hrtimer_start/;
const CANCEL = /^hrtimer_(try_to_)?cancel$/;

const pinned: Judge = (event, notes) => {
  trackRuns(event, notes, 'hrtimer');
  const start = sent(event, 'hrtimer', 'START');
  if (start) {
    const [name, { base }] = [nameOf(start.to), start.event];
    notes.set(`cpu ${name}`, base !== null && !isRunning(notes, name) && `${base}`);
  }
  const run = entered(event, 'hrtimer');
  const cpu = run && notes.get(`cpu ${nameOf(run.object)}`);
  if (cpu)
    notes.expect(cpu === `${run.cpu}`, `${run.handler}() runs on CPU ${run.cpu}, not ${cpu}`);
};

const runs: Judge = (event, notes) => {
  const request = sent(event, 'hrtimer', 'START', 'FINISH');
  if (request?.event.type === 'START' || request?.event.restart) {
    notes.premise();
    notes.set(`owed ${nameOf(request.to)}`, request.event.expires !== Infinity);
  }
  const run = entered(event, 'hrtimer');
  const cancel = returned(event, CANCEL);
  if (run) notes.take(`owed ${nameOf(run.object)}`);
  if (cancel?.result === 1) notes.take(`owed ${cancel.args[0]}`);
  if (event.type === 'end')
    for (const name of notes.keys('owed '))
      notes.expect(false, `${name} is queued, and never runs`);
};

const cancelling: Judge = (event, notes) => {
  trackRuns(event, notes, 'hrtimer');
  const start = returned(event, START);
  if (start) notes.take(`idle ${start.args[0]}`);
  const run = entered(event, 'hrtimer');
  const since = run && notes.get(`idle ${nameOf(run.object)}`);
  if (since) notes.expect(false, `${run.handler}() starts after ${since}() has returned`);
  const cancel = returned(event, CANCEL);
  if (!cancel || cancel.result === -1) return;
  const name = `${cancel.args[0]}`;
  notes.expect(!isRunning(notes, name), `${cancel.name}(${name}) returns while the callback runs`);
  notes.set(`idle ${name}`, cancel.name);
};

/** A timer that is initialised while it runs has lost track of that run. */
const unlessInitialised =
  (judge: Judge): Judge =>
  (event, notes) => {
    const init = sent(event, 'hrtimer', 'INIT', 'FREE');
    if (init) notes.take(`running ${nameOf(init.to)}`);
    judge(event, notes);
  };

export const HRTIMER_RULES = {
  'HRTIMER-SERIAL': {
    statement: "An hrtimer's callback never overlaps itself, even if another CPU starts the timer.",
    only: '6.12',
    judge: unlessInitialised(serial('hrtimer')),
  },
  'HRTIMER-PINNED': {
    statement: 'A `_PINNED` start keeps the timer on that CPU, unless its callback is running.',
    only: '6.12',
    judge: pinned,
  },
  'HRTIMER-RUNS': {
    statement: 'A start, or `HRTIMER_RESTART`, is followed by a run unless a cancel returns 1.',
    only: '6.12',
    judge: runs,
  },
  'HRTIMER-CANCEL': {
    statement:
      'After a cancel that does not return -1, an hrtimer is neither queued nor running until it is started again.',
    only: '6.12',
    judge: unlessInitialised(cancelling),
  },
} satisfies Record<string, Rule>;
