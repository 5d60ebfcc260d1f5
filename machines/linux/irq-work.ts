import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, without, type Emitted } from '../core/protocol.js';

type Context = {
  handler: string | null;
  /** The CPU on whose list it is pending; null while it could be any. */
  cpu: number | null;
  /** The threads that run the handler. There are two if it was queued on another CPU meanwhile. */
  holders: string[];
};

type Event =
  | { type: 'INIT'; handler: string }
  | { type: 'QUEUE'; cpu: number | null; handler: string | null }
  | { type: 'START'; thread: string; cpu: number }
  | { type: 'FINISH'; thread: string }
  | { type: 'FREE' | 'PENDING?' | 'BUSY?' | 'RUNNING?' };

/** An `irq_work`. Queueing sets PENDING and BUSY; the start of a run clears the first, its end the second. */
export const irqWorkMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    onThisCpu: ({ context, event }) =>
      event.type === 'START' && (context.cpu ?? event.cpu) === event.cpu,
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { handler: event.handler, holders: [] };
    }),
    clear: assign({ handler: null, holders: [] }),
    link: assign(({ context, event }) => {
      assertEvent(event, 'QUEUE');
      return { cpu: event.cpu, handler: event.handler ?? context.handler };
    }),
    start: assign(({ context, event }) => {
      assertEvent(event, 'START');
      return { cpu: null, holders: [...context.holders, event.thread].sort() };
    }),
    finish: assign(({ context, event }) => {
      assertEvent(event, 'FINISH');
      return { holders: without(context.holders, event.thread) };
    }),
    tellHandler: emit(({ context }) => reply(context.handler)),
    tellRunning: emit(({ context }) => reply(context.holders.length > 0)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    initWhilePending: emit(
      violation('active-object', 'initialises the irq_work $name while it is pending'),
    ),
    freedWhilePending: emit(
      violation('active-object', 'frees the irq_work $name while it is pending'),
    ),
  },
}).createMachine({
  id: 'irq_work',
  context: { handler: null, cpu: null, holders: [] },
  initial: 'free',
  on: {
    'PENDING?': { actions: 'no' },
    'BUSY?': { actions: 'yes' },
    'RUNNING?': { actions: 'tellRunning' },
    FINISH: { actions: 'finish' },
  },
  states: {
    free: {
      on: {
        QUEUE: { target: 'claimed', actions: ['link', 'yes'] },
        'BUSY?': { actions: 'no' },
        INIT: { actions: 'init' },
        FREE: { actions: 'clear' },
      },
    },
    claimed: {
      description: 'PENDING and BUSY',
      on: {
        QUEUE: { actions: 'no' },
        START: { guard: 'onThisCpu', target: 'busy', actions: ['start', 'tellHandler'] },
        'PENDING?': { actions: 'yes' },
        INIT: { actions: 'initWhilePending' },
        FREE: { actions: 'freedWhilePending' },
      },
    },
    busy: {
      on: {
        QUEUE: { target: 'claimed', actions: ['link', 'yes'] },
        FINISH: { target: 'free', actions: 'finish' },
        INIT: { target: 'free', actions: 'init' },
        FREE: { target: 'free', actions: 'clear' },
      },
    },
  },
});
