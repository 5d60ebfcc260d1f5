import { assign } from 'xstate';
import { actions, driver, guards, never, wiring } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'TIMER-NOTEARLY': {
    flaw: 'a timer is due one tick early',
    driver: driver('mod_timer_later timer0'),
    machines: actions('timer', {
      arm: assign(({ event }) => ({ expires: event.expires - 1, base: event.base })),
    }),
  },
  'TIMER-ONCE': {
    flaw: 'an expired timer stays linked',
    driver: driver('mod_timer timer0'),
    machines: wiring('timer', { 'arming.pending': { EXPIRE: { actions: 'unpin' } } }),
  },
  'TIMER-CLEAR': {
    flaw: 'a timer counts as pending while its handler runs',
    driver: driver('mod_timer timer0', { timer0: 'timer_pending timer0' }),
    machines: wiring('timer', {
      'arming.idle': { 'ARMING?': { guard: 'isRunningTimer', actions: 'tellArming' } },
    }),
  },
  'TIMER-DEL': {
    flaw: 'a deleted timer stays linked',
    driver: driver('mod_timer timer0; del_timer timer0'),
    machines: wiring('timer', { 'arming.pending': { DELETE: { actions: 'wasPending' } } }),
  },
  'TIMER-SERIAL': {
    flaw: 'a running timer changes its base',
    driver: driver('mod_timer timer0; mod_timer timer0'),
    machines: actions('timer', {
      arm: assign(({ event }) => ({ expires: event.expires, base: event.base })),
    }),
  },
  'TIMER-SYNC': {
    flaw: 'del_timer_sync does not wait',
    driver: driver('mod_timer timer0; del_timer_sync timer0', { timer0: 'mod_timer timer0' }),
    machines: guards('timer', { isRunningTimer: never }),
  },
  'TIMER-SHUTDOWN': {
    flaw: 'a shutdown only deletes',
    driver: driver('timer_shutdown_sync timer0; mod_timer timer0'),
    machines: guards('timer', { isShutdown: never }),
  },
};
