import { assertEvent, assign, emit, setup } from 'xstate';
import { forward, misuse, reply, violation, type Emitted } from '../core/protocol.js';
import type { Callback, Fields } from './tasklet.js';

export type Arming = {
  /** In ticks since the load. */
  expires: number;
  /** The CPU whose base holds the timer; null while it could be any. */
  base: number | null;
  pinned: boolean;
};

/** The name of the kernel's own handler for a delayed item's timer. No driver can have it. */
export const DELAYED_WORK_TIMER = '(delayed work)';

export type TimerSetup = { self: string; wheel: string; callback: Callback; irqsafe: boolean };

type Context = Omit<Arming, 'expires'> & {
  expires: number | null;
  setup: TimerSetup | null;
  /** The handlers in progress, each with the base that has it as `running_timer`. */
  running: { thread: string; base: number }[];
};

type Event =
  | { type: 'INIT'; setup: TimerSetup; pinned: boolean; base?: number }
  | { type: 'FIELDS'; fields: Fields }
  | { type: 'MOD' | 'MOD_PENDING' | 'ADD'; expires: number; base: number | null }
  | { type: 'ADD_ON'; expires: number; base: number }
  | { type: 'DELETE' | 'TRY_DELETE'; shutdown: boolean }
  | { type: 'EXPIRE'; thread: string; cpu: number }
  | { type: 'FINISH'; thread: string }
  | { type: 'UNPIN' | 'FREE' | 'MAY_EXPIRE?' | 'ARMING?' | 'SETUP?' | 'RUNNING?' };

const runsOnBase = ({ running, base }: Context): boolean =>
  running.some((run) => run.base === base);

const nounOf = ({ setup }: Context): string =>
  setup?.callback.handler === DELAYED_WORK_TIMER ? 'work item' : 'timer';

/** A timer is pending or not; and, apart from that, its handler is running or not. */
export const timerMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isRunningTimer: ({ context }) => runsOnBase(context),
    baseIsFree: ({ context }) => !runsOnBase(context),
    isShutdown: ({ event }) => 'shutdown' in event && event.shutdown,
    lastRun: ({ context }) => context.running.length === 1,
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { setup: event.setup, pinned: event.pinned, base: event.base ?? null };
    }),
    recordFields: assign(({ context: { setup }, event }) => {
      assertEvent(event, 'FIELDS');
      return { setup: { ...setup!, callback: { ...setup!.callback, fields: event.fields } } };
    }),
    unpin: assign({ pinned: false }),
    clear: assign({ setup: null, pinned: false }),
    // Staying put while it runs is what keeps a handler from overlapping itself.
    arm: assign(({ context, event }) => {
      assertEvent(event, ['MOD', 'MOD_PENDING', 'ADD']);
      return { expires: event.expires, base: runsOnBase(context) ? context.base : event.base };
    }),
    armOn: assign(({ event }) => {
      assertEvent(event, 'ADD_ON');
      return { expires: event.expires, base: event.base, pinned: true };
    }),
    forgetArming: assign(({ context }) => ({
      expires: null,
      base: runsOnBase(context) ? context.base : null,
    })),
    setRunning: assign(({ context, event }) => {
      assertEvent(event, 'EXPIRE');
      return {
        base: event.cpu,
        running: [...context.running, { thread: event.thread, base: event.cpu }],
      };
    }),
    clearRunning: assign(({ context, event }) => {
      assertEvent(event, 'FINISH');
      const running = context.running.filter(({ thread }) => thread !== event.thread);
      return {
        running,
        base: running.length === 0 && context.expires === null ? null : context.base,
      };
    }),
    link: emit(({ context }) =>
      forward(context.setup!.wheel, { type: 'LINK', timer: context.setup!.self }),
    ),
    unlink: emit(({ context }) =>
      forward(context.setup!.wheel, { type: 'UNLINK', timer: context.setup!.self }),
    ),
    tellArming: emit(({ context: { expires, base, pinned } }) => reply({ expires, base, pinned })),
    tellSetup: emit(({ context }) => reply(context.setup)),
    tellRunning: emit(({ context }) => reply(context.running.length > 0)),
    tellNothing: emit(reply(null)),
    wasPending: emit(reply(1)),
    wasNotPending: emit(reply(0)),
    stillRunning: emit(reply(-1)),
    addedTwice: emit(misuse('adds the timer $name, which is already pending')),
    initWhilePending: emit(({ context }) =>
      violation('active-object', `initialises the ${nounOf(context)} $name while it is pending`),
    ),
    freedWhilePending: emit(({ context }) =>
      violation('active-object', `frees the ${nounOf(context)} $name while it is pending`),
    ),
  },
}).createMachine({
  id: 'timer',
  context: { setup: null, expires: null, base: null, pinned: false, running: [] },
  type: 'parallel',
  on: {
    FIELDS: { actions: 'recordFields' },
    UNPIN: { actions: 'unpin' },
    'RUNNING?': { actions: 'tellRunning' },
    'SETUP?': { actions: 'tellSetup' },
    'ARMING?': { actions: 'tellNothing' },
    'MAY_EXPIRE?': { actions: 'tellNothing' },
  },
  states: {
    arming: {
      initial: 'idle',
      states: {
        idle: {
          entry: 'forgetArming',
          on: {
            MOD: { target: 'pending', actions: ['arm', 'wasNotPending'] },
            MOD_PENDING: { actions: 'wasNotPending' },
            ADD: { target: 'pending', actions: 'arm' },
            ADD_ON: { target: 'pending', actions: 'armOn' },
            TRY_DELETE: [
              { guard: 'isRunningTimer', actions: 'stillRunning' },
              { guard: 'isShutdown', target: 'shutdown', actions: 'wasNotPending' },
              { actions: 'wasNotPending' },
            ],
            DELETE: [
              { guard: 'isShutdown', target: 'shutdown', actions: 'wasNotPending' },
              { actions: 'wasNotPending' },
            ],
            INIT: { actions: 'init' },
            FREE: { actions: 'clear' },
          },
        },
        pending: {
          entry: 'link',
          exit: 'unlink',
          on: {
            MOD: { actions: ['arm', 'wasPending'] },
            MOD_PENDING: { actions: ['arm', 'wasPending'] },
            ADD: { actions: 'addedTwice' },
            ADD_ON: { actions: 'addedTwice' },
            TRY_DELETE: [
              { guard: 'isRunningTimer', actions: 'stillRunning' },
              { guard: 'isShutdown', target: 'shutdown', actions: 'wasPending' },
              { target: 'idle', actions: 'wasPending' },
            ],
            DELETE: [
              { guard: 'isShutdown', target: 'shutdown', actions: 'wasPending' },
              { target: 'idle', actions: 'wasPending' },
            ],
            EXPIRE: { target: 'idle' },
            'ARMING?': { actions: 'tellArming' },
            'MAY_EXPIRE?': { guard: 'baseIsFree', actions: 'tellArming' },
            INIT: { actions: 'initWhilePending' },
            FREE: { actions: 'freedWhilePending' },
          },
        },
        shutdown: {
          entry: 'forgetArming',
          on: {
            MOD: { actions: 'wasNotPending' },
            MOD_PENDING: { actions: 'wasNotPending' },
            ADD: { actions: 'wasNotPending' },
            ADD_ON: { actions: 'wasNotPending' },
            TRY_DELETE: [
              { guard: 'isRunningTimer', actions: 'stillRunning' },
              { actions: 'wasNotPending' },
            ],
            DELETE: { actions: 'wasNotPending' },
            INIT: { target: 'idle', actions: 'init' },
            FREE: { target: 'idle', actions: 'clear' },
          },
        },
      },
    },
    handler: {
      initial: 'quiet',
      states: {
        quiet: { on: { EXPIRE: { target: 'running', actions: 'setRunning' } } },
        running: {
          on: {
            EXPIRE: { actions: 'setRunning' },
            FINISH: [
              { guard: 'lastRun', target: 'quiet', actions: 'clearRunning' },
              { actions: 'clearRunning' },
            ],
          },
        },
      },
    },
  },
});
