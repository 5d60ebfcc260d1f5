import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted } from '../core/protocol.js';
import type { Callback } from './dpc.js';
import type { WaitEvent } from './header.js';

type Context = {
  thread: string | null;
  start: Callback | null;
  handleOpen: boolean;
  /** The driver's references, besides the handle. */
  references: number;
};

type Event =
  | WaitEvent
  | { type: 'CREATE'; thread: string; start: Callback }
  | { type: 'START' | 'TERMINATE' | 'REFERENCE' | 'DEREFERENCE' | 'CLOSE' | 'DELETED?' };

/** A thread object. It is signalled once the thread has left the driver's code for good. */
export const systemThreadMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isReferenced: ({ context }) => context.references > 0,
    isForgotten: ({ context }) => !context.handleOpen && context.references === 0,
  },
  actions: {
    create: assign(({ event }) => {
      assertEvent(event, 'CREATE');
      return { thread: event.thread, start: event.start, handleOpen: true };
    }),
    forgetStart: assign({ start: null }),
    forgetThread: assign({ thread: null }),
    close: assign({ handleOpen: false }),
    reference: assign(({ context }) => ({ references: context.references + 1 })),
    dereference: assign(({ context }) => ({ references: context.references - 1 })),
    tellStart: emit(({ context }) => reply(context.start)),
    tellReferences: emit(({ context }) => reply(context.references)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    noReference: emit(
      misuse(
        'drops a reference on $name that it does not hold (bug check 0x18 REFERENCE_BY_POINTER)',
      ),
    ),
  },
}).createMachine({
  id: 'system_thread',
  context: { thread: null, start: null, handleOpen: false, references: 0 },
  initial: 'absent',
  on: {
    CLOSE: { actions: 'close' },
    REFERENCE: { actions: 'reference' },
    DEREFERENCE: [
      { guard: 'isReferenced', actions: ['dereference', 'tellReferences'] },
      { actions: ['tellReferences', 'noReference'] },
    ],
    'SIGNALLED?': { actions: 'no' },
    'DELETED?': { actions: 'no' },
  },
  states: {
    absent: { on: { CREATE: { target: 'ready', actions: 'create' } } },
    ready: { on: { START: { target: 'running', actions: ['tellStart', 'forgetStart'] } } },
    running: { on: { TERMINATE: { target: 'terminated', actions: 'forgetThread' } } },
    terminated: {
      on: {
        SATISFY: 'terminated',
        'SIGNALLED?': { actions: 'yes' },
        'DELETED?': { guard: 'isForgotten', actions: 'yes' },
      },
    },
  },
});
