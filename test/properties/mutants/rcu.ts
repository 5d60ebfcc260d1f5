import { reply } from 'bottomhalf/machines';
import { assign, emit } from 'xstate';
import { actions, always, api, driver, guards } from '../linux-flaws.js';
import { replacingCall, type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'RCU-GRACE': {
    flaw: 'an inner unlock ends the section',
    driver: driver('rcu_read_lock { rcu_read_lock; readOnce variable0 } | synchronize_rcu'),
    machines: actions('rcu', {
      enter: assign(({ event: { thread, index } }) => ({
        sections: [{ thread, index, nesting: 1, blocks: [] }],
      })),
    }),
  },
  'RCU-IMPLICIT': {
    flaw: 'every CPU claims to be quiescent',
    driver: driver('local_bh_disable { readOnce variable0 } | synchronize_rcu'),
    machines: guards('cpu', { isQuiescent: always }),
  },
  'RCU-CALLBACK': {
    flaw: 'a grace period ends at once',
    driver: driver('rcu_read_lock { call_rcu rcu_head0; readOnce variable0 }'),
    machines: guards('grace_period', { allQuiescent: always }),
  },
  'RCU-BARRIER': {
    flaw: 'a barrier only waits for a grace period',
    driver: driver('call_rcu rcu_head0; rcu_barrier'),
    api: replacingCall('rcu_barrier', api.synchronize_rcu),
  },
  'SRCU-GRACE': {
    flaw: 'a grace period is told of no readers',
    driver: driver('srcu_read_lock srcu0 { readOnce variable0 } | synchronize_srcu srcu0'),
    machines: actions('srcu', { blockOnReaders: emit(reply([])) }),
  },
};
