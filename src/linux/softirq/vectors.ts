/** Raising softirqs, and handlers of one's own for the vectors that the model leaves free. */
import type { ksoftirqdMachine } from '../../../machines/linux/ksoftirqd.js';
import type { softirqMachine } from '../../../machines/linux/softirq.js';
import { InputError } from '../../engine/errors.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { send, sender, spend } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { isNew, thisCpu } from '../cpu/placement.js';
import { isWorker } from '../sched/sleep.js';

export const toSoftirq = sender<typeof softirqMachine>();
export const toKsoftirqd = sender<typeof ksoftirqdMachine>();

export const VECTORS = [
  'HI',
  'TIMER',
  'NET_TX',
  'NET_RX',
  'BLOCK',
  'IRQ_POLL',
  'TASKLET',
  'SCHED',
  'HRTIMER',
  'RCU',
] as const;

export type Vector = (typeof VECTORS)[number];

/** In the order in which a pass runs them. */
export const vectorsOf = (k: Context): Vector[] =>
  VECTORS.filter((vector) => isNew(k) || vector !== 'IRQ_POLL');

export const vectorId = (vector: Vector, cpu: number): string => `softirq:${vector}/${cpu}`;

export const handlerOf = (vector: Vector): Steps<string | null> =>
  send(`variable:${vector}_SOFTIRQ`, { type: 'GET' });

export const raise = (vector: Vector, cpu: number, tasklet: string | null = null): Steps =>
  toSoftirq(vectorId(vector, cpu), { type: 'RAISE', vector, cpu, tasklet });

/** A request from a handler can be part of an endless chain; a task's or an interrupt's cannot. */
export function* boundChain(k: Context, what: string): Steps {
  if (k.self.level === 'softirq' || isWorker(k)) yield* spend('repeats', `requeueing of ${what}`);
}

function checked(k: Context, vector: Vector): Vector {
  if (vectorsOf(k).includes(vector)) return vector;
  throw new InputError(
    `Linux ${k.config.kernel} has no softirq vector ${vector}; it has ${vectorsOf(k).join(', ')}`,
  );
}

/** Gives a vector a handler. */
export const open_softirq = kernelCall(
  'open_softirq',
  {},
  function* (k, vector: Vector, handler: string) {
    if (['HI', 'TIMER', 'TASKLET'].includes(checked(k, vector)))
      throw new InputError(`the ${vector} vector already has a handler, which the model needs`);
    yield* send(`variable:${vector}_SOFTIRQ`, { type: 'SET', value: handler });
  },
);

/** Marks a vector as pending on this CPU. */
export const raise_softirq = kernelCall(
  'raise_softirq',
  { takes: ['string'] },
  function* (k, vector: Vector) {
    yield* boundChain(k, `${checked(k, vector)}_SOFTIRQ`);
    yield* raise(vector, yield* thisCpu());
  },
);
