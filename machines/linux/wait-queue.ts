import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, type Emitted } from '../core/protocol.js';

export type Waiter = {
  task: string;
  exclusive: boolean;
  /** It stays on the queue when woken, as after `add_wait_queue`. */
  stays: boolean;
  /** The actor of its entry, if the driver has one of its own. */
  entry?: string;
};

type Event =
  | { type: 'ADD'; waiter: Waiter }
  | { type: 'REMOVE'; task: string }
  | { type: 'INIT' | 'FREE' | 'WAITERS?' };

/** The tasks to wake. It remembers nothing else: a wake-up with nobody here is lost. */
export const waitQueueMachine = setup({
  types: {} as { context: { waiters: Waiter[] }; events: Event; emitted: Emitted },
  guards: {
    isListed: ({ context, event }) =>
      event.type === 'ADD' && context.waiters.some(({ task }) => task === event.waiter.task),
    noWaiters: ({ context }) => context.waiters.length === 0,
  },
  actions: {
    add: assign(({ context: { waiters }, event }) => {
      assertEvent(event, 'ADD');
      return {
        waiters: event.waiter.exclusive ? [...waiters, event.waiter] : [event.waiter, ...waiters],
      };
    }),
    remove: assign(({ context, event }) => {
      assertEvent(event, 'REMOVE');
      return { waiters: context.waiters.filter(({ task }) => task !== event.task) };
    }),
    tellWaiters: emit(({ context }) => reply(context.waiters)),
    done: emit(reply(undefined)),
    hasWaiters: emit(
      violation('active-object', 'frees or initialises $name while a task waits on it'),
    ),
  },
}).createMachine({
  id: 'wait_queue',
  context: { waiters: [] },
  initial: 'empty',
  on: { REMOVE: { actions: 'remove' }, 'WAITERS?': { actions: 'tellWaiters' } },
  states: {
    empty: {
      on: {
        ADD: { target: 'active', actions: 'add' },
        INIT: { actions: 'done' },
        FREE: { actions: 'done' },
      },
    },
    active: {
      always: { guard: 'noWaiters', target: 'empty' },
      on: {
        ADD: [{ guard: 'isListed', actions: 'done' }, { actions: 'add' }],
        INIT: { actions: 'hasWaiters' },
        FREE: { actions: 'hasWaiters' },
      },
    },
  },
});
