import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, without, type Emitted } from '../core/protocol.js';
import type { Callback } from './tasklet.js';

/** Where an item was last queued. */
export type Home = { queue: string; pool: string };

type Context = {
  callback: Callback | null;
  home: Home | null;
  disables: number;
  holders: string[];
};

type Event =
  | { type: 'INIT'; callback: Callback }
  | { type: 'QUEUE'; home: Home }
  | { type: 'START' | 'FINISH'; thread: string }
  | { type: 'CLAIM' | 'GRAB' | 'DELAY' | 'UNDELAY' | 'RELEASE' | 'DISABLE' | 'ENABLE' | 'FREE' }
  | { type: 'PENDING?' | 'DISABLED?' | 'HOME?' | 'CALLBACK?' | 'RUNNING?' };

/** A work item. PENDING is ownership: only whoever set it may arm or link the item. */
export const workMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isDisabled: ({ context }) => context.disables > 0,
    lastRun: ({ context }) => context.holders.length === 1,
  },
  actions: {
    init: assign(({ event }) => ({
      callback: event.type === 'INIT' ? event.callback : null,
      home: null,
      disables: 0,
    })),
    recordHome: assign(({ event }) => {
      assertEvent(event, 'QUEUE');
      return { home: event.home };
    }),
    disable: assign(({ context }) => ({ disables: context.disables + 1 })),
    enable: assign(({ context }) => ({ disables: context.disables - 1 })),
    beginRun: assign(({ context, event }) => {
      assertEvent(event, 'START');
      return { holders: [...context.holders, event.thread].sort() };
    }),
    endRun: assign(({ context, event }) => {
      assertEvent(event, 'FINISH');
      return { holders: without(context.holders, event.thread) };
    }),
    tellCallback: emit(({ context }) => reply(context.callback)),
    tellRunning: emit(({ context }) => reply(context.holders.length > 0)),
    tellHome: emit(({ context }) => reply(context.home)),
    won: emit(reply(true)),
    refused: emit(reply(false)),
    wasIdle: emit(reply('idle')),
    wasQueued: emit(reply('queued')),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    notDisabled: emit(misuse('enables the work item $name, which is not disabled')),
    initWhilePending: emit(
      violation('active-object', 'initialises the work item $name while it is pending'),
    ),
    freedWhilePending: emit(
      violation('active-object', 'frees the work item $name while it is pending'),
    ),
  },
}).createMachine({
  id: 'work',
  context: { callback: null, home: null, disables: 0, holders: [] },
  type: 'parallel',
  on: {
    'RUNNING?': { actions: 'tellRunning' },
    'HOME?': { actions: 'tellHome' },
    'CALLBACK?': { actions: 'tellCallback' },
    'DISABLED?': [{ guard: 'isDisabled', actions: 'yes' }, { actions: 'no' }],
  },
  states: {
    PENDING: {
      initial: 'idle',
      on: {
        CLAIM: { actions: 'refused' },
        INIT: { actions: 'initWhilePending' },
        FREE: { actions: 'freedWhilePending' },
        'PENDING?': { actions: 'yes' },
      },
      states: {
        idle: {
          on: {
            CLAIM: [
              { guard: 'isDisabled', actions: 'refused' },
              { target: 'claimed', actions: 'won' },
            ],
            GRAB: { target: 'claimed', actions: 'wasIdle' },
            INIT: { actions: 'init' },
            FREE: { actions: 'init' },
            'PENDING?': { actions: 'no' },
          },
        },
        claimed: {
          description: 'PENDING is set, and the item is on no list: a cancel must wait',
          on: {
            QUEUE: { target: 'queued', actions: 'recordHome' },
            DELAY: 'delayed',
            RELEASE: 'idle',
            DISABLE: { actions: 'disable' },
            ENABLE: [{ guard: 'isDisabled', actions: 'enable' }, { actions: 'notDisabled' }],
          },
        },
        delayed: { on: { UNDELAY: 'claimed' } },
        queued: {
          on: {
            GRAB: { target: 'claimed', actions: 'wasQueued' },
            START: { target: 'idle', actions: 'tellCallback' },
          },
        },
      },
    },
    handler: {
      initial: 'quiet',
      states: {
        quiet: { on: { START: { target: 'running', actions: 'beginRun' } } },
        running: {
          on: {
            START: { actions: 'beginRun' },
            FINISH: [
              { guard: 'lastRun', target: 'quiet', actions: 'endRun' },
              { actions: 'endRun' },
            ],
          },
        },
      },
    },
  },
});
