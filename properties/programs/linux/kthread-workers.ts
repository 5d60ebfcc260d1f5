/** `kthread_worker` in random drivers. All their items share one worker. */
import type { KernelObject } from '../../../src/scenario/handles.js';
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import {
  all,
  type Declaring,
  type Driver,
  family,
  isNew,
  mayWait,
  plain,
  racy,
  type Statements,
} from './words.js';

const work = family('kthread_worker', 'kthread_work');
const delayed = family('kthread_worker', 'kthread_delayed');
const mayFlush = all(isNew, mayWait);

const workerOf = (driver: Driver, on: string): KernelObject<'kthread_worker'> =>
  driver.object(`${on} worker`);

const declaring =
  (kind: 'kthread_work' | 'kthread_delayed_work') =>
  (name: string, { k, handler, placed, keep, once }: Declaring): unknown => {
    keep('worker', once('worker', k.kthread_worker));
    return k[kind](name, handler(), placed);
  };

export const kthreadWorkers: Statements = {
  operations: {
    kthread_queue_work: work(
      isNew,
      (k, item, { on }, driver) => k.kthread_queue_work(workerOf(driver, on), item),
      ARMS,
    ),
    kthread_flush_work: work(mayFlush, plain('kthread_flush_work')),
    kthread_cancel_work_sync: work(mayFlush, plain('kthread_cancel_work_sync')),
    kthread_flush_worker: work(mayFlush, (k, _, { on }, driver) =>
      k.kthread_flush_worker(workerOf(driver, on)),
    ),
    kthread_destroy_worker: work(all(racy, mayFlush), (k, _, { on }, driver) =>
      k.kthread_destroy_worker(workerOf(driver, on)),
    ),

    kthread_queue_delayed_work: delayed(
      isNew,
      (k, item, { on }, driver) => k.kthread_queue_delayed_work(workerOf(driver, on), item, 2),
      RARELY_ARMS,
    ),
    kthread_mod_delayed_work: delayed(
      isNew,
      (k, item, { on }, driver) => k.kthread_mod_delayed_work(workerOf(driver, on), item, 0),
      RARELY_ARMS,
    ),
    kthread_cancel_delayed_work_sync: delayed(mayFlush, plain('kthread_cancel_delayed_work_sync')),
  },
  objects: {
    kthread_work: declaring('kthread_work'),
    kthread_delayed: declaring('kthread_delayed_work'),
  },
  handlers: () => ({ kthread_work: { level: 'thread' }, kthread_delayed: { level: 'thread' } }),
};
