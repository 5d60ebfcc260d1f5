/** Work items, delayed or not, in random drivers. */
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import {
  all,
  anywhere,
  around,
  family,
  isNew,
  mayWait,
  pair,
  plain,
  racy,
  type Statements,
} from './words.js';

const work = family('work', 'work');
const delayed = family('delayed_work', 'delayed');

export const workItems: Statements = {
  operations: {
    queue_work: work(anywhere, (k, item, _, { queue }) => k.queue_work(queue, item), ARMS),
    queue_work_on: work(
      anywhere,
      (k, item, _, { queue }) => k.queue_work_on(k.cpus - 1, queue, item),
      RARELY_ARMS,
    ),
    schedule_work: work(racy, plain('schedule_work'), RARELY_ARMS),
    work_pending: work(anywhere, plain('work_pending')),
    flush_work: work(mayWait, plain('flush_work')),
    cancel_work: work(isNew, plain('cancel_work')),
    cancel_work_sync: work(mayWait, plain('cancel_work_sync')),
    disable_work_sync: work(
      all(isNew, mayWait),
      pair('disable_work_sync', 'enable_work'),
      around({}),
    ),

    queue_delayed_work: delayed(
      anywhere,
      (k, item, _, { queue }) => k.queue_delayed_work(queue, item, 2),
      ARMS,
    ),
    mod_delayed_work: delayed(
      isNew,
      (k, item, _, { queue }) => k.mod_delayed_work(queue, item, 0),
      RARELY_ARMS,
    ),
    cancel_delayed_work: delayed(
      (where) => where.isNew || mayWait(where),
      plain('cancel_delayed_work'),
    ),
    cancel_delayed_work_sync: delayed(mayWait, plain('cancel_delayed_work_sync')),
    flush_delayed_work: delayed(all(isNew, mayWait), plain('flush_delayed_work')),
  },
  objects: {
    work: (name, { k, handler, placed }) => k.work(name, handler(), placed),
    delayed: (name, { k, handler, placed }) => k.delayed_work(name, handler(), placed),
  },
  handlers(queue) {
    // A handler that may run at either level keeps to what is legal at both.
    const place = { level: 'thread', atomic: queue === 'bh' } as const;
    return { work: place, delayed: place };
  },
};
