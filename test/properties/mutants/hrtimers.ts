import { reply } from 'bottomhalf/machines';
import { assign, emit } from 'xstate';
import { actions, driver, guards, never, wiring } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'HRTIMER-SERIAL': {
    flaw: 'a running timer changes its base',
    driver: driver('hrtimer_start hrtimer0; hrtimer_start hrtimer0'),
    machines: wiring('hrtimer', {
      running: { START: { target: 'enqueued', actions: 'switchBase' } },
    }),
  },
  'HRTIMER-PINNED': {
    flaw: 'a pinned timer may go anywhere',
    driver: driver('get_cpu { hrtimer_start_pinned hrtimer0 }'),
    machines: actions('hrtimer', { switchBase: assign({ base: null }) }),
  },
  'HRTIMER-RUNS': {
    flaw: 'HRTIMER_RESTART is ignored',
    driver: driver('hrtimer_start_periodic periodic0'),
    machines: guards('hrtimer', { restarts: never }),
  },
  'HRTIMER-CANCEL': {
    flaw: 'a cancel does not see a running callback',
    driver: driver('hrtimer_start_periodic periodic0; hrtimer_cancel_periodic periodic0'),
    machines: actions('hrtimer', { stillRunning: emit(reply(0)) }),
  },
};
