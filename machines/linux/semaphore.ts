import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, without, type Emitted } from '../core/protocol.js';

type Context = {
  count: number;
  waiters: string[];
  /** It began with one unit, so it is taken to be a lock and not a count of events. */
  binary: boolean;
};

type Event =
  | { type: 'INIT'; count: number }
  | { type: 'DOWN' | 'GIVE_UP' | 'GRANTED?'; task: string }
  | { type: 'TRY' | 'UP' | 'FREE' | 'BINARY?' };

/** A counting semaphore. `UP` hands its unit straight to the first waiter. */
export const semaphoreMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    hasUnits: ({ context }) => context.count > 0,
    noUnits: ({ context }) => context.count === 0,
    noWaiters: ({ context }) => context.waiters.length === 0,
    isWaiting: ({ context, event }) => 'task' in event && context.waiters.includes(event.task),
  },
  actions: {
    init: assign(({ event }) => {
      const count = event.type === 'INIT' ? event.count : 0;
      return { count, binary: count === 1 };
    }),
    tellBinary: emit(({ context }) => reply(context.binary)),
    take: assign(({ context }) => ({ count: context.count - 1 })),
    give: assign(({ context }) => ({ count: context.count + 1 })),
    enlist: assign(({ context, event }) => {
      assertEvent(event, 'DOWN');
      return { waiters: [...context.waiters, event.task] };
    }),
    delist: assign(({ context, event }) => {
      assertEvent(event, 'GIVE_UP');
      return { waiters: without(context.waiters, event.task) };
    }),
    handToFirst: assign(({ context }) => ({ waiters: context.waiters.slice(1) })),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    hasWaiters: emit(
      violation('active-object', 'frees or initialises $name while a task waits for it'),
    ),
  },
}).createMachine({
  id: 'semaphore',
  context: { count: 0, waiters: [], binary: false },
  initial: 'taken',
  on: {
    INIT: { actions: 'init' },
    FREE: { actions: 'init' },
    UP: { actions: 'give' },
    TRY: { actions: 'no' },
    'BINARY?': { actions: 'tellBinary' },
    'GRANTED?': [{ guard: 'isWaiting', actions: 'no' }, { actions: 'yes' }],
  },
  states: {
    available: {
      always: { guard: 'noUnits', target: 'taken' },
      on: { DOWN: { actions: ['take', 'yes'] }, TRY: { actions: ['take', 'yes'] } },
    },
    taken: {
      always: { guard: 'hasUnits', target: 'available' },
      on: { DOWN: { target: 'contended', actions: ['enlist', 'no'] } },
    },
    contended: {
      always: { guard: 'noWaiters', target: 'taken' },
      on: {
        DOWN: { actions: ['enlist', 'no'] },
        UP: { actions: 'handToFirst' },
        GIVE_UP: { actions: 'delist' },
        INIT: { actions: 'hasWaiters' },
        FREE: { actions: 'hasWaiters' },
      },
    },
  },
});
