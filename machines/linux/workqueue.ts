import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted } from '../core/protocol.js';

export type Attributes = {
  type: 'percpu' | 'unbound' | 'bh';
  maxActive: number;
  /** Items held back by `maxActive` are let in first come, first served. */
  ordered: boolean;
  highpri: boolean;
  cpuIntensive: boolean;
  /** It has a rescuer. The `create_` calls give one too, but their items may flush any queue. */
  reclaim?: 'WQ_MEM_RECLAIM' | 'legacy';
};

type Context = { attributes: Attributes | null; drainers: number };

type Event =
  | { type: 'CREATE'; attributes: Attributes }
  /** `chained` means that one of the queue's own handlers is queueing. */
  | { type: 'ADMIT'; chained: boolean }
  | { type: 'DRAIN' | 'DRAINED' | 'DESTROY' | 'ATTRIBUTES?' };

/** A workqueue. Its items wait and run in worker pools. */
export const workqueueMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isChained: ({ event }) => event.type === 'ADMIT' && event.chained,
    lastDrainer: ({ context }) => context.drainers === 1,
  },
  actions: {
    create: assign(({ event }) => {
      assertEvent(event, 'CREATE');
      return { attributes: event.attributes };
    }),
    addDrainer: assign(({ context }) => ({ drainers: context.drainers + 1 })),
    dropDrainer: assign(({ context }) => ({ drainers: context.drainers - 1 })),
    tellAttributes: emit(({ context }) => reply(context.attributes)),
    admit: emit(reply(true)),
    drop: emit(misuse('queues work on $name while it is being drained, and the item is lost')),
  },
}).createMachine({
  id: 'workqueue',
  context: { attributes: null, drainers: 0 },
  initial: 'open',
  on: { 'ATTRIBUTES?': { actions: 'tellAttributes' } },
  states: {
    open: {
      on: {
        CREATE: { actions: 'create' },
        ADMIT: { actions: 'admit' },
        DRAIN: { target: 'draining', actions: 'addDrainer' },
        DESTROY: 'destroyed',
      },
    },
    draining: {
      on: {
        ADMIT: [{ guard: 'isChained', actions: 'admit' }, { actions: 'drop' }],
        DRAIN: { actions: 'addDrainer' },
        DRAINED: [
          { guard: 'lastDrainer', target: 'open', actions: 'dropDrainer' },
          { actions: 'dropDrainer' },
        ],
        DESTROY: 'destroyed',
      },
    },
    destroyed: {},
  },
});
