import { assign } from 'xstate';
import { actions, driver, guards, never } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'KWORKER-ORDER': {
    flaw: 'an item goes to the front of the list',
    driver: driver('kthread_queue_work kthread_work0; kthread_queue_work kthread_work1'),
    machines: actions('kthread_worker', {
      append: assign(({ context, event }) => ({ workList: [event.entry, ...context.workList] })),
    }),
  },
  'KWORKER-FLUSH': {
    flaw: 'a flush does not see the running item',
    driver: driver('kthread_queue_work kthread_work0; kthread_flush_work kthread_work0'),
    machines: guards('kthread_worker', { isCurrent: never }),
  },
  'KWORKER-CANCEL': {
    flaw: 'an item can queue itself while it is being cancelled',
    driver: driver('kthread_queue_work kthread_work0; kthread_cancel_work_sync kthread_work0', {
      kthread_work0: 'kthread_queue_work kthread_work0',
    }),
    machines: guards('kthread_work', { isCanceling: never }),
  },
};
