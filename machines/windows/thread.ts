import { assertEvent, assign, emit, setup } from 'xstate';
import { forward, misuse, reply, without, type Emitted } from '../core/protocol.js';
import { PASSIVE_LEVEL } from './irql.js';

export type Placement = {
  /** The processor that the thread holds by having raised the IRQL. */
  cpu: number | null;
  /** Its IRQL while it holds none. */
  irql: number;
};

/** The objects are given by their headers. */
export type Wait = { headers: string[]; all: boolean };

type Context = Placement & {
  wait: Wait | null;
  /** The index of the object that ended the wait. */
  status: number | null;
  mutexes: string[];
};

type Event =
  | { type: 'HOLD'; cpu: number }
  | { type: 'RELEASE'; irql: number }
  | { type: 'WAIT'; wait: Wait }
  | { type: 'UNWAIT'; status: number }
  | { type: 'OWN' | 'DISOWN'; mutex: string }
  | { type: 'RESUME' | 'TIME_OUT' | 'LEAVE' | 'WHERE?' | 'WAIT?' | 'MUTEXES?' };

export const toThreadOf = (thread: string, event: Event): Emitted =>
  forward(`thread:${thread}`, event);

/** Any thread, as the dispatcher sees it. */
export const threadMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: { ownsMutex: ({ context }) => context.mutexes.length > 0 },
  actions: {
    hold: assign(({ event }) => {
      assertEvent(event, 'HOLD');
      return { cpu: event.cpu, irql: PASSIVE_LEVEL };
    }),
    release: assign(({ event }) => {
      assertEvent(event, 'RELEASE');
      return { cpu: null, irql: event.irql };
    }),
    beginWait: assign(({ event }) => {
      assertEvent(event, 'WAIT');
      return { wait: event.wait };
    }),
    endWait: assign({ wait: null }),
    keepStatus: assign(({ event }) => {
      assertEvent(event, 'UNWAIT');
      return { status: event.status };
    }),
    forgetStatus: assign({ status: null }),
    own: assign(({ context, event }) => {
      assertEvent(event, 'OWN');
      return { mutexes: [...context.mutexes, event.mutex].sort() };
    }),
    disown: assign(({ context, event }) => {
      assertEvent(event, 'DISOWN');
      return { mutexes: without(context.mutexes, event.mutex) };
    }),
    tellPlacement: emit(({ context: { cpu, irql } }) => reply({ cpu, irql })),
    tellWait: emit(({ context }) => reply(context.wait)),
    tellMutexes: emit(({ context }) => reply(context.mutexes)),
    tellStatus: emit(({ context }) => reply(context.status)),
    endsWithMutex: emit(({ context }) =>
      misuse(
        `ends while it owns the mutex ${context.mutexes[0]} (bug check 0x4000008A THREAD_TERMINATE_HELD_MUTEX)`,
      ),
    ),
  },
}).createMachine({
  id: 'thread',
  context: { cpu: null, irql: PASSIVE_LEVEL, wait: null, status: null, mutexes: [] },
  initial: 'running',
  on: {
    HOLD: { actions: 'hold' },
    RELEASE: { actions: 'release' },
    OWN: { actions: 'own' },
    DISOWN: { actions: 'disown' },
    'WHERE?': { actions: 'tellPlacement' },
    'MUTEXES?': { actions: 'tellMutexes' },
    'WAIT?': { actions: 'tellWait' },
  },
  states: {
    running: {
      description: 'on a processor, or pre-empted',
      entry: 'forgetStatus',
      on: {
        WAIT: { target: 'waiting', actions: 'beginWait' },
        LEAVE: [{ guard: 'ownsMutex', actions: 'endsWithMutex' }, { target: 'running' }],
      },
    },
    waiting: {
      exit: 'endWait',
      on: {
        UNWAIT: { target: 'ready', actions: 'keepStatus' },
        TIME_OUT: 'running',
        RESUME: { actions: 'tellStatus' },
      },
    },
    ready: {
      description: 'its wait is satisfied, and nothing can take that back',
      on: { RESUME: { target: 'running', actions: 'tellStatus' } },
    },
  },
});
