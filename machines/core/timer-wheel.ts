import { assign, emit, setup } from 'xstate';
import { reply, without, type Emitted } from './protocol.js';

type Event = { type: 'LINK' | 'UNLINK'; timer: string } | { type: 'TIMERS?'; timer?: never };

/** The pending timers of all CPUs. They are kept in no order, for neither kernel promises one. */
export const timerWheelMachine = setup({
  types: {} as { context: { timers: string[] }; events: Event; emitted: Emitted },
  guards: { lastTimer: ({ context }) => context.timers.length === 1 },
  actions: {
    link: assign(({ context, event }) => ({ timers: [...context.timers, event.timer!].sort() })),
    unlink: assign(({ context, event }) => ({ timers: without(context.timers, event.timer!) })),
    tellTimers: emit(({ context }) => reply(context.timers)),
  },
}).createMachine({
  id: 'timer_wheel',
  context: { timers: [] },
  initial: 'empty',
  on: { 'TIMERS?': { actions: 'tellTimers' } },
  states: {
    empty: { on: { LINK: { target: 'armed', actions: 'link' } } },
    armed: {
      on: {
        LINK: { actions: 'link' },
        UNLINK: [{ guard: 'lastTimer', target: 'empty', actions: 'unlink' }, { actions: 'unlink' }],
      },
    },
  },
});
