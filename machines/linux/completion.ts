import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, without, type Emitted } from '../core/protocol.js';

type Context = {
  done: number;
  /** The tasks that are asleep on it. */
  waiters: string[];
  /** Who made a completion that no wait has seen, where a process could miss it. */
  unseen: string | null;
};

type Event =
  | { type: 'INIT' | 'REINIT' | 'FREE' | 'TAKE' | 'DONE?' }
  | { type: 'COMPLETE' | 'COMPLETE_ALL'; by?: string }
  | { type: 'WAIT' | 'LEAVE'; task: string };

/** A count of completions, which each wait takes one from. `INIT` and `REINIT` reply `unseen`. */
export const completionMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    lastOne: ({ context }) => context.done === 1,
    hasWaiters: ({ context }) => context.waiters.length > 0,
  },
  actions: {
    clear: assign({ done: 0 }),
    add: assign(({ context }) => ({ done: context.done + 1 })),
    subtract: assign(({ context }) => ({ done: context.done - 1 })),
    enlist: assign(({ context, event }) => {
      assertEvent(event, 'WAIT');
      return { waiters: [...context.waiters, event.task].sort() };
    }),
    delist: assign(({ context, event }) => {
      assertEvent(event, 'LEAVE');
      return { waiters: without(context.waiters, event.task) };
    }),
    wake: assign(({ context, event }) => {
      assertEvent(event, ['COMPLETE', 'COMPLETE_ALL']);
      const waiters = event.type === 'COMPLETE' ? context.waiters.slice(1) : [];
      return { waiters, unseen: event.by ?? null };
    }),
    see: assign({ unseen: null }),
    tellUnseen: emit(({ context }) => reply(context.unseen)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    initWithWaiters: emit(
      violation(
        'active-object',
        'initialises $name while a task waits for it, and loses that task',
      ),
    ),
  },
}).createMachine({
  id: 'completion',
  context: { done: 0, waiters: [], unseen: null },
  initial: 'pending',
  on: {
    INIT: [
      { guard: 'hasWaiters', target: '.pending', actions: 'initWithWaiters' },
      { target: '.pending', actions: ['tellUnseen', 'see'] },
    ],
    REINIT: { target: '.pending', actions: ['tellUnseen', 'see'] },
    FREE: { target: '.pending', actions: 'see' },
    COMPLETE_ALL: { target: '.allDone', actions: 'wake' },
    WAIT: { actions: 'no' },
    LEAVE: { actions: 'delist' },
    'DONE?': { actions: 'yes' },
  },
  states: {
    pending: {
      entry: 'clear',
      on: {
        COMPLETE: { target: 'done', actions: ['add', 'wake'] },
        WAIT: { actions: ['enlist', 'yes'] },
        TAKE: { actions: 'no' },
        'DONE?': { actions: 'no' },
      },
    },
    done: {
      on: {
        COMPLETE: { actions: ['add', 'wake'] },
        TAKE: [
          { guard: 'lastOne', target: 'pending', actions: ['see', 'yes'] },
          { actions: ['subtract', 'see', 'yes'] },
        ],
      },
    },
    allDone: {
      entry: 'clear',
      on: { COMPLETE: { actions: 'clear' }, TAKE: { actions: ['see', 'yes'] } },
    },
  },
});
