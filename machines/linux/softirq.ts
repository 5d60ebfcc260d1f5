import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { forward, reply, type Emitted } from '../core/protocol.js';

type Event =
  | { type: 'RAISE'; vector: string; cpu: number; tasklet: string | null }
  | { type: 'START' | 'FINISH' };

/** One vector on one CPU. `HI` and `TASKLET` also hold that CPU's list of tasklets. */
export const softirqMachine = setup({
  types: {} as { context: { list: string[] }; events: Event; emitted: Emitted },
  actions: {
    append: assign(({ context, event }) => {
      assertEvent(event, 'RAISE');
      return { list: event.tasklet === null ? context.list : [...context.list, event.tasklet] };
    }),
    markOnCpu: emit(({ event }) => {
      assertEvent(event, 'RAISE');
      return forward(`cpu:${event.cpu}`, { type: 'RAISE', vector: event.vector });
    }),
    takeList: enqueueActions(({ context, enqueue }) => {
      enqueue.emit(reply(context.list));
      enqueue.assign({ list: [] });
    }),
  },
}).createMachine({
  id: 'softirq',
  context: { list: [] },
  initial: 'idle',
  states: {
    idle: {
      on: {
        RAISE: { target: 'pending', actions: ['append', 'markOnCpu'] },
        // A tick needs no raising here: it may have come at any time.
        START: { target: 'running', actions: 'takeList' },
      },
    },
    pending: {
      on: {
        RAISE: { actions: ['append', 'markOnCpu'] },
        START: { target: 'running', actions: 'takeList' },
      },
    },
    running: {
      on: { RAISE: { target: 'raisedAgain', actions: ['append', 'markOnCpu'] }, FINISH: 'idle' },
    },
    raisedAgain: { on: { RAISE: { actions: ['append', 'markOnCpu'] }, FINISH: 'pending' } },
  },
});
