import { assertEvent, assign, emit, setup } from 'xstate';
import { forward, reply, type Emitted } from '../core/protocol.js';

export type Job = { pool: string; index: number; queue: string; work: string };

type Event = { type: 'START'; job: Job } | { type: 'SLEEP' | 'WAKE' | 'HOG' | 'FINISH' | 'JOB?' };

/** A workqueue thread. It tells its pool whenever it stops or starts keeping the CPU busy. */
export const workerMachine = setup({
  types: {} as { context: { job: Job | null }; events: Event; emitted: Emitted },
  actions: {
    take: assign(({ event }) => {
      assertEvent(event, 'START');
      return { job: event.job };
    }),
    drop: assign({ job: null }),
    standAside: emit(({ context: { job } }) =>
      forward(job!.pool, { type: 'COUNT', index: job!.index, counts: false }),
    ),
    countAgain: emit(({ context: { job } }) =>
      forward(job!.pool, { type: 'COUNT', index: job!.index, counts: true }),
    ),
    tellJob: emit(({ context }) => reply(context.job)),
    done: emit(reply(undefined)),
  },
}).createMachine({
  id: 'worker',
  context: { job: null },
  initial: 'idle',
  on: { 'JOB?': { actions: 'tellJob' } },
  states: {
    idle: { entry: 'drop', on: { START: { target: 'running', actions: 'take' } } },
    running: {
      on: {
        SLEEP: { target: 'sleeping', actions: 'standAside' },
        HOG: { target: 'cpuIntensive', actions: 'standAside' },
        FINISH: 'idle',
      },
    },
    sleeping: { on: { WAKE: { target: 'running', actions: 'countAgain' } } },
    cpuIntensive: {
      on: {
        SLEEP: { actions: 'done' },
        WAKE: { actions: 'done' },
        HOG: { actions: 'done' },
        FINISH: 'idle',
      },
    },
  },
});
