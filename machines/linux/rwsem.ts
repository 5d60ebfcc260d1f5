import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, without, type Emitted } from '../core/protocol.js';

type Context = { holders: string[]; writersWaiting: number };

type Event =
  | { type: 'INIT' | 'FREE' | 'QUEUE_WRITER' | 'DEQUEUE_WRITER' | 'LOCKED?' | 'WRITER?' }
  | { type: 'TRY_READ' | 'TRY_WRITE' | 'UP_READ' | 'UP_WRITE' | 'DOWNGRADE'; thread: string }
  | { type: 'HELD?'; thread: string };

/** Many readers or one writer, who may sleep. A new reader does not join others past a waiting writer. */
export const rwsemMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    noWriterWaits: ({ context }) => context.writersWaiting === 0,
    isHolder: ({ context, event }) => 'thread' in event && context.holders.includes(event.thread),
    noHolders: ({ context }) => context.holders.length === 0,
  },
  actions: {
    acquire: assign(({ context, event }) => {
      assertEvent(event, ['TRY_READ', 'TRY_WRITE']);
      return { holders: [...context.holders, event.thread].sort() };
    }),
    release: assign(({ context, event }) => {
      assertEvent(event, ['UP_READ', 'UP_WRITE']);
      return { holders: without(context.holders, event.thread) };
    }),
    queueWriter: assign(({ context }) => ({ writersWaiting: context.writersWaiting + 1 })),
    dequeueWriter: assign(({ context }) => ({ writersWaiting: context.writersWaiting - 1 })),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    notHeld: emit(misuse('unlocks $name, which it does not hold in that mode')),
    stillHeld: emit(violation('active-object', 'frees or initialises $name while it is held')),
  },
}).createMachine({
  id: 'rwsem',
  context: { holders: [], writersWaiting: 0 },
  initial: 'unlocked',
  on: {
    TRY_READ: { actions: 'no' },
    TRY_WRITE: { actions: 'no' },
    QUEUE_WRITER: { actions: 'queueWriter' },
    DEQUEUE_WRITER: { actions: 'dequeueWriter' },
    UP_READ: { actions: 'notHeld' },
    UP_WRITE: { actions: 'notHeld' },
    DOWNGRADE: { actions: 'notHeld' },
    INIT: { actions: 'stillHeld' },
    FREE: { actions: 'stillHeld' },
    'LOCKED?': { actions: 'yes' },
    'WRITER?': { actions: 'no' },
    'HELD?': [{ guard: 'isHolder', actions: 'yes' }, { actions: 'no' }],
  },
  states: {
    unlocked: {
      on: {
        TRY_READ: { target: 'readerOwned', actions: ['acquire', 'yes'] },
        TRY_WRITE: { target: 'writerLocked', actions: ['acquire', 'yes'] },
        'LOCKED?': { actions: 'no' },
        INIT: { actions: 'no' },
        FREE: { actions: 'no' },
      },
    },
    readerOwned: {
      always: { guard: 'noHolders', target: 'unlocked' },
      on: {
        TRY_READ: { guard: 'noWriterWaits', actions: ['acquire', 'yes'] },
        UP_READ: { guard: 'isHolder', actions: 'release' },
      },
    },
    writerLocked: {
      on: {
        UP_WRITE: { guard: 'isHolder', target: 'unlocked', actions: 'release' },
        DOWNGRADE: { guard: 'isHolder', target: 'readerOwned' },
        'WRITER?': { actions: 'yes' },
      },
    },
  },
});
