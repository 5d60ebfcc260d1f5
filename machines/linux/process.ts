import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';

export type Missed = {
  /** Where a wake-up came during this system call, while the process was not asleep. */
  missed: string[];
  /** One of them came from the other process. */
  fromProcess: boolean;
};

type Context = Missed & {
  references: number;
  /** Once the task is unreferenced and dead: the threads whose RCU sections may still cover it. */
  readers: readonly string[];
};

type Event =
  | { type: 'UNSCRIPT' | 'AWAKEN' | 'RETURN' | 'KILL' | 'PROBE' | 'MISSED?' }
  | { type: 'MISS'; source: string; fromProcess: boolean }
  /** `met` says that a `wait_event` found its condition true. */
  | { type: 'REVIEW'; met: boolean }
  | { type: 'KEEP' | 'GET' | 'KEPT?' | 'EXITED?' | 'READERS?' }
  | { type: 'EXIT' | 'PUT'; readers: readonly string[] }
  | { type: 'FOUND'; reader: string };

const withItem = (items: readonly string[], item: string): string[] =>
  [...new Set([...items, item])].sort();

/**
 * A user process. `wait` tells a wait for an event that never comes, which a signal may end, from a
 * lost wake-up, which it must not hide. `task` is the life of the `task_struct`.
 */
export const processMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    conditionMet: ({ event }) => event.type === 'REVIEW' && event.met,
    unreferenced: ({ context }) => context.references === 0,
  },
  actions: {
    miss: assign(({ context, event }) => {
      assertEvent(event, 'MISS');
      return {
        missed: withItem(context.missed, event.source),
        fromProcess: context.fromProcess || event.fromProcess,
      };
    }),
    forget: assign({ missed: [], fromProcess: false }),
    get: assign(({ context }) => ({ references: context.references + 1 })),
    put: assign(({ context }) => ({ references: context.references - 1 })),
    startGracePeriod: assign(({ context, event }) => {
      assertEvent(event, ['EXIT', 'PUT']);
      return { readers: context.references === 0 ? event.readers : [] };
    }),
    addReader: assign(({ context, event }) => {
      assertEvent(event, 'FOUND');
      return { readers: withItem(context.readers, event.reader) };
    }),
    tellMissed: emit(({ context: { missed, fromProcess } }) => reply({ missed, fromProcess })),
    tellReaders: emit(({ context }) => reply(context.readers)),
    tellReferences: emit(({ context }) => reply(context.references)),
    nothing: emit(reply(null)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    lostWakeUp: emit(
      violation(
        'deadlock',
        'has lost a wake-up: it would sleep in schedule() for ever, although its call can go on',
      ),
    ),
    putTooMany: emit(misuse('drops a reference to the task $name that it never took')),
  },
}).createMachine({
  id: 'process',
  context: { missed: [], fromProcess: false, references: 0, readers: [] },
  type: 'parallel',
  states: {
    wait: {
      initial: 'scripted',
      on: {
        MISS: { actions: 'no' },
        AWAKEN: { actions: 'no' },
        RETURN: { actions: 'no' },
        PROBE: { actions: 'no' },
        REVIEW: { actions: 'no' },
        KILL: '.killed',
        'MISSED?': { actions: 'tellMissed' },
      },
      states: {
        scripted: {
          description: 'its calls were given, so each of its waits must end',
          on: { UNSCRIPT: 'calling', 'MISSED?': { actions: 'nothing' } },
        },
        calling: {
          exit: 'forget',
          on: {
            MISS: { actions: 'miss' },
            AWAKEN: { actions: 'forget' },
            RETURN: { actions: 'forget' },
            PROBE: { target: 'probed', actions: 'yes' },
          },
        },
        probed: {
          description: 'woken for no reason: if its event has not come, it sleeps again',
          on: {
            AWAKEN: 'calling',
            REVIEW: { target: 'calling', actions: 'no' },
            RETURN: { target: 'calling', actions: 'lostWakeUp' },
          },
        },
        killed: {
          on: {
            RETURN: 'calling',
            REVIEW: [
              { guard: 'conditionMet', target: 'calling', actions: 'yes' },
              { target: 'calling', actions: 'no' },
            ],
          },
        },
      },
    },
    task: {
      initial: 'unknown',
      on: {
        KEEP: { actions: 'no' },
        FOUND: { actions: 'no' },
        GET: { actions: ['get', 'tellReferences'] },
        PUT: [
          { guard: 'unreferenced', actions: 'putTooMany' },
          { actions: ['put', 'tellReferences'] },
        ],
        'KEPT?': { actions: 'no' },
        'EXITED?': { actions: 'no' },
        'READERS?': { actions: 'nothing' },
      },
      states: {
        unknown: { description: 'the driver has no pointer to it', on: { KEEP: 'kept' } },
        kept: {
          on: {
            EXIT: { target: 'exited', actions: 'startGracePeriod' },
            'KEPT?': { actions: 'yes' },
          },
        },
        exited: {
          on: {
            FOUND: { actions: 'addReader' },
            PUT: [
              { guard: 'unreferenced', actions: 'putTooMany' },
              { actions: ['put', 'startGracePeriod', 'tellReferences'] },
            ],
            'EXITED?': { actions: 'yes' },
            'READERS?': [{ guard: 'unreferenced', actions: 'tellReaders' }, { actions: 'nothing' }],
          },
        },
      },
    },
  },
});
