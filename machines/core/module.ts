import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, without, type Emitted } from './protocol.js';

type Context = {
  /** The devices that a process could open. */
  devices: string[];
  /** Open files. They hold off the exit function. */
  opens: number;
  /** References to the code. They hold off only its unmapping. */
  pins: number;
};

export type ModuleState = 'coming' | 'live' | 'going' | 'gone';

type Event =
  | { type: 'LOADED' | 'FAILED' | 'UNLOAD' | 'UNMAP' | 'CLOSE' | 'PIN' | 'UNPIN' }
  /** Takes a reference that `CLOSE` gives back, unless the module is on its way out. */
  | { type: 'GET' }
  | { type: 'GONE?' | 'UNPINNED?' | 'STATE?' }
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
    tell: emit((_, state: ModuleState) => ({ type: 'reply' as const, value: state })),
    notHeld: emit(misuse('gives back a reference to the module that nobody holds')),
  },
}).createMachine({
  id: 'module',
  context: { devices: [], opens: 0, pins: 0 },
  initial: 'coming',
  on: {
    REGISTER: { actions: 'register' },
    UNREGISTER: { actions: 'unregister' },
    GET: { actions: 'no' },
    CLOSE: [{ guard: 'isClosed', actions: 'notHeld' }, { actions: 'close' }],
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
        GET: { actions: ['open', 'yes'] },
        'STATE?': { actions: { type: 'tell', params: 'coming' } },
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
        GET: { actions: ['open', 'yes'] },
        'STATE?': { actions: { type: 'tell', params: 'live' } },
        UNLOAD: { guard: 'isClosed', target: 'going' },
      },
    },
    going: {
      on: {
        'STATE?': { actions: { type: 'tell', params: 'going' } },
        OPEN: { actions: 'no' },
        UNMAP: { guard: 'isUnpinned', target: 'gone' },
      },
    },
    gone: {
      on: {
        'STATE?': { actions: { type: 'tell', params: 'gone' } },
        OPEN: { actions: 'no' },
        'GONE?': { actions: 'yes' },
      },
    },
  },
});
