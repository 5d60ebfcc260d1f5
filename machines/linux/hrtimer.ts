import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';

export type HrtimerSetup = {
  /** Null in C, where the callback is whatever the timer's `function` holds when it expires. */
  handler: string | null;
  soft: boolean;
  /** Its absolute times are on the wall clock. */
  realtime: boolean;
};

export type Expiry = {
  /** In nanoseconds since the load. */
  expires: number;
  /** The timer has fired for this expiry, so that time has certainly passed. */
  passed: boolean;
};

type Context = Expiry & {
  setup: HrtimerSetup | null;
  /** The CPU whose base has the timer, queued or running; null while it could be any. */
  base: number | null;
  /** The thread that runs the callback. */
  holders: string[];
};

type Event =
  | { type: 'INIT'; setup: HrtimerSetup; thread: string }
  | { type: 'START'; expires: number; base: number | null; soft: boolean }
  | { type: 'FORWARD' | 'SET_EXPIRES'; expires: number }
  | { type: 'EXPIRE'; thread: string; cpu: number }
  | { type: 'MAY_EXPIRE?'; cpu: number; soft: boolean }
  | { type: 'FINISH'; thread: string; restart: boolean }
  | { type: 'CANCEL' | 'FREE' | 'QUEUED?' | 'RUNNING?' | 'EXPIRY?' | 'SETUP?' };

const QUEUED = {
  'QUEUED?': { actions: 'yes' },
  FORWARD: { actions: 'forwardedWhileQueued' },
  SET_EXPIRES: { actions: 'changedWhileQueued' },
  INIT: { actions: 'initWhileQueued' },
  FREE: { actions: 'freedWhileQueued' },
} as const;

/**
 * A high-resolution timer. It is *active* in every state but `inactive`. While its callback runs it
 * stays on that CPU's base, so the callback never overlaps itself.
 */
export const hrtimerMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    otherMode: ({ context, event }) => event.type === 'START' && event.soft !== context.setup!.soft,
    onThisBase: ({ context: { base, setup, expires }, event }) =>
      event.type === 'MAY_EXPIRE?' &&
      (base ?? event.cpu) === event.cpu &&
      setup!.soft === event.soft &&
      expires < Infinity,
    byCallback: ({ context, event }) => 'thread' in event && context.holders.includes(event.thread),
    restarts: ({ context, event }) =>
      event.type === 'FINISH' && event.restart && context.holders.includes(event.thread),
    wantsRestart: ({ event }) => event.type === 'FINISH' && event.restart,
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { setup: event.setup, expires: 0, passed: true };
    }),
    clear: assign({ setup: null, expires: 0, passed: true }),
    setExpiry: assign(({ event }) => {
      assertEvent(event, ['START', 'FORWARD', 'SET_EXPIRES']);
      return { expires: event.expires, passed: false };
    }),
    switchBase: assign(({ event }) => {
      assertEvent(event, 'START');
      return { base: event.base };
    }),
    leaveBase: assign({ base: null, holders: [] }),
    setRunning: assign(({ event }) => {
      assertEvent(event, 'EXPIRE');
      return { base: event.cpu, holders: [event.thread], passed: true };
    }),
    clearRunning: assign({ holders: [] }),
    tellExpiry: emit(({ context: { expires, passed } }) => reply({ expires, passed })),
    tellSetup: emit(({ context }) => reply(context.setup)),
    tellStillDue: emit(({ context }) => reply(context.passed)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    wasQueued: emit(reply(1)),
    wasInactive: emit(reply(0)),
    stillRunning: emit(reply(-1)),
    wrongMode: emit(
      misuse('starts the hrtimer $name with a mode whose _SOFT differs from its initial one'),
    ),
    forwardedWhileQueued: emit(misuse('forwards the hrtimer $name while it is queued')),
    changedWhileQueued: emit(misuse('changes the expiry of the hrtimer $name while it is queued')),
    initWhileQueued: emit(
      violation('active-object', 'initialises the hrtimer $name while it is queued'),
    ),
    freedWhileQueued: emit(
      violation('active-object', 'frees the hrtimer $name while it is queued'),
    ),
    restartedAfterInit: emit(
      violation('active-object', 'restarts the hrtimer $name, which was initialised while it ran'),
    ),
  },
}).createMachine({
  id: 'hrtimer',
  context: { setup: null, expires: 0, passed: true, base: null, holders: [] },
  initial: 'inactive',
  on: {
    'QUEUED?': { actions: 'no' },
    'RUNNING?': { actions: 'no' },
    'EXPIRY?': { actions: 'tellExpiry' },
    'SETUP?': { actions: 'tellSetup' },
    FORWARD: { actions: 'setExpiry' },
    SET_EXPIRES: { actions: 'setExpiry' },
    // The end of a run that an initialisation or a free has made the timer forget.
    FINISH: [{ guard: 'wantsRestart', actions: 'restartedAfterInit' }, { actions: 'no' }],
  },
  states: {
    inactive: {
      entry: 'leaveBase',
      on: {
        START: [
          { guard: 'otherMode', actions: 'wrongMode' },
          { target: 'enqueued', actions: ['setExpiry', 'switchBase'] },
        ],
        CANCEL: { actions: 'wasInactive' },
        INIT: { actions: 'init' },
        FREE: { actions: 'clear' },
      },
    },
    enqueued: {
      on: {
        ...QUEUED,
        START: [
          { guard: 'otherMode', actions: 'wrongMode' },
          { actions: ['setExpiry', 'switchBase'] },
        ],
        CANCEL: { target: 'inactive', actions: 'wasQueued' },
        'MAY_EXPIRE?': { guard: 'onThisBase', actions: 'yes' },
        EXPIRE: { target: 'running', actions: 'setRunning' },
      },
    },
    running: {
      on: {
        START: [
          { guard: 'otherMode', actions: 'wrongMode' },
          { target: 'runningEnqueued', actions: 'setExpiry' },
        ],
        CANCEL: { actions: 'stillRunning' },
        'RUNNING?': { actions: 'yes' },
        FINISH: [
          { guard: 'restarts', target: 'enqueued', actions: ['clearRunning', 'tellStillDue'] },
          { guard: 'byCallback', target: 'inactive', actions: 'no' },
        ],
        INIT: [
          { guard: 'byCallback', actions: 'init' },
          { target: 'inactive', actions: 'init' },
        ],
        FREE: { target: 'inactive', actions: 'clear' },
      },
    },
    runningEnqueued: {
      description: 'started again while its callback runs',
      on: {
        ...QUEUED,
        START: [{ guard: 'otherMode', actions: 'wrongMode' }, { actions: 'setExpiry' }],
        CANCEL: { actions: 'stillRunning' },
        'RUNNING?': { actions: 'yes' },
        FINISH: { guard: 'byCallback', target: 'enqueued', actions: ['clearRunning', 'no'] },
      },
    },
  },
});
