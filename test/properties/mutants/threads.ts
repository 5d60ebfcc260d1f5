import { always, api, driver, guards, wiring } from '../linux-flaws.js';
import { replacingCall, type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'KTHREAD-START': {
    flaw: 'a new thread is awake',
    driver: driver('kthread_create kthread0'),
    machines: wiring('task', { running: { CREATE: { actions: 'yes' } } }),
  },
  'KTHREAD-STOP': {
    flaw: 'a running thread claims to have exited',
    driver: driver('kthread_run kthread0'),
    machines: wiring('kthread', {
      running: { 'EXITED?': { actions: 'yes' }, 'RESULT?': { actions: 'tellResult' } },
    }),
  },
  'KTHREAD-EXIT': {
    flaw: 'the call completes, and then returns',
    driver: driver('complete_and_exit kthread0'),
    api: replacingCall('kthread_complete_and_exit', api.complete),
  },
  'WAIT-NOLOSS': {
    flaw: 'only a task that already sleeps can be woken',
    driver: driver('wait_event_timeout wait_queue0 | wake_up wait_queue0'),
    machines: wiring('task', { preparing: { WAKE: { actions: 'no' } } }),
  },
  'SYNC-COUNTED': {
    flaw: 'completions do not add up',
    driver: driver(
      'complete completion0; complete completion0; try_wait_for_completion completion0; try_wait_for_completion completion0',
    ),
    machines: guards('completion', { lastOne: always }),
  },
  'LOCK-EXCL': {
    flaw: 'a writer gets past readers',
    driver: driver(
      'read_lock_bh rwlock0 { readOnce variable0 } | write_lock_bh rwlock0 { readOnce variable0 }',
    ),
    machines: wiring('rwlock', {
      reading: { WRITE_LOCK: { target: 'writing', actions: 'acquire' } },
    }),
  },
};
