import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted } from '../core/protocol.js';

type Context = {
  references: number;
  /** The addresses of the object and of its extension. */
  blocks: number[];
};

type Event = { type: 'ATTACH'; block: number } | { type: 'REFERENCE' | 'DEREFERENCE' | 'DELETE' };

/** A device object. Deleting or dereferencing it replies with the memory that is now to be freed. */
export const deviceMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    unreferenced: ({ context }) => context.references === 0,
    lastReference: ({ context }) => context.references === 1,
  },
  actions: {
    attach: assign(({ context, event }) => {
      assertEvent(event, 'ATTACH');
      return { blocks: [...context.blocks, event.block] };
    }),
    reference: assign(({ context }) => ({ references: context.references + 1 })),
    dereference: assign(({ context }) => ({ references: context.references - 1 })),
    forget: assign({ references: 0, blocks: [] }),
    freeAll: emit(({ context }) => reply(context.blocks)),
    freeNothing: emit(reply([])),
    deletedTwice: emit(misuse('deletes the device $name twice')),
  },
}).createMachine({
  id: 'device',
  context: { references: 0, blocks: [] },
  initial: 'absent',
  states: {
    absent: { entry: 'forget', on: { ATTACH: { target: 'created', actions: 'attach' } } },
    created: {
      on: {
        ATTACH: { actions: 'attach' },
        REFERENCE: { actions: 'reference' },
        DEREFERENCE: { actions: ['dereference', 'freeNothing'] },
        DELETE: [
          { guard: 'unreferenced', target: 'absent', actions: 'freeAll' },
          { target: 'deletePending', actions: 'freeNothing' },
        ],
      },
    },
    deletePending: {
      description: 'a work item keeps the object and its extension',
      on: {
        REFERENCE: { actions: 'reference' },
        DEREFERENCE: [
          { guard: 'lastReference', target: 'absent', actions: 'freeAll' },
          { actions: ['dereference', 'freeNothing'] },
        ],
        DELETE: { actions: ['freeNothing', 'deletedTwice'] },
      },
    },
  },
});
