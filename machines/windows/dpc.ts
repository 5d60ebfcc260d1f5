import { assertEvent, assign, emit, setup } from 'xstate';
import { forward, reply, violation, type Emitted, type Value } from '../core/protocol.js';

export type Importance = 'low' | 'medium' | 'mediumHigh' | 'high';

/** A routine of the driver's, and what it is to be called with. */
export type Callback = { routine: string; args: Value[] };

export type DpcSetup = { self: string; routine: string; context: Value };

type Context = {
  setup: DpcSetup | null;
  importance: Importance;
  target: number | null;
  /** While it is queued: on which processor, and with which two arguments. */
  cpu: number | null;
  args: Value[];
};

type Event =
  | { type: 'INIT'; setup: DpcSetup }
  | { type: 'IMPORTANCE'; importance: Importance }
  | { type: 'TARGET'; cpu: number }
  /** `cpu` is the caller's. The clock may put a timer's DPC `ahead` of the queue. */
  | { type: 'INSERT'; cpu: number; args: Value[]; ahead: boolean }
  | { type: 'REMOVE' | 'DEQUEUE' | 'FREE' | 'SETUP?' };

/** A KDPC. Running is no state of it: once dequeued it can be queued, and run, somewhere else. */
export const dpcMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  actions: {
    init: assign(({ event }) => ({
      setup: event.type === 'INIT' ? event.setup : null,
      importance: 'medium' as const,
      target: null,
    })),
    setImportance: assign(({ event }) => {
      assertEvent(event, 'IMPORTANCE');
      return { importance: event.importance };
    }),
    setTarget: assign(({ event }) => {
      assertEvent(event, 'TARGET');
      return { target: event.cpu };
    }),
    keepArguments: assign(({ context, event }) => {
      assertEvent(event, 'INSERT');
      return { cpu: context.target ?? event.cpu, args: event.args };
    }),
    forgetArguments: assign({ cpu: null, args: [] }),
    // Another processor takes its time to notice, whatever the importance.
    link: emit(({ context: { setup, cpu, importance }, event }) => {
      assertEvent(event, 'INSERT');
      return forward(`cpu:${cpu}`, {
        type: 'ENQUEUE',
        dpc: setup!.self,
        atHead: importance === 'high' || (event.ahead && cpu === event.cpu),
        request: importance !== 'low' && cpu === event.cpu,
      });
    }),
    unlink: emit(({ context }) =>
      forward(`cpu:${context.cpu}`, { type: 'UNLINK', dpc: context.setup!.self }),
    ),
    tellCall: emit(({ context: { setup, args } }) =>
      reply({ routine: setup!.routine, args: [setup!.context, ...args] }),
    ),
    tellSetup: emit(({ context: { setup, target } }) => reply({ ...setup, target })),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    initWhileQueued: emit(
      violation('active-object', 'initialises the DPC $name while it is queued'),
    ),
    freedWhileQueued: emit(
      violation(
        'active-object',
        'frees the DPC $name while it is queued (bug check 0xC7 TIMER_OR_DPC_INVALID)',
      ),
    ),
  },
}).createMachine({
  id: 'dpc',
  context: { setup: null, importance: 'medium', target: null, cpu: null, args: [] },
  initial: 'notQueued',
  on: {
    IMPORTANCE: { actions: 'setImportance' },
    TARGET: { actions: 'setTarget' },
    'SETUP?': { actions: 'tellSetup' },
  },
  states: {
    notQueued: {
      entry: 'forgetArguments',
      on: {
        INSERT: { target: 'queued', actions: ['keepArguments', 'link', 'yes'] },
        REMOVE: { actions: 'no' },
        INIT: { actions: 'init' },
        FREE: { actions: 'init' },
      },
    },
    queued: {
      on: {
        INSERT: { actions: 'no' },
        REMOVE: { target: 'notQueued', actions: ['unlink', 'yes'] },
        DEQUEUE: { target: 'notQueued', actions: 'tellCall' },
        INIT: { actions: 'initWhileQueued' },
        FREE: { actions: 'freedWhileQueued' },
      },
    },
  },
});
