import { nameOf } from '../../src/engine/steps.js';
import type { Judge } from '../notes.js';
import {
  callOf,
  entered,
  isRunning,
  returned,
  sent,
  serial,
  trackCalls,
  trackRuns,
  type Rule,
} from '../rule.js';
import { disabledBy, resetDisables, trackDisables } from './disabling.js';

const KILL = /^tasklet_kill$/;
const COUNTING = /^tasklet_(disable|enable)/;

const once: Judge = (event, notes) => {
  const request = sent(event, 'tasklet', 'SCHEDULE');
  if (request && notes.get(request.to)) notes.premise();
  if (request) notes.set(request.to, true);
  const start = entered(event, 'tasklet');
  if (start && !notes.take(start.object))
    notes.expect(
      false,
      `${start.handler}() runs again, though no request came since its last start`,
    );
};

const rerun: Judge = (event, notes) => {
  const kill = callOf(event, KILL);
  if (kill) trackCalls(kill, notes, `killing ${kill.args[0]}`);
  const init = sent(event, 'tasklet', 'INIT');
  if (init) notes.set(`count ${nameOf(init.to)}`, init.event.count);
  const counted = callOf(event, COUNTING);
  if (counted?.type === 'call')
    notes.count(`count ${counted.args[0]}`, counted.name === 'tasklet_enable' ? -1 : 1);
  const request = sent(event, 'tasklet', 'SCHEDULE');
  const name = request && nameOf(request.to);
  if (name && !notes.get(`killing ${name}`)) notes.set(`owed ${name}`, true);
  const start = entered(event, 'tasklet');
  if (start && notes.take(`owed ${nameOf(start.object)}`)) notes.premise();
  for (const owed of event.type === 'end' ? notes.keys('owed ') : [])
    notes.expect(
      notes.get(`count ${owed}`),
      `${owed} was scheduled, and no run started after that`,
    );
};

const sameCpu: Judge = (event, notes) => {
  // The first link is the caller's; the loop makes more when it puts a busy tasklet back.
  const link = sent(event, 'softirq', 'RAISE')?.event;
  if (link?.tasklet && !notes.get(`${link.tasklet}`)) notes.set(`${link.tasklet}`, `${link.cpu}`);
  const start = entered(event, 'tasklet');
  const cpu = start && notes.take(start.object);
  if (cpu)
    notes.expect(
      cpu === `${start.cpu}`,
      `${start.handler}() runs on CPU ${start.cpu}, but CPU ${cpu} scheduled it`,
    );
};

const disable: Judge = (event, notes) => {
  trackRuns(event, notes, 'tasklet');
  const init = sent(event, 'tasklet', 'INIT');
  if (init) resetDisables(notes, nameOf(init.to), Number(init.event.count));
  const call = callOf(event, COUNTING);
  const name = `${call?.args[0]}`;
  if (call && trackDisables(call, notes, name, !call.name.endsWith('nosync')))
    notes.expect(!isRunning(notes, name), `${call.name}(${name}) returns while the handler runs`);
  const start = entered(event, 'tasklet');
  if (start && disabledBy(notes, nameOf(start.object)))
    notes.expect(false, `${start.handler}() starts while its tasklet is disabled`);
};

const kill: Judge = (event, notes) => {
  trackRuns(event, notes, 'tasklet');
  const request = sent(event, 'tasklet', 'SCHEDULE');
  if (request) notes.take(`killed ${nameOf(request.to)}`);
  const name = returned(event, KILL)?.args[0] as string | undefined;
  if (name) {
    notes.expect(!isRunning(notes, name), `tasklet_kill(${name}) returns while the handler runs`);
    notes.set(`killed ${name}`, true);
  }
  const start = entered(event, 'tasklet');
  if (start && notes.get(`killed ${nameOf(start.object)}`))
    notes.expect(false, `${start.handler}() starts after tasklet_kill() has returned`);
};

export const TASKLET_RULES = {
  'TASKLET-ONCE': {
    statement: 'Scheduling a tasklet that is already scheduled adds no run.',
    judge: once,
  },
  'TASKLET-RERUN': {
    statement:
      'A schedule call is followed by a run that starts after it, if the tasklet gets enabled and no kill is under way.',
    judge: rerun,
  },
  'TASKLET-SERIAL': { statement: 'A tasklet never overlaps itself.', judge: serial('tasklet') },
  'TASKLET-CPU': {
    statement: 'A tasklet runs on the CPU whose call scheduled it.',
    judge: sameCpu,
  },
  'TASKLET-DISABLE': {
    statement:
      'After `tasklet_disable` the handler is not running, and does not start until the tasklet is enabled.',
    judge: disable,
  },
  'TASKLET-KILL': {
    statement:
      'After `tasklet_kill` a tasklet is neither scheduled nor running, until it is scheduled again.',
    judge: kill,
  },
} satisfies Record<string, Rule>;
