import { reply } from 'bottomhalf/machines';
import { assign, emit } from 'xstate';
import { enqueue } from '../../../machines/linux/worklist.js';
import { actions, api, driver, wiring } from '../linux-flaws.js';
import { replacingCall, type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'WORK-ORDERED': {
    flaw: 'an ordered queue has two items active',
    driver: driver('queue_work work0; queue_work work1', {}, { queue: 'ordered' }),
    machines: actions('workqueue', {
      create: assign(({ event }) => ({ attributes: { ...event.attributes, maxActive: 2 } })),
    }),
  },
  'WORK-CPU-FIFO': {
    flaw: 'a pool ignores max_active',
    driver: driver('queue_work work0; queue_work work1', { work0: 'msleep' }, { queue: 'per_cpu' }),
    machines: wiring(
      'pool',
      Object.fromEntries(
        ['woken', 'working'].map((state) => [
          state,
          {
            ENQUEUE: {
              actions: [
                assign(({ context, event }) => enqueue(context, { ...event.entry, limit: 2 })),
                emit(reply(2)),
              ],
            },
          },
        ]),
      ),
    ),
  },
  'WORK-FLUSH': {
    flaw: 'a barrier is passed at once',
    driver: driver('queue_work work0; flush_workqueue'),
    machines: actions('pool', { tellFlushed: emit(reply(true)) }),
  },
  'WORK-DRAIN': {
    flaw: 'a drain flushes only once',
    driver: driver('queue_work work0; drain_workqueue', { work0: 'queue_work work1' }),
    api: replacingCall('drain_workqueue', api.flush_workqueue),
  },
};
