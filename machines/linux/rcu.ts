import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { forward, misuse, reply, violation, without, type Emitted } from '../core/protocol.js';

/** A read-side critical section. SRCU's index tells apart two that one thread has open. */
type Section = { thread: string; index: number; nesting: number; blocks: string[] };

type Context = {
  sections: Section[];
  /** The heads of the callbacks that are queued or running. */
  callbacks: string[];
  /** Each task in a barrier, with the callbacks that it still waits for. */
  barriers: { waiter: string; callbacks: string[] }[];
};

type Event =
  | { type: 'READ_LOCK' | 'READ_UNLOCK'; thread: string; index: number }
  | { type: 'READING?'; thread: string; index: number }
  | { type: 'AWAIT_READERS'; gracePeriod: string }
  | { type: 'CALL' | 'INVOKED'; head: string }
  | { type: 'BARRIER' | 'BARRIER_DONE?'; waiter: string }
  | { type: 'INIT' | 'FREE' | 'CLEANUP' | 'CALLBACKS?' };

const sectionOf = ({ sections }: Context, event: Event): Section | undefined =>
  sections.find(
    ({ thread, index }) => 'index' in event && thread === event.thread && index === event.index,
  );

const ordered = <T>(items: T[], key: (item: T) => string): T[] =>
  items.toSorted((a, b) => (key(a) < key(b) ? -1 : 1));

const domain = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isInside: ({ context, event }) => sectionOf(context, event) !== undefined,
    noReaders: ({ context }) => context.sections.length === 0,
    hasCallbacks: ({ context }) => context.callbacks.length > 0,
  },
  actions: {
    enter: assign(({ context, event }) => {
      assertEvent(event, 'READ_LOCK');
      const { thread, index } = event;
      const open = sectionOf(context, event) ?? { thread, index, nesting: 0, blocks: [] };
      const sections = [...without(context.sections, open), { ...open, nesting: open.nesting + 1 }];
      return { sections: ordered(sections, (each) => `${each.thread} ${each.index}`) };
    }),
    leave: enqueueActions(({ context, event, enqueue }) => {
      const open = sectionOf(context, event)!;
      const left = open.nesting > 1 ? [{ ...open, nesting: open.nesting - 1 }] : [];
      enqueue.assign({
        sections: context.sections.flatMap((each) => (each === open ? left : each)),
      });
      for (const gracePeriod of left.length > 0 ? [] : open.blocks)
        enqueue.emit(forward(gracePeriod, { type: 'READER_QS', thread: open.thread }));
    }),
    blockOnReaders: enqueueActions(({ context: { sections }, event, enqueue }) => {
      assertEvent(event, 'AWAIT_READERS');
      enqueue.emit(reply(sections.map(({ thread }) => thread)));
      enqueue.assign({
        sections: sections.map((each) => ({
          ...each,
          blocks: [...each.blocks, event.gracePeriod].sort(),
        })),
      });
    }),
    addCallback: assign(({ context, event }) => {
      assertEvent(event, 'CALL');
      return { callbacks: [...context.callbacks, event.head].sort() };
    }),
    dropCallback: assign(({ context, event }) => {
      assertEvent(event, 'INVOKED');
      return {
        callbacks: without(context.callbacks, event.head),
        barriers: context.barriers
          .map(({ waiter, callbacks }) => ({ waiter, callbacks: without(callbacks, event.head) }))
          .filter(({ callbacks }) => callbacks.length > 0),
      };
    }),
    addBarrier: assign(({ context: { barriers, callbacks }, event }) => {
      assertEvent(event, 'BARRIER');
      const added = [...barriers, { waiter: event.waiter, callbacks }];
      return { barriers: ordered(added, ({ waiter }) => waiter) };
    }),
    tellBarrierDone: emit(({ context, event }) => {
      assertEvent(event, 'BARRIER_DONE?');
      return reply(!context.barriers.some(({ waiter }) => waiter === event.waiter));
    }),
    tellCallbacks: emit(({ context }) => reply(context.callbacks)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    unbalanced: emit(
      misuse('unlocks $name without being inside it, or with an index that its lock did not give'),
    ),
    endedWithReaders: emit(
      violation('active-object', 'frees, initialises or cleans up $name while it has readers'),
    ),
    endedWithCallbacks: emit(
      violation('active-object', 'frees or initialises $name while it has callbacks'),
    ),
    usedAfterCleanup: emit(misuse('uses $name after cleanup_srcu_struct()')),
  },
});

const IN_USE = {
  READ_UNLOCK: [{ guard: 'isInside', actions: 'leave' }, { actions: 'unbalanced' }],
  AWAIT_READERS: { actions: 'blockOnReaders' },
  CALL: { actions: 'addCallback' },
  BARRIER: [{ guard: 'hasCallbacks', actions: 'addBarrier' }, { actions: 'no' }],
} as const;

/**
 * The readers and callbacks of RCU, or of one `srcu_struct`. Readers never wait: each only keeps a
 * list of the grace periods that began while it was inside, and tells them when it leaves.
 */
export const rcuMachine = domain.createMachine({
  id: 'rcu',
  context: { sections: [], callbacks: [], barriers: [] },
  initial: 'quiescent',
  on: {
    INVOKED: { actions: 'dropCallback' },
    'READING?': [{ guard: 'isInside', actions: 'yes' }, { actions: 'no' }],
    'BARRIER_DONE?': { actions: 'tellBarrierDone' },
    'CALLBACKS?': { actions: 'tellCallbacks' },
  },
  states: {
    quiescent: {
      on: {
        ...IN_USE,
        READ_LOCK: { target: 'reading', actions: 'enter' },
        CLEANUP: 'cleanedUp',
        INIT: [{ guard: 'hasCallbacks', actions: 'endedWithCallbacks' }, { actions: 'no' }],
        FREE: [{ guard: 'hasCallbacks', actions: 'endedWithCallbacks' }, { actions: 'no' }],
      },
    },
    reading: {
      always: { guard: 'noReaders', target: 'quiescent' },
      on: {
        ...IN_USE,
        READ_LOCK: { actions: 'enter' },
        CLEANUP: { actions: 'endedWithReaders' },
        INIT: { actions: 'endedWithReaders' },
        FREE: { actions: 'endedWithReaders' },
      },
    },
    cleanedUp: {
      description: 'SRCU only',
      on: {
        READ_LOCK: { actions: 'usedAfterCleanup' },
        READ_UNLOCK: { actions: 'usedAfterCleanup' },
        AWAIT_READERS: { actions: ['blockOnReaders', 'usedAfterCleanup'] },
        CALL: { actions: 'usedAfterCleanup' },
        BARRIER: { actions: 'usedAfterCleanup' },
        CLEANUP: { actions: 'usedAfterCleanup' },
        INIT: 'quiescent',
        FREE: 'quiescent',
      },
    },
  },
});
