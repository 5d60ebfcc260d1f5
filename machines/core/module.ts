import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, without, type Emitted } from './protocol.js';

type Context = {
  /** The devices that a process could open. */
  devices: string[];
  /** Open files. They hold off the exit function. */
  opens: number;
  /** References to the code. They hold off only its unmapping. */
  pins: number;
};

type Event =
  | { type: 'LOADED' | 'FAILED' | 'UNLOAD' | 'UNMAP' | 'CLOSE' | 'PIN' | 'UNPIN' }
  | { type: 'GONE?' | 'UNPINNED?' }
  | { type: 'REGISTER' | 'UNREGISTER'; device: string }
  /** A null device is any that exists once the load is over. */
  | { type: 'OPEN'; device: string | null };

/** A Linux module or a Windows driver image. Nothing here stops its timers, work or threads. */
export const moduleMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isRegistered: ({ context, event }) =>
      event.type === 'OPEN' && context.devices.includes(event.device!),
    anyDevice: ({ event }) => event.type === 'OPEN' && event.device === null,
    isClosed: ({ context }) => context.opens === 0,
    isUnpinned: ({ context }) => context.pins === 0,
  },
  actions: {
    register: assign(({ context, event }) => {
      assertEvent(event, 'REGISTER');
      return { devices: [...context.devices, event.device].sort() };
    }),
    unregister: assign(({ context, event }) => {
      assertEvent(event, 'UNREGISTER');
      return { devices: without(context.devices, event.device) };
    }),
    open: assign(({ context }) => ({ opens: context.opens + 1 })),
    close: assign(({ context }) => ({ opens: context.opens - 1 })),
    pin: assign(({ context }) => ({ pins: context.pins + 1 })),
    unpin: assign(({ context }) => ({ pins: context.pins - 1 })),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'module',
  context: { devices: [], opens: 0, pins: 0 },
  initial: 'coming',
  on: {
    REGISTER: { actions: 'register' },
    UNREGISTER: { actions: 'unregister' },
    CLOSE: { actions: 'close' },
    PIN: { actions: 'pin' },
    UNPIN: { actions: 'unpin' },
    'GONE?': { actions: 'no' },
    'UNPINNED?': { guard: 'isUnpinned', actions: 'yes' },
  },
  states: {
    coming: {
      on: {
        LOADED: 'live',
        FAILED: 'going',
        OPEN: { guard: 'isRegistered', actions: ['open', 'yes'] },
      },
    },
    live: {
      on: {
        OPEN: [
          { guard: 'isRegistered', actions: ['open', 'yes'] },
          { guard: 'anyDevice', actions: ['open', 'yes'] },
          { actions: 'no' },
        ],
        UNLOAD: { guard: 'isClosed', target: 'going' },
      },
    },
    going: { on: { OPEN: { actions: 'no' }, UNMAP: { guard: 'isUnpinned', target: 'gone' } } },
    gone: { on: { OPEN: { actions: 'no' }, 'GONE?': { actions: 'yes' } } },
  },
});
