/** `irq_work` in random drivers. */
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import { all, family, isNew, mayWait, plain, type Statements } from './words.js';

const work = family('irq_work', 'irq_work');

export const irqWorks: Statements = {
  operations: {
    irq_work_queue: work(isNew, plain('irq_work_queue'), ARMS),
    irq_work_queue_on: work(isNew, (k, item) => k.irq_work_queue_on(item, k.cpus - 1), RARELY_ARMS),
    irq_work_is_busy: work(isNew, plain('irq_work_is_busy')),
    irq_work_sync: work(all(isNew, mayWait), plain('irq_work_sync'), { weight: 2 }),
  },
  objects: { irq_work: (name, { k, handler, placed }) => k.irq_work(name, handler(), placed) },
  handlers: () => ({ irq_work: { level: 'hardirq' } }),
};
