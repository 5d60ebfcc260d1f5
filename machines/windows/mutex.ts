import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';
import type { WaitEvent } from './header.js';
import { toThreadOf } from './thread.js';

type Context = {
  name: string;
  /** The owner, once for each wait that it has not yet answered with a release. */
  holders: string[];
};

type Event =
  | WaitEvent
  | { type: 'INIT'; name: string }
  | { type: 'RELEASE'; thread: string }
  | { type: 'FREE' | 'STATE?' };

/** A KMUTEX, which its owner may acquire again. */
export const mutexMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isOwner: ({ context, event }) => 'thread' in event && context.holders[0] === event.thread,
    isLastRelease: ({ context: { holders }, event }) =>
      'thread' in event && holders[0] === event.thread && holders.length === 1,
  },
  actions: {
    setName: assign(({ event }) => ({ name: event.type === 'INIT' ? event.name : '' })),
    acquire: assign(({ context, event }) => {
      assertEvent(event, 'SATISFY');
      return { holders: [...context.holders, event.thread] };
    }),
    release: assign(({ context }) => ({ holders: context.holders.slice(1) })),
    own: emit(({ context }) =>
      toThreadOf(context.holders[0], { type: 'OWN', mutex: context.name }),
    ),
    disown: emit(({ context }) =>
      toThreadOf(context.holders[0], { type: 'DISOWN', mutex: context.name }),
    ),
    tellState: emit(({ context }) => reply(1 - context.holders.length)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    notOwner: emit(misuse('releases the mutex $name without owning it (STATUS_MUTEX_NOT_OWNED)')),
    initWhileOwned: emit(
      violation('active-object', 'initialises the mutex $name while it is owned'),
    ),
    freedWhileOwned: emit(violation('active-object', 'frees the mutex $name while it is owned')),
  },
}).createMachine({
  id: 'mutex',
  context: { name: '', holders: [] },
  initial: 'unowned',
  on: { RELEASE: { actions: ['tellState', 'notOwner'] }, 'STATE?': { actions: 'tellState' } },
  states: {
    unowned: {
      on: {
        SATISFY: { target: 'owned', actions: ['acquire', 'own'] },
        'SIGNALLED?': { actions: 'yes' },
        INIT: { actions: 'setName' },
        FREE: { actions: 'setName' },
      },
    },
    owned: {
      on: {
        SATISFY: { guard: 'isOwner', actions: 'acquire' },
        RELEASE: [
          {
            guard: 'isLastRelease',
            target: 'unowned',
            actions: ['tellState', 'disown', 'release'],
          },
          { guard: 'isOwner', actions: ['tellState', 'release'] },
        ],
        'SIGNALLED?': [{ guard: 'isOwner', actions: 'yes' }, { actions: 'no' }],
        INIT: { actions: 'initWhileOwned' },
        FREE: { actions: 'freedWhileOwned' },
      },
    },
  },
});
