import { assign, emit, setup } from 'xstate';
import { reply, type Emitted } from '../core/protocol.js';
import type { WaitEvent } from './header.js';

type Event =
  | WaitEvent
  | { type: 'INIT'; synchronization: boolean; signalled: boolean }
  | { type: 'SET' | 'RESET' | 'FREE' | 'STATE?' };

/** A KEVENT. It does not count: setting one that is set changes nothing. */
export const eventMachine = setup({
  types: {} as { context: { synchronization: boolean }; events: Event; emitted: Emitted },
  guards: {
    startsSignalled: ({ event }) => event.type === 'INIT' && event.signalled,
    isSynchronization: ({ context }) => context.synchronization,
  },
  actions: {
    setType: assign(({ event }) => ({
      synchronization: event.type === 'INIT' && event.synchronization,
    })),
    wasSet: emit(reply(1)),
    wasClear: emit(reply(0)),
  },
}).createMachine({
  id: 'event',
  context: { synchronization: false },
  initial: 'notSignalled',
  on: {
    INIT: [
      { guard: 'startsSignalled', target: '.signalled', actions: 'setType' },
      { target: '.notSignalled', actions: 'setType' },
    ],
    FREE: { target: '.notSignalled', actions: 'setType' },
  },
  states: {
    notSignalled: {
      on: {
        SET: { target: 'signalled', actions: 'wasClear' },
        RESET: { actions: 'wasClear' },
        'STATE?': { actions: 'wasClear' },
        'SIGNALLED?': { actions: 'wasClear' },
      },
    },
    signalled: {
      on: {
        SET: { actions: 'wasSet' },
        RESET: { target: 'notSignalled', actions: 'wasSet' },
        SATISFY: [{ guard: 'isSynchronization', target: 'notSignalled' }, { target: 'signalled' }],
        'STATE?': { actions: 'wasSet' },
        'SIGNALLED?': { actions: 'wasSet' },
      },
    },
  },
});
