import { always, driver, guards, wiring } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'IRQWORK-ONCE': {
    flaw: 'a pending item can be claimed again',
    driver: driver('local_irq_save { irq_work_queue irq_work0; irq_work_queue irq_work0 }'),
    machines: wiring('irq_work', { claimed: { QUEUE: { actions: 'yes' } } }),
  },
  'IRQWORK-CPU': {
    flaw: 'any CPU takes the item',
    driver: driver('irq_work_queue_on irq_work0'),
    machines: guards('irq_work', { onThisCpu: always }),
  },
  'IRQWORK-SYNC': {
    flaw: 'a pending item is not busy',
    driver: driver('irq_work_queue irq_work0; irq_work_sync irq_work0'),
    machines: wiring('irq_work', { claimed: { 'BUSY?': { actions: 'no' } } }),
  },
};
