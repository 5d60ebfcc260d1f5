import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, without, type Emitted, type Value } from '../core/protocol.js';

export type Connection = {
  routine: string;
  context: Value;
  /** The address of the interrupt spin lock. */
  lock: number;
  irql: number;
  synchronizeIrql: number;
};

type Context = {
  connection: Connection | null;
  /** The deliveries in progress. All but one of them spin for the lock. */
  holders: string[];
};

type Event =
  | { type: 'CONNECT'; connection: Connection }
  | { type: 'DELIVER' | 'SERVICED'; thread: string }
  | { type: 'DISCONNECT' | 'DELETE' | 'CONNECTION?' };

/** A KINTERRUPT. Disconnecting it waits for its ISR, but not for any DPC that the ISR queued. */
export const interruptMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: { notInService: ({ context }) => context.holders.length === 0 },
  actions: {
    connect: assign(({ event }) => {
      assertEvent(event, 'CONNECT');
      return { connection: event.connection };
    }),
    forget: assign({ connection: null }),
    enter: assign(({ context, event }) => {
      assertEvent(event, 'DELIVER');
      return { holders: [...context.holders, event.thread].sort() };
    }),
    leave: assign(({ context, event }) => {
      assertEvent(event, 'SERVICED');
      return { holders: without(context.holders, event.thread) };
    }),
    tellConnection: emit(({ context }) => reply(context.connection)),
  },
}).createMachine({
  id: 'interrupt',
  context: { connection: null, holders: [] },
  initial: 'disconnected',
  on: {
    SERVICED: { actions: 'leave' },
    DISCONNECT: '.disconnecting',
    DELETE: { guard: 'notInService', target: '.disconnected' },
    'CONNECTION?': { actions: 'tellConnection' },
  },
  states: {
    disconnected: { entry: 'forget', on: { CONNECT: { target: 'connected', actions: 'connect' } } },
    connected: {
      on: {
        DELIVER: { actions: ['enter', 'tellConnection'] },
      },
    },
    disconnecting: { description: 'no new interrupt is delivered, but the ISR may still run' },
  },
});
