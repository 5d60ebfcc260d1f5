import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, without, type Emitted, type Value } from '../core/protocol.js';

/** The addresses of an object's members that hold its handler, and its data if it has any. */
export type Fields = { handler: number; data: number | null };

/** With `fields`, the driver may change them, so they are read when the handler is called. */
export type Callback = { handler: string; data: Value; fields?: Fields };

type Context = {
  callback: Callback | null;
  /** Zero means enabled. */
  count: number;
  /** Who has set RUN. */
  holders: string[];
};

type Event =
  | { type: 'INIT'; callback: Callback; count: number }
  | { type: 'FIELDS'; fields: Fields }
  | { type: 'TRYLOCK' | 'UNLOCK'; thread: string }
  | { type: 'SCHEDULE' | 'START' | 'KILL' | 'KILLED' | 'DISABLE' | 'ENABLE' | 'FREE' }
  | { type: 'ENABLED?' | 'RUNNING?' };

/** A tasklet is two bits, SCHED and RUN, and a count of disables. */
export const taskletMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    notRunning: ({ context }) => context.holders.length === 0,
    isEnabled: ({ context }) => context.count === 0,
    lastHolder: ({ context }) => context.holders.length === 1,
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { callback: event.callback, count: event.count };
    }),
    recordFields: assign(({ context, event }) => {
      assertEvent(event, 'FIELDS');
      return { callback: { ...context.callback!, fields: event.fields } };
    }),
    clear: assign({ callback: null, count: 0 }),
    setRun: assign(({ context, event }) => {
      assertEvent(event, 'TRYLOCK');
      return { holders: [...context.holders, event.thread] };
    }),
    clearRun: assign(({ context, event }) => {
      assertEvent(event, 'UNLOCK');
      return { holders: without(context.holders, event.thread) };
    }),
    disable: assign(({ context }) => ({ count: context.count + 1 })),
    enable: assign(({ context }) => ({ count: context.count - 1 })),
    tellCallback: emit(({ context }) => reply(context.callback)),
    won: emit(reply(true)),
    alreadySet: emit(reply(false)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    initWhileActive: emit(
      violation('active-object', 'initialises the tasklet $name while it is scheduled or running'),
    ),
    freedWhileScheduled: emit(
      violation('active-object', 'frees the tasklet $name while it is scheduled'),
    ),
  },
}).createMachine({
  id: 'tasklet',
  context: { callback: null, count: 0, holders: [] },
  type: 'parallel',
  on: {
    FIELDS: { actions: 'recordFields' },
    DISABLE: { actions: 'disable' },
    ENABLE: { actions: 'enable' },
    'ENABLED?': [{ guard: 'isEnabled', actions: 'yes' }, { actions: 'no' }],
  },
  states: {
    SCHED: {
      initial: 'idle',
      states: {
        idle: {
          on: {
            SCHEDULE: { target: 'scheduled', actions: 'won' },
            KILL: { target: 'killing', actions: 'won' },
            INIT: { actions: 'init' },
            FREE: { actions: 'clear' },
          },
        },
        scheduled: {
          on: {
            SCHEDULE: { actions: 'alreadySet' },
            KILL: { actions: 'alreadySet' },
            START: { target: 'idle', actions: 'tellCallback' },
            INIT: { actions: 'initWhileActive' },
            FREE: { actions: 'freedWhileScheduled' },
          },
        },
        killing: {
          description: 'tasklet_kill owns SCHED, so requests are dropped',
          on: {
            SCHEDULE: { actions: 'alreadySet' },
            KILL: { actions: 'alreadySet' },
            KILLED: 'idle',
            INIT: { actions: 'init' },
            FREE: { actions: 'clear' },
          },
        },
      },
    },
    RUN: {
      initial: 'quiet',
      on: {
        TRYLOCK: [
          { guard: 'notRunning', target: '.running', actions: ['setRun', 'won'] },
          { actions: 'alreadySet' },
        ],
      },
      states: {
        quiet: { on: { 'RUNNING?': { actions: 'no' } } },
        running: {
          on: {
            UNLOCK: [
              { guard: 'lastHolder', target: 'quiet', actions: 'clearRun' },
              { actions: 'clearRun' },
            ],
            INIT: { actions: 'initWhileActive' },
            'RUNNING?': { actions: 'yes' },
          },
        },
      },
    },
  },
});
