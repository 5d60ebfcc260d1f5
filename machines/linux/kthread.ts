import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted, type Value } from '../core/protocol.js';
import type { Callback } from './tasklet.js';

type Context = {
  callback: Callback | null;
  stop: boolean;
  /** References to the task, besides the thread's own. */
  references: number;
  result: Value;
  holders: string[];
};

type Event =
  | { type: 'CREATE'; callback: Callback; thread: string }
  | { type: 'EXIT'; result: Value }
  | { type: 'START' | 'STOP' | 'GET' | 'PUT' | 'SHOULD_STOP?' | 'EXITED?' | 'RESULT?' };

/** A kernel thread and the life of its task. `EXIT` and `PUT` reply whether the task is freed. */
export const kthreadMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    shouldStop: ({ context }) => context.stop,
    unreferenced: ({ context }) => context.references === 0,
    lastReference: ({ context }) => context.references === 1,
  },
  actions: {
    create: assign(({ event }) => {
      assertEvent(event, 'CREATE');
      return { callback: event.callback, holders: [event.thread] };
    }),
    recordResult: assign(({ event }) => {
      assertEvent(event, 'EXIT');
      return { result: event.result, callback: null, holders: [] };
    }),
    forget: assign({ stop: false, references: 0, result: null, callback: null, holders: [] }),
    setStop: assign({ stop: true }),
    get: assign(({ context }) => ({ references: context.references + 1 })),
    put: assign(({ context }) => ({ references: context.references - 1 })),
    tellCallback: emit(({ context }) => reply(context.callback)),
    tellStop: emit(({ context }) => reply(context.stop)),
    tellResult: emit(({ context }) => reply(context.result)),
    skipFunction: emit(reply(null)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    putTooMany: emit(misuse('drops a reference to the task $name that it never took')),
  },
}).createMachine({
  id: 'kthread',
  context: { callback: null, stop: false, references: 0, result: null, holders: [] },
  initial: 'created',
  on: {
    STOP: { actions: 'setStop' },
    GET: { actions: 'get' },
    PUT: [{ guard: 'unreferenced', actions: 'putTooMany' }, { actions: ['put', 'no'] }],
    'SHOULD_STOP?': { actions: 'tellStop' },
    'EXITED?': { actions: 'no' },
  },
  states: {
    created: {
      on: {
        CREATE: { actions: 'create' },
        START: [
          { guard: 'shouldStop', target: 'running', actions: 'skipFunction' },
          { target: 'running', actions: 'tellCallback' },
        ],
      },
    },
    running: {
      on: {
        EXIT: [
          { guard: 'unreferenced', target: 'freed', actions: 'yes' },
          { target: 'exited', actions: ['recordResult', 'no'] },
        ],
      },
    },
    exited: {
      on: {
        PUT: { guard: 'lastReference', target: 'freed', actions: 'yes' },
        'EXITED?': { actions: 'yes' },
        'RESULT?': { actions: 'tellResult' },
      },
    },
    freed: { entry: 'forget' },
  },
});
