import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, type Emitted } from '../core/protocol.js';
import type { Callback } from './dpc.js';

/** `device` is the address of the device object that the job holds a reference on, or 0. */
export type Job = Callback & { item: string; device: number };

type Event = { type: 'OFFER'; job: Job } | { type: 'START' | 'FINISH' };

/** A system worker thread. There is always one to spare, so items keep no order on any queue. */
export const workerMachine = setup({
  types: {} as { context: { job: Job | null }; events: Event; emitted: Emitted },
  actions: {
    accept: assign(({ event }) => {
      assertEvent(event, 'OFFER');
      return { job: event.job };
    }),
    forget: assign({ job: null }),
    tellJob: emit(({ context }) => reply(context.job)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'system_worker',
  context: { job: null },
  initial: 'waiting',
  on: { OFFER: { actions: 'no' } },
  states: {
    waiting: { entry: 'forget', on: { OFFER: { target: 'woken', actions: ['accept', 'yes'] } } },
    woken: {
      description: 'its item stays in the queue until it gets a processor',
      on: { START: { target: 'running', actions: 'tellJob' } },
    },
    running: { on: { FINISH: 'waiting' } },
  },
});
