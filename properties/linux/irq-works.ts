import { nameOf } from '../../src/engine/steps.js';
import type { Judge } from '../notes.js';
import { entered, isRunning, returned, sent, trackRuns, type Rule } from '../rule.js';

const QUEUE = /^irq_work_queue/;

const trackPending: Judge = (event, notes) => {
  const [call, start] = [returned(event, QUEUE), entered(event, 'irq_work')];
  if (call?.result) notes.set(`pending ${call.args[0]}`, true);
  if (start) notes.take(`pending ${nameOf(start.object)}`);
};

const once: Judge = (event, notes) => {
  const [call, start] = [returned(event, QUEUE), entered(event, 'irq_work')];
  if (call)
    notes.expect(
      Boolean(call.result) !== Boolean(notes.get(`pending ${call.args[0]}`)),
      `${call.name}(${call.args[0]}) is wrong about whether it was pending`,
    );
  if (start)
    notes.expect(notes.get(`pending ${nameOf(start.object)}`), `${start.handler}() was not queued`);
  trackPending(event, notes);
};

const onItsCpu: Judge = (event, notes) => {
  const queue = sent(event, 'irq_work', 'QUEUE');
  if (queue?.reply && queue.event.cpu !== null) notes.set(queue.to, `${queue.event.cpu}`);
  const start = entered(event, 'irq_work');
  const cpu = start && notes.take(start.object);
  if (cpu)
    notes.expect(cpu === `${start.cpu}`, `${start.handler}() runs on CPU ${start.cpu}, not ${cpu}`);
};

const syncing: Judge = (event, notes) => {
  trackPending(event, notes);
  trackRuns(event, notes, 'irq_work');
  const init = sent(event, 'irq_work', 'INIT');
  if (init) notes.take(`running ${nameOf(init.to)}`);
  const name = returned(event, /^irq_work_sync$/)?.args[0];
  if (name)
    notes.expect(
      !notes.get(`pending ${name}`) && !isRunning(notes, `${name}`),
      `irq_work_sync(${name}) returns while it is pending or running`,
    );
};

export const IRQ_WORK_RULES = {
  'IRQWORK-ONCE': {
    statement:
      'Queueing an `irq_work` returns false and adds no run exactly while an earlier request has not started.',
    only: '6.12',
    judge: once,
  },
  'IRQWORK-CPU': {
    statement: 'An `irq_work` runs on the CPU that it was queued on.',
    only: '6.12',
    judge: onItsCpu,
  },
  'IRQWORK-SYNC': {
    statement: 'When `irq_work_sync` returns, the item is neither pending nor running.',
    only: '6.12',
    judge: syncing,
  },
} satisfies Record<string, Rule>;
