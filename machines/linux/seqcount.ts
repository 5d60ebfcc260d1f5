import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';

type Context = {
  sequence: number;
  /** Its writers hold a mutex, so a write section disables pre-emption for them. */
  preemptible: boolean;
  /** The writer. */
  holders: string[];
};

type Event =
  | { type: 'INIT'; preemptible: boolean }
  | { type: 'WRITE_BEGIN'; thread: string }
  | { type: 'WRITE_END' | 'FREE' | 'EVEN?' | 'SEQUENCE?' | 'PREEMPTIBLE?' };

/** A sequence count: odd while a writer is at work. Readers change nothing, and only compare it. */
export const seqcountMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  actions: {
    reset: assign(({ event }) => ({
      sequence: 0,
      preemptible: event.type === 'INIT' && event.preemptible,
    })),
    increment: assign(({ context }) => ({ sequence: context.sequence + 1 })),
    setWriter: assign(({ event }) => {
      assertEvent(event, 'WRITE_BEGIN');
      return { holders: [event.thread] };
    }),
    clearWriter: assign({ holders: [] }),
    tellSequence: emit(({ context }) => reply(context.sequence)),
    tellPreemptible: emit(({ context }) => reply(context.preemptible)),
    secondWriter: emit(misuse('begins to write under $name while another writer is at work')),
    notWriting: emit(misuse('ends a write under $name that has not begun')),
    stillWriting: emit(violation('active-object', 'frees or initialises $name during a write')),
  },
}).createMachine({
  id: 'seqcount',
  context: { sequence: 0, preemptible: false, holders: [] },
  initial: 'even',
  on: {
    'SEQUENCE?': { actions: 'tellSequence' },
    'PREEMPTIBLE?': { actions: 'tellPreemptible' },
  },
  states: {
    even: {
      on: {
        WRITE_BEGIN: { target: 'odd', actions: ['increment', 'setWriter'] },
        WRITE_END: { actions: 'notWriting' },
        'EVEN?': { actions: 'tellSequence' },
        INIT: { actions: 'reset' },
        FREE: { actions: 'reset' },
      },
    },
    odd: {
      on: {
        WRITE_BEGIN: { actions: 'secondWriter' },
        WRITE_END: { target: 'even', actions: ['increment', 'clearWriter'] },
        INIT: { actions: 'stillWriting' },
        FREE: { actions: 'stillWriting' },
      },
    },
  },
});
