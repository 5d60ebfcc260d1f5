import { assertEvent, assign, emit, setup } from 'xstate';
import { forward, reply, violation, type Emitted } from '../core/protocol.js';
import type { WaitEvent } from './header.js';

/** Times are in units of 100 ns, and `due` counts from the load. `dpc` is an address, or 0. */
export type Arming = { due: number; period: number; dpc: number };

type Context = { self: string; table: string; synchronization: boolean; arming: Arming | null };

type Event =
  | WaitEvent
  | { type: 'INIT'; self: string; table: string; synchronization: boolean }
  | { type: 'SET'; arming: Arming }
  /** `next` is when a periodic timer is due again. */
  | { type: 'EXPIRE'; next: number }
  | { type: 'CANCEL' | 'FREE' | 'ARMING?' | 'STATE?' };

/** A KTIMER is set or not; and, apart from that, signalled or not. It never knows of a running DPC. */
export const timerMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isPeriodic: ({ context }) => context.arming!.period > 0,
    isSynchronization: ({ context }) => context.synchronization,
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { self: event.self, table: event.table, synchronization: event.synchronization };
    }),
    clear: assign({ self: '', table: '', synchronization: false }),
    arm: assign(({ event }) => {
      assertEvent(event, 'SET');
      return { arming: event.arming };
    }),
    rearm: assign(({ context, event }) => {
      assertEvent(event, 'EXPIRE');
      return { arming: { ...context.arming!, due: event.next } };
    }),
    forgetArming: assign({ arming: null }),
    link: emit(({ context }) => forward(context.table, { type: 'LINK', timer: context.self })),
    unlink: emit(({ context }) => forward(context.table, { type: 'UNLINK', timer: context.self })),
    tellArming: emit(({ context }) => reply(context.arming)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    initWhileSet: emit(violation('active-object', 'initialises the timer $name while it is set')),
    freedWhileSet: emit(
      violation(
        'active-object',
        'frees the timer $name while it is set (bug check 0xC7 TIMER_OR_DPC_INVALID)',
      ),
    ),
  },
}).createMachine({
  id: 'ktimer',
  context: { self: '', table: '', synchronization: false, arming: null },
  type: 'parallel',
  states: {
    arming: {
      initial: 'notSet',
      states: {
        notSet: {
          entry: 'forgetArming',
          on: {
            SET: { target: 'set', actions: ['arm', 'no'] },
            CANCEL: { actions: 'no' },
            INIT: { actions: 'init' },
            FREE: { actions: 'clear' },
          },
        },
        set: {
          entry: 'link',
          exit: 'unlink',
          on: {
            SET: { actions: ['arm', 'yes'] },
            CANCEL: { target: 'notSet', actions: 'yes' },
            EXPIRE: [{ guard: 'isPeriodic', actions: 'rearm' }, { target: 'notSet' }],
            'ARMING?': { actions: 'tellArming' },
            INIT: { actions: 'initWhileSet' },
            FREE: { actions: 'freedWhileSet' },
          },
        },
      },
    },
    signal: {
      initial: 'notSignalled',
      states: {
        notSignalled: {
          on: { EXPIRE: 'signalled', 'SIGNALLED?': { actions: 'no' }, 'STATE?': { actions: 'no' } },
        },
        signalled: {
          on: {
            SET: 'notSignalled',
            INIT: 'notSignalled',
            FREE: 'notSignalled',
            SATISFY: [
              { guard: 'isSynchronization', target: 'notSignalled' },
              { target: 'signalled' },
            ],
            'SIGNALLED?': { actions: 'yes' },
            'STATE?': { actions: 'yes' },
          },
        },
      },
    },
  },
});
