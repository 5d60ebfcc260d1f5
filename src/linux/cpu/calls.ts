/** Disabling pre-emption, softirqs and interrupts on this CPU, and asking what is disabled. */
import type { Frame } from '../../../machines/linux/cpu.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { pause, warn } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import {
  claim,
  claimed,
  cpuId,
  framesOn,
  isNew,
  mayMigrate,
  thisCpu,
  toCpu,
  unclaimIfPreemptible,
  useSoftirqs,
} from './placement.js';

const LEADS = { entry: 'lead' } as const;
const ON_THIS_CPU = { takes: [], symmetric: true } as const;

function* mask(what: 'preempt' | 'bh'): Steps {
  yield* toCpu(cpuId(yield* claim()), { type: 'MASK', what });
}

/** Gives whether interrupts were off. */
const setIrqs = procedure('setIrqs', function* (k, off: boolean) {
  const were = yield* toCpu<boolean>(cpuId(yield* claim()), { type: 'SET_IRQS', off });
  if (!off) yield* unclaimIfPreemptible(k);
  return were;
});

/** Keeps other tasks off this CPU. It nests, and the caller may not sleep. */
export const preempt_disable = kernelCall('preempt_disable', { ...ON_THIS_CPU, ...LEADS }, () =>
  mask('preempt'),
);

/** Undoes one `preempt_disable`. */
export const preempt_enable = kernelCall('preempt_enable', ON_THIS_CPU, function* (k) {
  yield* toCpu(cpuId(yield* claim()), { type: 'UNMASK', what: 'preempt' });
  yield* unclaimIfPreemptible(k);
});

/** Keeps softirqs and other tasks off this CPU. It nests. */
export const local_bh_disable = kernelCall(
  'local_bh_disable',
  {
    ...ON_THIS_CPU,
    ...LEADS,
    // An interrupt just after it leaves its softirq pending, which one just before would have run.
    unless: 'hardirq',
  },
  () => mask('bh'),
);

/** Undoes one `local_bh_disable`. The last runs the softirqs that are pending. */
export const local_bh_enable = kernelCall('local_bh_enable', ON_THIS_CPU, function* (k) {
  const cpu = yield* claim();
  yield* useSoftirqs(cpu);
  if (yield* toCpu<boolean>(cpuId(cpu), { type: 'UNMASK', what: 'bh' })) yield* pause();
  yield* unclaimIfPreemptible(k);
});

/** Turns this CPU's interrupts off. It does not nest. */
export const local_irq_disable = kernelCall(
  'local_irq_disable',
  { ...ON_THIS_CPU, ...LEADS },
  function* () {
    yield* setIrqs(true);
  },
);

/** Turns this CPU's interrupts on. */
export const local_irq_enable = kernelCall('local_irq_enable', ON_THIS_CPU, function* () {
  yield* setIrqs(false);
});

/** Turns interrupts off, and gives the flags for `local_irq_restore`. */
export const local_irq_save = kernelCall(
  'local_irq_save',
  { ...ON_THIS_CPU, ...LEADS },
  function* () {
    return (yield* setIrqs(true)) ? 0 : 0x200;
  },
);

/** Puts interrupts back as `local_irq_save` found them. */
export const local_irq_restore = kernelCall(
  'local_irq_restore',
  { takes: ['number'], symmetric: true },
  function* (_, flags: number) {
    yield* setIrqs(!(Number(flags) & 0x200));
  },
);

/** Disables pre-emption, and gives the CPU's number. */
export const get_cpu = kernelCall('get_cpu', { takes: [], ...LEADS }, function* () {
  yield* preempt_disable();
  return yield* thisCpu();
});

/** Undoes `get_cpu`. */
export const put_cpu = kernelCall('put_cpu', { takes: [] }, () => preempt_enable());

/** Gives the CPU's number. A task that can be pre-empted may move at once. */
export const raw_smp_processor_id = kernelCall('smp_processor_id', { takes: [] }, () => thisCpu());

/** Like `raw_smp_processor_id`, and a misuse in a task that could move. */
export const smp_processor_id = kernelCall(
  'smp_processor_id',
  {
    takes: [],
    hint: ({ kind }) =>
      kind === 'api-misuse'
        ? 'Use get_cpu() and put_cpu(); or raw_smp_processor_id(), if the number may be stale.'
        : undefined,
  },
  function* (k) {
    if (k.config.preempt === 'full' && (yield* mayMigrate(k)))
      yield* warn('api-misuse', 'asks which CPU it is on while it can be moved to another');
    return yield* thisCpu();
  },
);

/** Gives the number of CPUs. */
export const num_online_cpus = kernelCall(
  'num_online_cpus',
  { ...ON_THIS_CPU, entry: 'local' },
  function* (k) {
    return k.config.cpus;
  },
);

const sum = (frames: Frame[], count: (frame: Frame) => number | boolean): number =>
  frames.reduce((total, frame) => total + Number(count(frame)), 0);

const maskCount = procedure('preempt_count', function* (k) {
  const frames = yield* framesOn(yield* claimed());
  const preempt = k.config.preempt === 'full' ? sum(frames, (frame) => frame.preempt) : 0;
  const softirq =
    sum(frames, ({ level }) => level === 'softirq') +
    sum(frames, ({ bh }) => bh) * (isNew(k) ? 2 : 1);
  return preempt + (softirq << 8) + (sum(frames, ({ level }) => level === 'hardirq') << 16);
});

const NESTING = 'a handler asks what it has interrupted';

/** The counter that the `in_*` predicates read. Locks show in it only where pre-emption is full. */
export const preempt_count = kernelCall(
  'preempt_count',
  { ...ON_THIS_CPU, entry: 'private' },
  (k) => {
    if (k.self.level !== 'task') needsRealCpus(k, NESTING);
    return maskCount();
  },
);

const predicate = (
  name: string,
  test: (count: number) => number | boolean,
  only?: '6.12',
): DirectCall<[], boolean, []> =>
  kernelCall(name, { ...ON_THIS_CPU, entry: 'private', only }, function* (k) {
    const count = yield* maskCount();
    const overSoftirq = Boolean(test(count | 0x100));
    if (k.self.level === 'hardirq' && overSoftirq !== Boolean(test(count)))
      needsRealCpus(k, NESTING);
    return Boolean(test(count));
  });

/** Whether this is a hard IRQ handler. */
export const in_irq = predicate('in_irq', (count) => count & 0xf0000);
/** The newer name of `in_irq`. */
export const in_hardirq = predicate('in_hardirq', (count) => count & 0xf0000, '6.12');
/** Whether this CPU is running softirqs, or has them disabled. */
export const in_softirq = predicate('in_softirq', (count) => count & 0xff00);
/** Whether this CPU is running softirqs. */
export const in_serving_softirq = predicate('in_serving_softirq', (count) => count & 0x100, '6.12');
/** Either `in_irq` or `in_softirq`. */
export const in_interrupt = predicate('in_interrupt', (count) => count & 0xfff00);
/** Whether this is a task, and neither kind of interrupt. */
export const in_task = predicate('in_task', (count) => !(count & 0xf0100), '6.12');
/** Whether `preempt_count` is above 0. */
export const in_atomic = predicate('in_atomic', (count) => count);

/** Whether this CPU's interrupts are off. */
export const irqs_disabled = kernelCall(
  'irqs_disabled',
  { ...ON_THIS_CPU, entry: 'private' },
  function* () {
    return (yield* framesOn(yield* claimed())).at(-1)?.irqsOff ?? false;
  },
);
