/** Disabling pre-emption, softirqs and interrupts on this CPU, and asking what is disabled. */
import type { Frame } from '../../machines/linux/cpu.js';
import { runHandler, type Occasion } from '../engine/module.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import { pause, warn } from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toCpu, toTask } from './actors.js';
import {
  claim,
  claimed,
  cpuId,
  framesOn,
  isKernelThread,
  isNew,
  taskOf,
  thisCpu,
  unclaimIfPreemptible,
  useSoftirqs,
} from './placement.js';

const LEADS: ProcedureOptions = { entry: 'lead' };

function* mask(what: 'preempt' | 'bh'): Steps {
  yield* toCpu(cpuId(yield* claim()), { type: 'MASK', what });
}

/** Gives whether interrupts were off. */
const setIrqs = procedure('setIrqs', function* (k, off: boolean) {
  const were = yield* toCpu<boolean>(cpuId(yield* claim()), { type: 'SET_IRQS', off });
  if (!off) yield* unclaimIfPreemptible(k);
  return were;
});

export const preempt_disable = procedure('preempt_disable', () => mask('preempt'), LEADS);

export const preempt_enable = procedure('preempt_enable', function* (k) {
  yield* toCpu(cpuId(yield* claim()), { type: 'UNMASK', what: 'preempt' });
  yield* unclaimIfPreemptible(k);
});

/** An interrupt just after it leaves its softirq pending, which one just before would have run. */
export const local_bh_disable = procedure('local_bh_disable', () => mask('bh'), {
  ...LEADS,
  unless: 'hardirq',
});

export const local_bh_enable = procedure('local_bh_enable', function* (k) {
  const cpu = yield* claim();
  yield* useSoftirqs(cpu);
  if (yield* toCpu<boolean>(cpuId(cpu), { type: 'UNMASK', what: 'bh' })) yield* pause();
  yield* unclaimIfPreemptible(k);
});

export const local_irq_disable = procedure(
  'local_irq_disable',
  function* () {
    yield* setIrqs(true);
  },
  LEADS,
);

export const local_irq_enable = procedure('local_irq_enable', function* () {
  yield* setIrqs(false);
});

/** Gives the flags for `local_irq_restore`. */
export const local_irq_save = procedure(
  'local_irq_save',
  function* () {
    return (yield* setIrqs(true)) ? 0 : 0x200;
  },
  LEADS,
);

export const local_irq_restore = procedure('local_irq_restore', function* (_, flags: number) {
  yield* setIrqs(!(Number(flags) & 0x200));
});

export const get_cpu = procedure(
  'get_cpu',
  function* () {
    yield* preempt_disable();
    return yield* thisCpu();
  },
  LEADS,
);

export const put_cpu = procedure('put_cpu', () => preempt_enable());

export const smp_processor_id = procedure('smp_processor_id', () => thisCpu());

export const num_online_cpus = procedure(
  'num_online_cpus',
  function* (k) {
    return k.config.cpus;
  },
  { entry: 'local' },
);

const sum = (frames: Frame[], count: (frame: Frame) => number | boolean): number =>
  frames.reduce((total, frame) => total + Number(count(frame)), 0);

/** The counter that the `in_*` predicates read. Locks show in it only where pre-emption is full. */
export const preempt_count = procedure(
  'preempt_count',
  function* (k) {
    const frames = yield* framesOn(yield* claimed());
    const preempt = k.config.preempt === 'full' ? sum(frames, (frame) => frame.preempt) : 0;
    const softirq =
      sum(frames, ({ level }) => level === 'softirq') +
      sum(frames, ({ bh }) => bh) * (isNew(k) ? 2 : 1);
    return preempt + (softirq << 8) + (sum(frames, ({ level }) => level === 'hardirq') << 16);
  },
  { entry: 'private' },
);

const predicate = (
  name: string,
  test: (count: number) => number | boolean,
  only?: '6.12',
): Procedure<[], boolean> =>
  procedure(
    name,
    function* () {
      return Boolean(test(yield* preempt_count()));
    },
    { entry: 'private', only },
  );

export const in_irq = predicate('in_irq', (count) => count & 0xf0000);
export const in_hardirq = predicate('in_hardirq', (count) => count & 0xf0000, '6.12');
export const in_softirq = predicate('in_softirq', (count) => count & 0xff00);
export const in_serving_softirq = predicate('in_serving_softirq', (count) => count & 0x100, '6.12');
export const in_interrupt = predicate('in_interrupt', (count) => count & 0xfff00);
export const in_task = predicate('in_task', (count) => !(count & 0xf0100), '6.12');
export const in_atomic = predicate('in_atomic', (count) => count);

export const irqs_disabled = procedure(
  'irqs_disabled',
  function* () {
    return (yield* framesOn(yield* claimed())).at(-1)?.irqsOff ?? false;
  },
  { entry: 'private' },
);

/** A handler must leave the masks as it found them. Only a process may keep a mutex between calls. */
export const checkMasks = procedure('checkMasks', function* (k, handler: string, irqsOff: boolean) {
  if (isKernelThread(k) && (yield* toTask<number>(taskOf(k), { type: 'MUTEXES?' })) > 0)
    yield* warn('api-misuse', `${handler}() returns with a mutex held`, { whole: true });
  const frame = (yield* framesOn(yield* claimed())).at(-1);
  if (!frame) return;
  const irqsMatter = isNew(k) || frame.level !== 'hardirq';
  let left: string | undefined;
  if (frame.preempt > 0) left = 'a spinlock held or pre-emption disabled';
  else if (frame.bh > 0) left = 'softirqs disabled';
  else if (irqsMatter && frame.irqsOff !== irqsOff) left = `interrupts ${irqsOff ? 'on' : 'off'}`;
  if (left) yield* warn('api-misuse', `${handler}() returns with ${left}`, { whole: true });
});

export function* runChecked(
  handler: string,
  args: readonly Value[],
  occasion: Occasion,
  irqsOff = false,
): Steps<Value> {
  const result = yield* runHandler(handler, args, occasion);
  yield* checkMasks(handler, irqsOff);
  return result;
}
