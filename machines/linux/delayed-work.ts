import { assertEvent, assign, emit, setup } from 'xstate';
import { forward, reply, type Emitted } from '../core/protocol.js';

/** Where the item is to go; a null CPU is whichever the timer fires on. */
export type Destination = { queue: string; cpu: number | null };

type Context = { work: string; destination: Destination | null };

type Event =
  { type: 'DELAY'; work: string; destination: Destination } | { type: 'EXPIRE' | 'CANCEL' };

/** What joins a timer to a work item. No flush of a queue sees an item while it is `waiting`. */
export const delayedWorkMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  actions: {
    remember: assign(({ event }) => {
      assertEvent(event, 'DELAY');
      return { work: event.work, destination: event.destination };
    }),
    forget: assign({ work: '', destination: null }),
    holdWork: emit(({ context }) => forward(context.work, { type: 'DELAY' })),
    releaseWork: emit(({ context }) => forward(context.work, { type: 'UNDELAY' })),
    tellDestination: emit(({ context }) => reply(context.destination)),
  },
}).createMachine({
  id: 'delayed_work',
  context: { work: '', destination: null },
  initial: 'idle',
  states: {
    idle: {
      entry: 'forget',
      on: { DELAY: { target: 'waiting', actions: ['remember', 'holdWork'] } },
    },
    waiting: {
      on: {
        EXPIRE: { target: 'idle', actions: ['releaseWork', 'tellDestination'] },
        CANCEL: { target: 'idle', actions: ['releaseWork', 'tellDestination'] },
      },
    },
  },
});
