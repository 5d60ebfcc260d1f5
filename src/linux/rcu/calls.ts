/** RCU: readers, waiting for them, and callbacks. */
import type { Address } from '../../engine/address-space.js';
import { validate } from '../../engine/memory.js';
import { UNSEEN } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, fail, warn } from '../../engine/steps.js';
import { kernelCall, scenarioMacro, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject, Pointer, Shared } from '../../scenario/handles.js';
import { preempt_disable, preempt_enable } from '../cpu/calls.js';
import { atomicity, isNew, readsUnderRcu, taskOf, toTask } from '../cpu/placement.js';
import { mightSleep } from '../sched/sleep.js';
import { barrier, KFREE_RCU, queueCallback, RCU, synchronize, toRcu } from './grace.js';

/** Any other reader stays on its CPU, which holds grace periods up by itself. */
const isPreemptibleReader = (k: Context): boolean => isNew(k) && k.self.level === 'task';

const section = ({ self }: Context): { thread: string; index: number } => ({
  thread: self.id,
  index: 0,
});

/** Begins a read-side section. It nests, and the caller may not sleep. In 6.12 it can be pre-empted. */
export const rcu_read_lock = kernelCall(
  'rcu_read_lock',
  { takes: [], symmetric: true, entry: 'lead' },
  function* (k) {
    if (!isPreemptibleReader(k)) return yield* preempt_disable();
    yield* toRcu(RCU, { type: 'READ_LOCK', ...section(k) });
    yield* toTask(taskOf(k), { type: 'RCU_NEST', by: 1 });
  },
);

/** Ends a read-side section. */
export const rcu_read_unlock = kernelCall(
  'rcu_read_unlock',
  { takes: [], symmetric: true },
  function* (k) {
    if (!isPreemptibleReader(k)) return yield* preempt_enable();
    if (!(yield* readsUnderRcu(k)))
      return yield* warn('api-misuse', 'calls rcu_read_unlock() without rcu_read_lock()');
    yield* toRcu(RCU, { type: 'READ_UNLOCK', ...section(k) });
    yield* toTask(taskOf(k), { type: 'RCU_NEST', by: -1 });
  },
);

/** Gives whether grace periods wait for the caller: it is in a section or an interrupt, or masks something. */
export const rcu_read_lock_any_held = kernelCall(
  'rcu_read_lock_any_held',
  { takes: [], ...UNSEEN },
  function* (k) {
    return (yield* atomicity()) !== null || (yield* readsUnderRcu(k));
  },
);

/** Lockdep's complaint about a reader that nothing protects. The run also goes on, to show the harm. */
export const rcu_lockdep_warn = kernelCall(
  'rcu_lockdep_warn',
  {
    ...UNSEEN,
    hint: () =>
      'Read inside a read-side section; an updater that holds its lock uses rcu_dereference_protected().',
  },
  function* (k, name: string) {
    if (isNew(k) && (yield* choose([true, false])))
      yield* warn('api-misuse', `calls ${name}() outside a read-side section`);
  },
);

/** Reads a pointer that RCU protects. The caller must be a reader. */
export const rcu_dereference = scenarioMacro('rcu_dereference', ['pointer'], function* <
  T,
>(pointer: Shared<T>): Call<T> {
  if (!(yield* perform<boolean>(rcu_read_lock_any_held)))
    yield* perform(rcu_lockdep_warn, 'rcu_dereference');
  return yield* pointer.readOnce();
});

/** Publishes a pointer to readers. */
export const rcu_assign_pointer = scenarioMacro(
  'rcu_assign_pointer',
  ['pointer', 'any'],
  <T>(pointer: Shared<T>, value: NoInfer<T>): Call => pointer.writeOnce(value),
);

export const readerHint = onHang(
  'A grace period waits for its readers: hold nothing that a reader waits for, and do not be one.',
);

const waiting = (
  name: string,
  wait: typeof synchronize,
  domain: string,
  only?: '6.12',
): DirectCall<[], void, []> =>
  kernelCall(name, { takes: [], hint: readerHint, only }, function* (k) {
    yield* mightSleep(k, name);
    yield* wait(k, domain);
  });

/** Sleeps until every reader that had begun has ended. It does not wait for callbacks. */
export const synchronize_rcu = waiting('synchronize_rcu', synchronize, RCU);
/** Sleeps until every callback that `call_rcu` had queued has returned. With none, it waits for no reader. */
export const rcu_barrier = waiting('rcu_barrier', barrier, RCU);
/** Sleeps until all that had been given to `kfree_rcu` is freed. */
export const kvfree_rcu_barrier = waiting('kvfree_rcu_barrier', barrier, KFREE_RCU, '6.12');

/** Has the callback run in a softirq, on any CPU, once every reader that had begun has ended. */
export const call_rcu = kernelCall(
  'call_rcu',
  {
    takes: ['rcu_head'],
    scenario: (head: KernelObject<'rcu_head'>): Call => perform(call_rcu, head, head.setup.handler),
  },
  function* (k, head: Address, handler: string | null) {
    if (handler === null) yield* fail('null-dereference', 'gives call_rcu() no function');
    yield* queueCallback(k, head, { domain: RCU, handler, data: head });
  },
);

/** Frees an allocation once every reader that had begun has ended. The module may be gone by then. */
export const kfree_rcu = kernelCall(
  'kfree_rcu',
  {
    takes: ['pointer'],
    scenario: (struct: Pointer | null): Call => perform(kfree_rcu, struct, 0),
    show: ([address], _, space) => `kfree_rcu(${space.showData(address)})`,
    only: '6.12',
  },
  function* (k, address: Address, headOffset: number) {
    if (!address) return;
    const { storage, base } = yield* validate(k, address, 1, 'frees');
    if (storage !== 'heap' || base !== address)
      yield* fail('api-misuse', `frees ${k.space.nameOf(address)}, which no allocation returned`);
    const callback = { domain: KFREE_RCU, handler: null, data: address };
    yield* queueCallback(k, address + headOffset, callback);
  },
);

/** An `rcu_head` needs no setting up. This only checks that its memory can be used. */
export const init_rcu_head = kernelCall('init_rcu_head', UNSEEN, function* (k, head: Address) {
  yield* validate(k, head, 1, 'uses');
});
