import { assign, emit, setup } from 'xstate';
import { reply, type Emitted } from '../core/protocol.js';

type Event = { type: 'INIT' | 'FREE' | 'COMPLETE' | 'COMPLETE_ALL' | 'TAKE' | 'DONE?' };

/** A count of completions, which each wait takes one from. */
export const completionMachine = setup({
  types: {} as { context: { done: number }; events: Event; emitted: Emitted },
  guards: { lastOne: ({ context }) => context.done === 1 },
  actions: {
    clear: assign({ done: 0 }),
    add: assign(({ context }) => ({ done: context.done + 1 })),
    subtract: assign(({ context }) => ({ done: context.done - 1 })),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'completion',
  context: { done: 0 },
  initial: 'pending',
  on: { INIT: '.pending', FREE: '.pending', COMPLETE_ALL: '.allDone', 'DONE?': { actions: 'yes' } },
  states: {
    pending: {
      entry: 'clear',
      on: {
        COMPLETE: { target: 'done', actions: 'add' },
        TAKE: { actions: 'no' },
        'DONE?': { actions: 'no' },
      },
    },
    done: {
      on: {
        COMPLETE: { actions: 'add' },
        TAKE: [
          { guard: 'lastOne', target: 'pending', actions: 'yes' },
          { actions: ['subtract', 'yes'] },
        ],
      },
    },
    allDone: { entry: 'clear', on: { COMPLETE: { actions: 'clear' }, TAKE: { actions: 'yes' } } },
  },
});
