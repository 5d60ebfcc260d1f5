/** Grace periods, and the callbacks that follow them: the same for RCU and SRCU. */
import type { gracePeriodMachine } from '../../../machines/linux/grace-period.js';
import type { RcuCallback, rcuHeadMachine } from '../../../machines/linux/rcu-head.js';
import type { rcuMachine } from '../../../machines/linux/rcu.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, free, touch } from '../../engine/allocation.js';
import { now } from '../../engine/clock.js';
import { runHandler, type Occasion } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { nameOf, note, refuse, sender, spawn } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { local_bh_disable, local_bh_enable } from '../cpu/calls.js';
import { checkMasks, runChecked } from '../cpu/handlers.js';
import { cpuId, knownCpu, task, toCpu, unclaim } from '../cpu/placement.js';
import { sleep, type Wait } from '../sched/sleep.js';
import { boundRequeue, enterInterrupt, leaveInterrupt, serveFrom } from '../softirq/sources.js';

export const toRcu = sender<typeof rcuMachine>();
export const toHead = sender<typeof rcuHeadMachine>();
const toGracePeriod = sender<typeof gracePeriodMachine>();

/** RCU's own readers and callbacks. Each `srcu_struct` is another actor of this kind. */
export const RCU = 'rcu:RCU';
/** `kfree_rcu` has a queue of its own, which `rcu_barrier` does not wait for. */
export const KFREE_RCU = 'rcu:kfree_rcu';

const gracePeriodOf = (waiter: string): string => `grace_period:${waiter}`;

/** To RCU, but not to SRCU, a CPU that is in an interrupt or masks anything is a reader too. */
function* startGracePeriod(k: Context, domain: string, gracePeriod: string): Steps {
  const holders = yield* toRcu<string[]>(domain, { type: 'AWAIT_READERS', gracePeriod });
  const cpus: number[] = [];
  for (const cpu of domain === RCU ? range(k.config.cpus) : [])
    if (yield* toCpu<boolean>(cpuId(cpu), { type: 'NEED_QS', gracePeriod })) cpus.push(cpu);
  yield* toGracePeriod(gracePeriod, { type: 'START', holders, cpus });
}

const untilCompleted = (on: string): Wait => ({
  on,
  attempt: () => toGracePeriod<boolean>(on, { type: 'COMPLETED?' }),
});

export function* synchronize(k: Context, domain: string): Steps {
  const gracePeriod = gracePeriodOf(k.self.id);
  yield* startGracePeriod(k, domain, gracePeriod);
  yield* sleep(k, untilCompleted(gracePeriod));
}

export function* barrier(k: Context, domain: string): Steps {
  const waiter = k.self.id;
  yield* toRcu(domain, { type: 'BARRIER', waiter });
  const attempt = (): Steps<boolean> => toRcu<boolean>(domain, { type: 'BARRIER_DONE?', waiter });
  yield* sleep(k, { attempt, on: domain });
}

/** Refuses until the head's grace period is over. */
function* readyCallback(head: string): Steps<RcuCallback> {
  const callback = yield* toHead<RcuCallback>(head, { type: 'CALLBACK?' });
  const { attempt, on } = untilCompleted(gracePeriodOf(head));
  return (yield* attempt()) ? callback : yield* refuse(on);
}

function* release(k: Context, head: string): Steps {
  yield* touch(k, head);
  yield* toHead(head, { type: 'INVOKE' });
}

/** Reports show it as a handler, so that they can say who freed the memory. */
function* freeForDriver(k: Context, address: Address, occasion: Occasion): Steps {
  const run = { handler: 'kfree_rcu', ...occasion, args: [], time: yield* now(k) };
  yield* note({ type: 'enter', ...run });
  yield* free(k, address);
  yield* note({ type: 'exit', ...run });
}

const isRcus = ({ domain }: RcuCallback): boolean => domain === RCU || domain === KFREE_RCU;

const invokeInSoftirq = procedure('rcu callback', function* (k, head: string) {
  const callback = yield* readyCallback(head);
  if (!isRcus(callback)) yield* refuse();
  const { domain, handler, data } = callback;
  yield* enterInterrupt(k);
  yield* release(k, head);
  const occasion = { kind: 'rcu callback', object: head, cpu: k.self.cpu! };
  yield* handler === null
    ? freeForDriver(k, data, occasion)
    : runChecked(handler, [data], occasion);
  yield* toRcu(domain, { type: 'INVOKED', head });
  yield* leaveInterrupt(k);
});

/** SRCU's callbacks run in a worker that has disabled softirqs. */
const invokeInWorker = procedure('srcu callback', function* (k, head: string) {
  const callback = yield* readyCallback(head);
  if (isRcus(callback)) yield* refuse();
  const { domain, handler, data } = callback;
  yield* local_bh_disable();
  yield* release(k, head);
  yield* runHandler(handler!, [data], {
    kind: 'rcu callback',
    object: head,
    cpu: yield* knownCpu(),
  });
  yield* local_bh_enable();
  yield* checkMasks(handler!, false);
  yield* toRcu(domain, { type: 'INVOKED', head });
  yield* unclaim();
});

/** RCU promises neither a CPU nor an order, so each head is served by itself. */
export function* queueCallback(k: Context, address: Address, callback: RcuCallback): Steps {
  const head = yield* createAt(k, 'rcu_head', address);
  if (!(yield* toHead<boolean | undefined>(head, { type: 'QUEUE', callback }))) return;
  if (callback.handler !== null) yield* boundRequeue(k, head);
  yield* toRcu(callback.domain, { type: 'CALL', head });
  yield* startGracePeriod(k, isRcus(callback) ? RCU : callback.domain, gracePeriodOf(head));
  if (isRcus(callback)) yield* serveFrom(k, 'softirq', invokeInSoftirq, head);
  else yield* spawn(task(`kworker/srcu:${nameOf(head)}`, 'service', invokeInWorker, [head]));
}
