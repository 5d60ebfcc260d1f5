/** Waiting for dispatcher objects. */
import { PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { UNSEEN } from '../../engine/procedure.js';
import { choose, fail, jump, pause, share, spend, warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { isRequestBuffer } from '../irp/buffers.js';
import { KeGetCurrentIrql } from '../irql/calls.js';
import { isInUserProcess } from '../thread/current.js';
import { objectOf, showWait, waitOn, type Timeout } from './dispatcher.js';

type Waitable =
  | KernelObject<'event'>
  | KernelObject<'semaphore'>
  | KernelObject<'mutex'>
  | KernelObject<'timer'>
  | KernelObject<'thread'>;

export const WaitAll = 0;
export const WaitAny = 1;
export const THREAD_WAIT_OBJECTS = 3;
export const MAXIMUM_WAIT_OBJECTS = 64;

/** With no timeout it waits for ever, and with 0 it polls. */
export const KeWaitForSingleObject = kernelCall(
  'KeWaitForSingleObject',
  {
    takes: ['pointer'],
    scenario: (...args: [object: Waitable, timeout?: Timeout]): Call<number> =>
      perform(KeWaitForSingleObject, ...args),
    symmetric: true,
    ...showWait('KeWaitForSingleObject'),
    entry: 'local',
  },
  function* (k, object: Address, timeout?: Timeout) {
    const name = k.space.nameOf(object);
    // A thread that has ended stays so, for as long as nobody else can delete its object.
    if (!name.startsWith('thread(') || (timeout ?? null) !== null) yield* pause();
    else {
      yield* pause('eager', name);
      yield* share(name, k.self.id);
    }
    return yield* jump(waitOn, 'KeWaitForSingleObject', [object], false, timeout);
  },
);

/** Waits for all at once, or for any: then it gives STATUS_WAIT_0 plus that object's index. */
export const KeWaitForMultipleObjects = kernelCall(
  'KeWaitForMultipleObjects',
  {
    takes: ['any', 'number'],
    scenario: (
      ...args: [objects: readonly Waitable[], type: number, timeout?: Timeout]
    ): Call<number> => perform(KeWaitForMultipleObjects, ...args),
    symmetric: true,
    ...showWait('KeWaitForMultipleObjects'),
  },
  function* (
    _,
    objects: readonly Address[],
    type: number,
    timeout?: Timeout,
    limit: number = MAXIMUM_WAIT_OBJECTS,
  ) {
    if (objects.length === 0) yield* fail('api-misuse', 'waits on no objects');
    if (objects.length > limit)
      yield* fail(
        'api-misuse',
        `waits on ${objects.length} objects with wait blocks for ${limit} (bug check 0xC MAXIMUM_WAIT_OBJECTS_EXCEEDED)`,
      );
    return yield* jump(waitOn, 'KeWaitForMultipleObjects', objects, type === WaitAll, timeout);
  },
);

/** During a wait in UserMode the thread's stack may be paged out. */
export const check_user_wait = kernelCall(
  'check_user_wait',
  UNSEEN,
  function* (k, objects: readonly Address[]) {
    for (const address of objects) {
      const name = k.space.nameOf(address);
      const block = k.space.blockAt(address);
      if (block?.storage === 'stack' && !isRequestBuffer(block))
        yield* warn(
          'api-misuse',
          `waits in UserMode on ${name}, which is on a stack (Verifier 0xC4/0x123)`,
        );
      if ((yield* objectOf(`header:${name}`))?.startsWith('mutex:'))
        yield* warn('api-misuse', `waits in UserMode on the mutex ${name}`);
    }
  },
);

/** Whether an APC or an alert ends a wait that allows it. Only a process's threads get any. */
export const is_interrupted = kernelCall('is_interrupted', UNSEEN, function* (k) {
  if (!isInUserProcess(k)) return false;
  if (!k.config.signals) k.program.caveats.skip('an APC or an alert that ends a wait', '--signals');
  if (!k.config.signals || (yield* KeGetCurrentIrql()) > PASSIVE_LEVEL) return false;
  if (!(yield* choose([false, true]))) return false;
  yield* spend('repeats');
  return true;
});
