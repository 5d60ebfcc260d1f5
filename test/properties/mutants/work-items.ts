import { reply } from 'bottomhalf/machines';
import { emit } from 'xstate';
import { actions, api, driver, guards, isRunning, wiring } from '../linux-flaws.js';
import { replacingCall, type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'WORK-ONCE': {
    flaw: 'a queued item can be claimed again',
    driver: driver('queue_work work0; queue_work work0'),
    machines: wiring('work', {
      'PENDING.queued': { CLAIM: { target: 'claimed', actions: 'won' } },
    }),
  },
  'WORK-CLEAR': {
    flaw: 'an item cannot be queued while it runs',
    driver: driver('queue_work work0', { work0: 'queue_work work0' }),
    machines: guards('work', { isDisabled: isRunning }),
  },
  'WORK-NONREENTRANT': {
    flaw: 'an item does not follow its running instance',
    driver: driver('queue_work work0; queue_work work0'),
    machines: actions('pool', { tellRunning: emit(reply(false)) }),
  },
  'WORK-FLUSH-ONE': {
    flaw: 'no barrier is put behind the item',
    driver: driver('queue_work work0; flush_work work0'),
    machines: actions('pool', { addBarrier: emit(reply(false)) }),
  },
  'WORK-CANCEL-SYNC': {
    flaw: 'the sync cancel does not wait',
    driver: driver('queue_work work0; cancel_work_sync work0', { work0: 'queue_work work0' }),
    api: replacingCall('cancel_work_sync', api.cancel_work),
  },
  'WORK-DISABLE': {
    flaw: 'a disabled item can be claimed',
    driver: driver('disable_work_sync work0 { queue_work work0 }'),
    machines: wiring('work', { 'PENDING.idle': { CLAIM: { target: 'claimed', actions: 'won' } } }),
  },
};
