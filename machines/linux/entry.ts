import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { reply, without, type Emitted } from '../core/protocol.js';

type Context = {
  /** The threads that are inside one of the file's handlers. */
  holders: string[];
  /** The open files that the removal must release itself, as that of a /proc entry does. */
  openers: number[];
};

type Event =
  | { type: 'ADD' | 'REMOVE' | 'DRAIN' | 'REMOVED?' }
  | { type: 'ENTER' | 'LEAVE'; thread: string }
  | { type: 'OPENED'; file: number }
  | { type: 'RELEASE'; thread: string; file: number };

/**
 * A file in /proc, sysfs or debugfs. Its removal stops new calls and waits for those in progress,
 * but not for the file to be closed. `DRAIN` gives false while it must wait, then each open file
 * that is left to release, and then true.
 */
export const entryMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isInUse: ({ context }) => context.holders.length > 0,
    hasOpeners: ({ context }) => context.openers.length > 0,
    isOpener: ({ context, event }) => 'file' in event && context.openers.includes(event.file),
  },
  actions: {
    enter: assign(({ context, event }) => {
      assertEvent(event, ['ENTER', 'RELEASE']);
      return { holders: [...context.holders, event.thread].sort() };
    }),
    leave: assign(({ context, event }) => {
      assertEvent(event, 'LEAVE');
      return { holders: without(context.holders, event.thread) };
    }),
    addOpener: assign(({ context, event }) => {
      assertEvent(event, 'OPENED');
      return { openers: [...context.openers, event.file].sort((a, b) => a - b) };
    }),
    dropOpener: assign(({ context, event }) => {
      assertEvent(event, 'RELEASE');
      return { openers: context.openers.filter((file) => file !== event.file) };
    }),
    handOverOpener: enqueueActions(({ context: { openers }, enqueue }) => {
      enqueue.assign({ openers: openers.slice(1) });
      enqueue.emit(reply(openers[0]));
    }),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'entry',
  context: { holders: [], openers: [] },
  initial: 'absent',
  on: {
    ADD: { actions: 'no' },
    ENTER: { actions: 'no' },
    LEAVE: { actions: 'leave' },
    OPENED: { actions: 'addOpener' },
    RELEASE: [{ guard: 'isOpener', actions: ['dropOpener', 'enter', 'yes'] }, { actions: 'no' }],
    'REMOVED?': { actions: 'no' },
  },
  states: {
    absent: { on: { ADD: { target: 'active', actions: 'yes' } } },
    active: { on: { ENTER: { actions: ['enter', 'yes'] }, REMOVE: 'draining' } },
    draining: {
      on: {
        DRAIN: [
          { guard: 'isInUse', actions: 'no' },
          { guard: 'hasOpeners', actions: 'handOverOpener' },
          { target: 'removed', actions: 'yes' },
        ],
      },
    },
    removed: { on: { DRAIN: { actions: 'yes' }, 'REMOVED?': { actions: 'yes' } } },
  },
});
