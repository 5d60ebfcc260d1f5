import { assign, emit, setup } from 'xstate';
import { reply, type Emitted, type Input } from '../core/protocol.js';
import type { Callback } from './tasklet.js';

type Context = Input & { callback: Callback | null; holders: string[] };

type Event =
  | { type: 'CREATE'; callback: Callback; thread: string }
  | { type: 'WAKE' | 'RUN' | 'FINISH' | 'STOP' | 'ACTIVE?' };

/** The thread of a threaded interrupt. Wake-ups set one bit, so they merge. */
export const irqThreadMachine = setup({
  types: {} as { context: Context; events: Event; input: Input; emitted: Emitted },
  guards: { activeFromWakeUp: ({ context }) => context.kernel === '6.12' },
  actions: {
    create: assign(({ event }) =>
      event.type === 'CREATE' ? { callback: event.callback, holders: [event.thread] } : {},
    ),
    tellCallback: emit(({ context }) => reply(context.callback)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'irq_thread',
  context: ({ input }) => ({ ...input, callback: null, holders: [] }),
  initial: 'sleeping',
  on: { 'ACTIVE?': { actions: 'yes' }, STOP: { actions: 'no' } },
  states: {
    sleeping: {
      on: {
        CREATE: { actions: 'create' },
        WAKE: 'woken',
        STOP: { actions: 'yes' },
        'ACTIVE?': { actions: 'no' },
      },
    },
    woken: {
      on: {
        WAKE: 'woken',
        RUN: { target: 'running', actions: 'tellCallback' },
        STOP: { target: 'sleeping', actions: 'yes' },
        'ACTIVE?': [{ guard: 'activeFromWakeUp', actions: 'yes' }, { actions: 'no' }],
      },
    },
    running: { on: { WAKE: 'wokenAgain', FINISH: 'sleeping' } },
    wokenAgain: { on: { WAKE: 'wokenAgain', FINISH: 'woken' } },
  },
});
