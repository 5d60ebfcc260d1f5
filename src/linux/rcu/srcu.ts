/** Sleepable RCU. Each `srcu_struct` has readers, grace periods and callbacks of its own. */
import type { Address } from '../../engine/address-space.js';
import { allocationFails, createAt, initialisedAt, owe, repay } from '../../engine/allocation.js';
import { UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { nameOf, warn } from '../../engine/steps.js';
import { kernelCall, scenarioMacro, type DirectCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject, Shared } from '../../scenario/handles.js';
import { ENOMEM } from '../errno.js';
import { mightSleep, perhapsSleep } from '../sched/sleep.js';
import { rcu_lockdep_warn, readerHint } from './calls.js';
import { barrier, queueCallback, synchronize, toHead, toRcu } from './grace.js';

type Srcu = KernelObject<'srcu'>;

const ON_SRCU = { takes: ['srcu'], only: '6.12' } as const;

const domainAt = (k: Context, srcu: Address): Steps<string> => initialisedAt(k, 'srcu', srcu);
const leak = (domain: string): string => `${nameOf(domain)} is never cleaned up`;

/** What `DEFINE_SRCU` makes needs no cleaning up. */
export const define_srcu = kernelCall('DEFINE_SRCU', { only: '6.12' }, function* (k, at: Address) {
  yield* toRcu(yield* createAt(k, 'srcu', at), { type: 'INIT' });
});

/** Sets a domain up, which then needs `cleanup_srcu_struct`. Gives 0 or `-ENOMEM`. */
export const init_srcu_struct = kernelCall('init_srcu_struct', ON_SRCU, function* (k, at: Address) {
  yield* perhapsSleep(k, 'init_srcu_struct');
  if (yield* allocationFails(k)) return -ENOMEM;
  yield* define_srcu(at);
  yield* owe(leak(k.space.actorAt('srcu', at)));
  return 0;
});

/** Ends a domain, which may have no readers and no queued callbacks. */
export const cleanup_srcu_struct = kernelCall(
  'cleanup_srcu_struct',
  ON_SRCU,
  function* (k, at: Address) {
    yield* mightSleep(k, 'cleanup_srcu_struct');
    const domain = yield* domainAt(k, at);
    for (const head of yield* toRcu<string[]>(domain, { type: 'CALLBACKS?' }))
      if (yield* toHead<boolean>(head, { type: 'QUEUED?' }))
        yield* warn('api-misuse', `cleans up ${nameOf(domain)} without srcu_barrier()`);
    yield* barrier(k, domain);
    yield* toRcu(domain, { type: 'CLEANUP' });
    yield* repay(leak(domain));
  },
);

const isReading = ({ self }: Context, domain: string, index: number): Steps<boolean> =>
  toRcu<boolean>(domain, { type: 'READING?', thread: self.id, index });

function* isReader(k: Context, domain: string): Steps<boolean> {
  return (yield* isReading(k, domain, 1)) || (yield* isReading(k, domain, 0));
}

/** Begins a read-side section, in which the caller may sleep. Gives the index for its unlock. */
export const srcu_read_lock = kernelCall('srcu_read_lock', ON_SRCU, function* (k, at: Address) {
  const domain = yield* domainAt(k, at);
  // The kernel gives 0 or 1. To begin with 1 catches an unlock that takes 0 for granted.
  const index = (yield* isReading(k, domain, 1)) ? 0 : 1;
  yield* toRcu(domain, { type: 'READ_LOCK', thread: k.self.id, index });
  return index;
});

/** Ends the section that has this index. */
export const srcu_read_unlock = kernelCall(
  'srcu_read_unlock',
  { takes: ['srcu', 'number'], only: '6.12' },
  function* (k, at: Address, index: number) {
    yield* toRcu(yield* domainAt(k, at), { type: 'READ_UNLOCK', thread: k.self.id, index });
  },
);

/** Gives whether the caller is a reader of this domain. */
export const srcu_read_lock_held = kernelCall(
  'srcu_read_lock_held',
  { ...ON_SRCU, ...UNSEEN },
  (k, at: Address) => isReader(k, k.space.actorAt('srcu', at)),
);

/** Reads a pointer that this domain protects. The caller must be a reader of it. */
export const srcu_dereference = scenarioMacro('srcu_dereference', ['pointer', 'srcu'], function* <
  T,
>(pointer: Shared<T>, srcu: Srcu): Call<T> {
  if (!(yield* perform<boolean>(srcu_read_lock_held, srcu)))
    yield* perform(rcu_lockdep_warn, 'srcu_dereference');
  return yield* pointer.readOnce();
});

const waiting = (name: string, wait: typeof barrier): DirectCall<[srcu: Address], void, ['srcu']> =>
  kernelCall(name, { ...ON_SRCU, hint: readerHint }, function* (k, at: Address) {
    yield* mightSleep(k, name);
    yield* wait(k, yield* domainAt(k, at));
  });

/** Sleeps until every reader of this domain that had begun has ended. */
export const synchronize_srcu = waiting('synchronize_srcu', synchronize);
/** Sleeps until every callback that `call_srcu` had queued on this domain has returned. */
export const srcu_barrier = waiting('srcu_barrier', barrier);

/** Like `call_rcu`, for this domain's readers. The callback runs with softirqs disabled. */
export const call_srcu = kernelCall(
  'call_srcu',
  {
    takes: ['srcu', 'rcu_head'],
    scenario: (srcu: Srcu, head: KernelObject<'rcu_head'>): Call =>
      perform(call_srcu, srcu, head, head.setup.handler),
    only: '6.12',
  },
  function* (k, at: Address, head: Address, handler: string) {
    yield* queueCallback(k, head, { domain: yield* domainAt(k, at), handler, data: head });
  },
);
