import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted } from '../core/protocol.js';
import type { WaitEvent } from './header.js';

type Context = { count: number; limit: number };

type Event =
  | WaitEvent
  | ({ type: 'INIT' } & Context)
  | { type: 'RELEASE'; adjustment: number }
  | { type: 'FREE' | 'STATE?' };

/** A KSEMAPHORE. */
export const semaphoreMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isPositive: ({ context }) => context.count > 0,
    isZero: ({ context }) => context.count <= 0,
    exceedsLimit: ({ context: { count, limit }, event }) =>
      event.type === 'RELEASE' && (event.adjustment < 0 || count + event.adjustment > limit),
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { count: event.count, limit: event.limit };
    }),
    clear: assign({ count: 0, limit: 0 }),
    add: assign(({ context, event }) => {
      assertEvent(event, 'RELEASE');
      return { count: context.count + event.adjustment };
    }),
    take: assign(({ context }) => ({ count: context.count - 1 })),
    tellCount: emit(({ context }) => reply(context.count)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    limitExceeded: emit(({ context }) =>
      misuse(`releases $name past its limit of ${context.limit} (STATUS_SEMAPHORE_LIMIT_EXCEEDED)`),
    ),
  },
}).createMachine({
  id: 'semaphore',
  context: { count: 0, limit: 0 },
  initial: 'notSignalled',
  on: {
    INIT: { actions: 'init' },
    FREE: { actions: 'clear' },
    RELEASE: [
      { guard: 'exceedsLimit', actions: ['tellCount', 'limitExceeded'] },
      { actions: ['tellCount', 'add'] },
    ],
    'STATE?': { actions: 'tellCount' },
  },
  states: {
    notSignalled: {
      always: { guard: 'isPositive', target: 'signalled' },
      on: { 'SIGNALLED?': { actions: 'no' } },
    },
    signalled: {
      always: { guard: 'isZero', target: 'notSignalled' },
      on: { SATISFY: { actions: 'take' }, 'SIGNALLED?': { actions: 'yes' } },
    },
  },
});
