import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, without, type Emitted } from '../core/protocol.js';

/** What every dispatcher object answers: would it let this thread through, and then it does. */
export type WaitEvent = { type: 'SIGNALLED?' | 'SATISFY'; thread: string };

type Context = {
  /** The event, semaphore, mutex, timer or thread that begins with this header. */
  object: string | null;
  waiters: string[];
};

type Event =
  | { type: 'INIT'; object: string }
  | { type: 'LINK' | 'UNLINK'; waiter: string }
  | { type: 'FREE' | 'OBJECT?' | 'WAITERS?' };

/** The DISPATCHER_HEADER of a waitable object. Windows promises its waiters no order. */
export const headerMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: { lastWaiter: ({ context }) => context.waiters.length === 1 },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { object: event.object };
    }),
    clear: assign({ object: null }),
    link: assign(({ context, event }) => {
      assertEvent(event, 'LINK');
      return { waiters: [...context.waiters, event.waiter].sort() };
    }),
    unlink: assign(({ context, event }) => {
      assertEvent(event, 'UNLINK');
      return { waiters: without(context.waiters, event.waiter) };
    }),
    tellObject: emit(({ context }) => reply(context.object)),
    tellWaiters: emit(({ context }) => reply(context.waiters)),
    initWhileAwaited: emit(
      violation('active-object', 'initialises $name while a thread waits on it'),
    ),
    freedWhileAwaited: emit(violation('active-object', 'frees $name while a thread waits on it')),
  },
}).createMachine({
  id: 'header',
  context: { object: null, waiters: [] },
  initial: 'unawaited',
  on: { 'OBJECT?': { actions: 'tellObject' }, 'WAITERS?': { actions: 'tellWaiters' } },
  states: {
    unawaited: {
      on: {
        LINK: { target: 'awaited', actions: 'link' },
        INIT: { actions: 'init' },
        FREE: { actions: 'clear' },
      },
    },
    awaited: {
      on: {
        LINK: { actions: 'link' },
        UNLINK: [
          { guard: 'lastWaiter', target: 'unawaited', actions: 'unlink' },
          { actions: 'unlink' },
        ],
        INIT: { actions: 'initWhileAwaited' },
        FREE: { actions: 'freedWhileAwaited' },
      },
    },
  },
});
