import { emit, setup } from 'xstate';
import { reply, type Emitted } from '../core/protocol.js';

/** The thread that lends its CPU to softirqs which no interrupt exit or `local_bh_enable` has run. */
export const ksoftirqdMachine = setup({
  types: {} as { events: { type: 'WAKE' | 'RUN' | 'SLEEP' | 'RUNNING?' }; emitted: Emitted },
  actions: { yes: emit(reply(true)), no: emit(reply(false)) },
}).createMachine({
  id: 'ksoftirqd',
  initial: 'sleeping',
  on: { 'RUNNING?': { actions: 'no' } },
  states: {
    sleeping: { on: { WAKE: 'runnable' } },
    runnable: { on: { RUN: 'running', SLEEP: 'sleeping' } },
    running: { on: { WAKE: 'runnable', SLEEP: 'sleeping', 'RUNNING?': { actions: 'yes' } } },
  },
});
