/** Work that runs in a hard IRQ which a CPU sends to itself, or to another. */
import type { irqWorkMachine } from '../../../machines/linux/irq-work.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt, touch } from '../../engine/allocation.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, sender } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { runChecked } from '../cpu/handlers.js';
import { checkedCpu } from '../cpu/placement.js';
import { mightSleep, spinFor } from '../sched/sleep.js';
import {
  boundRequeue,
  callersCpu,
  enterInterrupt,
  leaveInterrupt,
  serveFrom,
} from '../softirq/sources.js';

const toIrqWork = sender<typeof irqWorkMachine>();
const ON_WORK = { takes: ['irq_work'], symmetric: true, only: '6.12' } as const;
const OVERLAP = 'an irq_work may overlap itself';

/** The kernel clears BUSY after the handler, so the handler may not free its item. */
const run = procedure('irq_work', function* (k, work: string) {
  const [thread, cpu] = [k.self.id, k.self.cpu!];
  const handler = yield* toIrqWork<string>(work, { type: 'START', thread, cpu });
  yield* enterInterrupt(k);
  yield* touch(k, work);
  const occasion = { kind: 'irq_work', object: work, cpu };
  yield* runChecked(handler, [k.space.addressOf(work)], occasion, true);
  yield* touch(k, work);
  yield* toIrqWork(work, { type: 'FINISH', thread });
  yield* leaveInterrupt(k);
});

/** Sets an item up, with a handler that is given the item. */
export const init_irq_work = kernelCall(
  'init_irq_work',
  {
    ...ON_WORK,
    scenario: (work: KernelObject<'irq_work'>): Call =>
      perform(init_irq_work, work, work.setup.handler),
  },
  function* (k, at: Address, handler: string) {
    const work = yield* createAt(k, 'irq_work', at);
    if (k.config.dedicated && (yield* runsElsewhere(k, work))) needsRealCpus(k, OVERLAP);
    yield* toIrqWork(work, { type: 'INIT', handler });
  },
);

function* runsElsewhere({ self }: Context, work: string): Steps<boolean> {
  return self.args[0] !== work && (yield* toIrqWork<boolean>(work, { type: 'RUNNING?' }));
}

/** In C, what the item's `func` holds: null if that is no function. */
type Handler = string | null | undefined;

function* queue(k: Context, at: Address, cpu: number | null, handler: Handler): Steps<boolean> {
  if (handler === null)
    yield* fail('api-misuse', `queues ${k.space.nameOf(at)} before it is initialised`);
  const work = yield* (handler ? createAt : initialisedAt)(k, 'irq_work', at);
  if (!(yield* toIrqWork<boolean>(work, { type: 'QUEUE', cpu, handler: handler ?? null })))
    return false;
  if (k.config.dedicated && (cpu !== null || (yield* runsElsewhere(k, work))))
    needsRealCpus(k, OVERLAP);
  yield* boundRequeue(k, work);
  yield* serveFrom(k, 'hardirq', run, work);
  return true;
}

/** Has the handler run on this CPU, once its interrupts are on. Gives false if it was pending. */
export const irq_work_queue = kernelCall(
  'irq_work_queue',
  ON_WORK,
  function* (k, work: Address, handler?: Handler) {
    return yield* queue(k, work, yield* callersCpu(k), handler);
  },
);

/** Like `irq_work_queue`, on that CPU. */
export const irq_work_queue_on = kernelCall(
  'irq_work_queue_on',
  { takes: ['irq_work', 'number'], only: '6.12' },
  (k, work: Address, cpu: number, handler?: Handler) => queue(k, work, checkedCpu(k, cpu), handler),
);

function* ask(k: Context, work: Address, type: 'PENDING?' | 'BUSY?' | 'RUNNING?'): Steps<boolean> {
  return yield* toIrqWork<boolean>(yield* objectAt(k, 'irq_work', work), { type });
}

const asking = (
  name: string,
  type: 'PENDING?' | 'BUSY?',
): DirectCall<[work: Address], boolean, ['irq_work']> =>
  kernelCall(name, ON_WORK, (k, work: Address) => ask(k, work, type));

/** Gives whether the item is queued and has not started. */
export const irq_work_is_pending = asking('irq_work_is_pending', 'PENDING?');
/** Gives whether the item is pending or running. */
export const irq_work_is_busy = asking('irq_work_is_busy', 'BUSY?');

/** Spins until the item is neither pending nor running. The caller must be able to sleep. */
export const irq_work_sync = kernelCall(
  'irq_work_sync',
  {
    ...ON_WORK,
    entry: 'local',
    hint: onHang('irq_work_sync() cancels nothing: first stop whatever queues the item.'),
  },
  function* (k, work: Address) {
    function* attempt(): Steps<boolean> {
      if (yield* ask(k, work, 'BUSY?')) return false;
      if (!(yield* ask(k, work, 'RUNNING?'))) return true;
      k.program.caveats.assume(
        `irq_work_sync() waits for both runs when ${k.space.nameOf(work)} runs on two CPUs at once; 6.12 can return after the first`,
      );
      return false;
    }
    yield* mightSleep(k, 'irq_work_sync');
    yield* spinFor({ attempt, on: k.space.actorAt('irq_work', work) });
  },
);
