/** Calls on a whole workqueue in random drivers. */
import { ARMS } from '../vocabulary.js';
import { all, anywhere, family, isNew, mayWait, racy, type Statements } from './words.js';

const queue = family('workqueue');

export const workQueues: Statements = {
  operations: {
    queue_another: family('workqueue', 'work')(
      anywhere,
      (k, item, _, { queue }) => k.queue_work(queue, item),
      ARMS,
    ),
    flush_workqueue: queue(mayWait, (k, _, __, { queue }) => k.flush_workqueue(queue)),
    drain_workqueue: queue(all(racy, isNew, mayWait), (k, _, __, { queue }) =>
      k.drain_workqueue(queue),
    ),
  },
};
