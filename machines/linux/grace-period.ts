import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, without, type Emitted } from '../core/protocol.js';

type Context = {
  /** The readers that began before it and have not left. */
  holders: string[];
  /** The CPUs that have not been quiescent since it began. */
  cpus: number[];
};

type Event =
  | ({ type: 'START' } & Context)
  | { type: 'READER_QS'; thread: string }
  | { type: 'CPU_QS'; cpu: number }
  | { type: 'COMPLETED?' };

/**
 * The grace period of one `synchronize_rcu` or one callback. It starts at the call and waits for no
 * later reader, which is the least that the kernel promises. QS is a quiescent state.
 */
export const gracePeriodMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    allQuiescent: ({ context }) => context.holders.length + context.cpus.length === 0,
  },
  actions: {
    start: assign(({ event }) => {
      assertEvent(event, 'START');
      return { holders: event.holders, cpus: event.cpus };
    }),
    dropReader: assign(({ context, event }) => {
      assertEvent(event, 'READER_QS');
      return { holders: without(context.holders, event.thread) };
    }),
    dropCpu: assign(({ context, event }) => {
      assertEvent(event, 'CPU_QS');
      return { cpus: without(context.cpus, event.cpu) };
    }),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'grace_period',
  context: { holders: [], cpus: [] },
  initial: 'idle',
  states: {
    idle: {
      on: { START: { target: 'inProgress', actions: 'start' }, 'COMPLETED?': { actions: 'yes' } },
    },
    inProgress: {
      always: { guard: 'allQuiescent', target: 'idle' },
      on: {
        READER_QS: { actions: 'dropReader' },
        CPU_QS: { actions: 'dropCpu' },
        'COMPLETED?': { actions: 'no' },
      },
    },
  },
});
