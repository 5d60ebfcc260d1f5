/** Hard IRQs, softirqs, and masking them. */
import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import {
  called,
  callOf,
  entered,
  exited,
  returned,
  sent,
  serial,
  type Handled,
  type Rule,
} from '../rule.js';
import { disabledBy, resetDisables, trackDisables } from './disabling.js';

const VECTORS = 'HI TIMER NET_TX NET_RX BLOCK IRQ_POLL TASKLET SCHED HRTIMER RCU'.split(' ');

const inSoftirq = ({ thread }: Observation): boolean => thread.startsWith('softirq/');
const softirqEntered = (event: Observation): Handled | undefined =>
  inSoftirq(event) ? entered(event, 'softirq', 'tasklet', 'timer', 'work') : undefined;
const vectorOf = (actor: string): string => nameOf(actor).split('/')[0];

function turnsIrqsOn(event: Observation): boolean {
  const restore = called(event, /irq_?restore$/);
  return Boolean(
    restore ? restore.args.at(-1) : called(event, /^local_irq_enable$|(un|try)lock_irq$/),
  );
}

const noNesting: Judge = (event, notes) => {
  const start = entered(event, 'irq');
  if (start) {
    const outer = notes.keys('on ').find((thread) => notes.get(`on ${thread}`) === `${start.cpu}`);
    notes.expect(!outer, `${start.handler}() interrupts ${outer}`);
    notes.set(`on ${start.thread}`, `${start.cpu}`);
  }
  // A handler that turns interrupts on has given the guarantee up.
  if (exited(event, 'irq') || turnsIrqsOn(event)) notes.take(`on ${event.thread}`);
};

/** A line is `10`, and one handler on it, by its `dev_id`, is `10 dev`. */
function trackHandlers(event: Observation, notes: Notes): void {
  const start = entered(event, 'irq', 'irq thread');
  const run = start ?? exited(event, 'irq', 'irq thread');
  if (!run) return;
  const [line, action] = [`${run.args[0]}`, `${run.args[0]} ${run.args[1]}`];
  for (const key of [line, action]) notes.count(`runs ${key}`, start ? 1 : -1);
  const stop = start && (notes.get(`freed ${action}`) ?? disabledBy(notes, line));
  if (stop) notes.expect(false, `${run.handler}() starts after ${stop}() has returned`);
}

const irqSync: Judge = (event, notes) => {
  trackHandlers(event, notes);
  const call = callOf(event, /^(request(_threaded)?|free|disable|enable)_irq(_nosync)?$/);
  if (!call) return;
  const line = `${call.args[0]}`;
  const running = `${call.name}(${line}) returns while the handler runs`;
  if (call.name.startsWith('request')) {
    const action = `${line} ${call.args[call.name === 'request_irq' ? 4 : 5]}`;
    if (call.type === 'call') notes.take(`freed ${action}`);
    else resetDisables(notes, line, Math.min(0, notes.count(`depth ${line}`)));
    notes.count(`requests ${action}`, call.type === 'call' ? 1 : call.result === 0 ? 0 : -1);
  } else if (call.name === 'free_irq') {
    const action = `${line} ${call.args[1]}`;
    notes.count(`freeing ${line}`, call.type === 'call' ? 1 : -1);
    resetDisables(notes, line, Math.min(0, notes.count(`depth ${line}`)));
    if (call.type === 'call' || notes.count(`requests ${action}`, -1) !== 0) return;
    notes.expect(!notes.get(`runs ${action}`), running);
    notes.set(`freed ${action}`, call.name);
  } else {
    // The thread of a handler that is being freed is for `free_irq` to wait for.
    const waits = call.name === 'disable_irq' && !notes.get(`freeing ${line}`);
    if (trackDisables(call, notes, line, waits)) notes.expect(!notes.get(`runs ${line}`), running);
  }
};

const softirqLocal: Judge = (event, notes) => {
  const raise = sent(event, 'softirq', 'RAISE');
  // One request may be in the pass under way, and one in the mask; further ones merge.
  if (raise && !['HI', 'TIMER', 'TASKLET'].includes(vectorOf(raise.to))) {
    const key = `${vectorOf(raise.to)} on ${raise.event.cpu}`;
    notes.set(key, Math.min(2, notes.count(key) + 1));
  }
  const start = entered(event, 'softirq');
  if (start)
    notes.expect(
      notes.count(`${vectorOf(start.object)} on ${start.cpu}`, -1) >= 0,
      `${start.handler}() runs on CPU ${start.cpu}, which did not raise it`,
    );
};

const softirqNoNesting: Judge = (event, notes) => {
  const arrives = event.type === 'placed' || (event.type === 'enter' && event.kind !== 'irq');
  const handler = arrives && notes.get(`on ${event.cpu}`);
  if (handler) notes.expect(false, `${event.thread} runs on CPU ${event.cpu} inside ${handler}()`);
  const start = softirqEntered(event);
  if (start) notes.premise();
  if (start) notes.set(`on ${start.cpu}`, start.handler);
  if (event.type === 'exit' && inSoftirq(event)) notes.take(`on ${event.cpu}`);
};

const softirqOrder: Judge = (event, notes) => {
  const [last, serving] = [`last ${event.thread}`, `serving ${event.thread}`];
  if (sent(event, 'cpu', 'START_PASS', 'END_PASS')) notes.take(last);
  // Which list a tasklet was on shows only in the vector that is being served.
  const served = sent(event, 'softirq', 'START', 'FINISH');
  if (served) notes.set(serving, served.event.type === 'START' && vectorOf(served.to));
  const start = softirqEntered(event);
  const vector = start && notes.get<string>(serving);
  if (!vector) return;
  const before = notes.get<string>(last);
  if (before && before !== vector)
    notes.expect(
      VECTORS.indexOf(before) < VECTORS.indexOf(vector),
      `${vector} runs after ${before} in one pass`,
    );
  notes.set(last, vector);
};

const bhMask: Judge = (event, notes) => {
  const { thread } = event;
  const [bh, irqs, cpu] = [`bh ${thread}`, `irqs ${thread}`, `cpu ${thread}`];
  const masking = sent(event, 'cpu', 'MASK', 'SET_IRQS');
  if (masking) notes.set(cpu, nameOf(masking.to));
  const lock = returned(event, /^local_(bh_disable|irq_disable|irq_save)$|_(try)?lock_(bh|irq)/);
  if (lock && lock.result !== false) {
    notes.premise();
    if (lock.name.includes('bh')) notes.count(bh, 1);
    else notes.set(irqs, true);
  }
  if (called(event, /^local_bh_enable$|unlock_bh$/) && notes.get(bh)) notes.count(bh, -1);
  if (turnsIrqsOn(event)) notes.take(irqs);
  if (event.type === 'exit') for (const key of [bh, irqs]) notes.take(key);
  const masks = (who: string): unknown => notes.get(`bh ${who}`) ?? notes.get(`irqs ${who}`);
  if ((event.type === 'return' || event.type === 'exit') && !masks(thread)) notes.take(cpu);
  const start = softirqEntered(event);
  for (const other of start ? notes.keys('cpu ') : [])
    if (masks(other) && notes.get(`cpu ${other}`) === `${start!.cpu}`)
      notes.expect(false, `${start!.handler}() starts on a CPU where ${other} has masked it`);
};

export const INTERRUPT_RULES = {
  'IRQ-SERIAL': {
    statement: 'The handlers of one line never run on two CPUs at once, nor nest in themselves.',
    judge: serial('irq'),
  },
  'IRQ-NONEST': {
    statement: 'A hard IRQ handler is not interrupted by another line.',
    only: '6.12',
    judge: noNesting,
  },
  'IRQ-SYNC': {
    statement:
      'After `free_irq`, or `disable_irq` until the line is enabled, the handler is not running and does not start.',
    judge: irqSync,
  },
  'SOFTIRQ-LOCAL': { statement: 'A softirq runs on the CPU that raised it.', judge: softirqLocal },
  'SOFTIRQ-NONEST': {
    statement: 'On its CPU, a softirq handler is interrupted by neither a softirq nor a task.',
    judge: softirqNoNesting,
  },
  'SOFTIRQ-ORDER': {
    statement: 'Within one pass, vectors run in the order of their indices.',
    judge: softirqOrder,
  },
  'BH-MASK': {
    statement: 'No softirq starts on a CPU that has BH disabled or IRQs off; disabling BH nests.',
    judge: bhMask,
  },
} satisfies Record<string, Rule>;
