import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, without, type Emitted, type Input } from '../core/protocol.js';

type Context = Input & { holders: string[]; writersWaiting: number };

type Event =
  | { type: 'INIT' | 'FREE' | 'WANT_WRITE' }
  | { type: 'READ_LOCK'; thread: string; inInterrupt: boolean }
  | { type: 'WRITE_LOCK' | 'READ_UNLOCK' | 'WRITE_UNLOCK'; thread: string };

/** Many readers or one writer. In 6.12 only a reader in an interrupt passes a waiting writer. */
export const rwlockMachine = setup({
  types: {} as { context: Context; events: Event; input: Input; emitted: Emitted },
  guards: {
    admitsReader: ({ context, event }) =>
      context.writersWaiting === 0 ||
      context.kernel === '2.6.31' ||
      (event.type === 'READ_LOCK' && event.inInterrupt),
    isHolder: ({ context, event }) => 'thread' in event && context.holders.includes(event.thread),
    noHolders: ({ context }) => context.holders.length === 0,
  },
  actions: {
    acquire: assign(({ context, event }) => {
      assertEvent(event, ['READ_LOCK', 'WRITE_LOCK']);
      return { holders: [...context.holders, event.thread].sort() };
    }),
    release: assign(({ context, event }) => {
      assertEvent(event, ['READ_UNLOCK', 'WRITE_UNLOCK']);
      return { holders: without(context.holders, event.thread) };
    }),
    queueWriter: assign(({ context }) => ({ writersWaiting: context.writersWaiting + 1 })),
    dequeueWriter: assign(({ context }) => ({ writersWaiting: context.writersWaiting - 1 })),
    done: emit(reply(undefined)),
    notHeld: emit(misuse('unlocks $name, which it does not hold in that mode')),
    stillHeld: emit(violation('active-object', 'frees or initialises $name while it is held')),
  },
}).createMachine({
  id: 'rwlock',
  context: ({ input }) => ({ ...input, holders: [], writersWaiting: 0 }),
  initial: 'unlocked',
  on: {
    WANT_WRITE: { actions: 'queueWriter' },
    READ_UNLOCK: { actions: 'notHeld' },
    WRITE_UNLOCK: { actions: 'notHeld' },
    INIT: { actions: 'stillHeld' },
    FREE: { actions: 'stillHeld' },
  },
  states: {
    unlocked: {
      on: {
        READ_LOCK: { guard: 'admitsReader', target: 'reading', actions: 'acquire' },
        WRITE_LOCK: { target: 'writing', actions: ['dequeueWriter', 'acquire'] },
        INIT: { actions: 'done' },
        FREE: { actions: 'done' },
      },
    },
    reading: {
      always: { guard: 'noHolders', target: 'unlocked' },
      on: {
        READ_LOCK: { guard: 'admitsReader', actions: 'acquire' },
        READ_UNLOCK: { guard: 'isHolder', actions: 'release' },
      },
    },
    writing: {
      on: { WRITE_UNLOCK: { guard: 'isHolder', target: 'unlocked', actions: 'release' } },
    },
  },
});
