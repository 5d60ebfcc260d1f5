import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, type Emitted } from '../core/protocol.js';

export type Placement = {
  /** The CPU that the task has claimed. */
  cpu: number | null;
  /** The only CPU that it may use. */
  affinity: number | null;
};

/** Which signals end a sleep: any, none, or only one that kills. */
export type Interruptible = boolean | 'killable';

type Context = Placement & {
  interruptible: Interruptible;
  signal: 'none' | 'pending' | 'fatal';
  /** `kthread_stop` has marked it. That reads as a signal which does not kill, and is never flushed. */
  notified: boolean;
  /** The signals that a kernel thread has asked for. It ignores the rest. */
  allowed: number[];
  /** It has asked whether to stop, and not prepared to sleep since. */
  polled: boolean;
  /** How many mutexes and rwsems it holds. */
  mutexes: number;
  /** How many RCU read-side sections it is in. */
  rcuNesting: number;
};

type Event =
  | { type: 'PLACE'; cpu: number | null }
  | { type: 'BIND'; cpu: number }
  | { type: 'PREPARE'; interruptible: Interruptible }
  | { type: 'SIGNAL' | 'SIGNAL?'; fatal: boolean }
  | { type: 'ALLOW'; signals: number[] }
  | { type: 'WAKE'; interruptibleOnly: boolean }
  | {
      type:
        | 'CREATE'
        | 'RESUME'
        | 'SCHEDULE'
        | 'BLOCK'
        | 'UNBLOCK'
        | 'NOTIFY'
        | 'INTERRUPT'
        | 'FLUSH'
        | 'POLL'
        | 'EXIT';
    }
  | { type: 'HOLD'; mutexes: 1 | -1 }
  | { type: 'RCU_NEST'; by: 1 | -1 }
  | { type: 'RCU_NESTING?' | 'MUTEXES?' | 'WHERE?' | 'AWAKE?' | 'PREPARING?' | 'ALLOWED?' };

const hasSignal = ({ signal, notified }: Context, fatal: boolean): boolean =>
  fatal ? signal === 'fatal' : signal !== 'none' || notified;

/** A task, as the scheduler sees it. */
export const taskMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    wakeMatches: ({ context, event }) =>
      event.type === 'WAKE' && (context.interruptible === true || !event.interruptibleOnly),
    isInterrupted: ({ context }) =>
      context.interruptible !== false && hasSignal(context, context.interruptible === 'killable'),
  },
  actions: {
    place: assign(({ event }) => {
      assertEvent(event, 'PLACE');
      return { cpu: event.cpu };
    }),
    bind: assign(({ event }) => {
      assertEvent(event, 'BIND');
      return { affinity: event.cpu };
    }),
    setState: assign(({ event }) => ({
      interruptible: event.type === 'PREPARE' && event.interruptible,
      polled: false,
    })),
    clearState: assign({ interruptible: false }),
    markSignal: assign(({ context, event }) => {
      assertEvent(event, 'SIGNAL');
      return { signal: event.fatal || context.signal === 'fatal' ? 'fatal' : 'pending' } as const;
    }),
    clearSignal: assign({ signal: 'none' }),
    notify: assign({ notified: true }),
    allow: assign(({ event }) => {
      assertEvent(event, 'ALLOW');
      return { allowed: event.signals };
    }),
    tellAllowed: emit(({ context }) => reply(context.allowed)),
    hold: assign(({ context, event }) => {
      assertEvent(event, 'HOLD');
      return { mutexes: context.mutexes + event.mutexes };
    }),
    nest: assign(({ context, event }) => {
      assertEvent(event, 'RCU_NEST');
      return { rcuNesting: context.rcuNesting + event.by };
    }),
    tellNesting: emit(({ context }) => reply(context.rcuNesting)),
    tellMutexes: emit(({ context }) => reply(context.mutexes)),
    markPolled: assign({ polled: true }),
    forget: assign({ affinity: null, signal: 'none', notified: false, allowed: [], polled: false }),
    tellPlacement: emit(({ context: { cpu, affinity } }) => reply({ cpu, affinity })),
    tellSignal: emit(({ context, event }) => {
      assertEvent(event, 'SIGNAL?');
      return reply(hasSignal(context, event.fatal));
    }),
    tellPolled: emit(({ context }) => reply(context.polled)),
    tellInterruptible: emit(({ context }) => reply(context.interruptible)),
    keepsRunning: emit(reply(null)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'task',
  context: {
    cpu: null,
    affinity: null,
    interruptible: false,
    signal: 'none',
    notified: false,
    allowed: [],
    polled: false,
    mutexes: 0,
    rcuNesting: 0,
  },
  initial: 'running',
  on: {
    PLACE: { actions: 'place' },
    BIND: { actions: 'bind' },
    SIGNAL: { actions: 'markSignal' },
    NOTIFY: { actions: 'notify' },
    INTERRUPT: { actions: 'no' },
    ALLOW: { actions: 'allow' },
    'ALLOWED?': { actions: 'tellAllowed' },
    'PREPARING?': { actions: 'no' },
    FLUSH: { actions: 'clearSignal' },
    POLL: { actions: ['tellPolled', 'markPolled'] },
    WAKE: { actions: 'no' },
    HOLD: { actions: 'hold' },
    RCU_NEST: { actions: 'nest' },
    'RCU_NESTING?': { actions: 'tellNesting' },
    'MUTEXES?': { actions: 'tellMutexes' },
    'WHERE?': { actions: 'tellPlacement' },
    'SIGNAL?': { actions: 'tellSignal' },
    'AWAKE?': { actions: 'no' },
  },
  states: {
    running: {
      description: 'on a CPU, or ready for one',
      entry: 'clearState',
      on: {
        CREATE: 'sleeping',
        PREPARE: { target: 'preparing', actions: 'setState' },
        RESUME: { actions: 'yes' },
        SCHEDULE: { actions: 'keepsRunning' },
        BLOCK: 'blocked',
        UNBLOCK: { actions: 'yes' },
        EXIT: 'dead',
        'AWAKE?': { actions: 'yes' },
      },
    },
    preparing: {
      description: 'it has set its state, and still runs until it calls schedule()',
      on: {
        PREPARE: { actions: 'setState' },
        INTERRUPT: { guard: 'isInterrupted', target: 'running' },
        'PREPARING?': { actions: 'yes' },
        RESUME: 'running',
        WAKE: { guard: 'wakeMatches', target: 'running', actions: 'yes' },
        SCHEDULE: [
          { guard: 'isInterrupted', target: 'running', actions: 'keepsRunning' },
          { target: 'sleeping', actions: 'tellInterruptible' },
        ],
        BLOCK: { actions: 'yes' },
        UNBLOCK: { actions: 'yes' },
        EXIT: 'dead',
        'AWAKE?': { actions: 'yes' },
      },
    },
    sleeping: {
      on: {
        WAKE: { guard: 'wakeMatches', target: 'running', actions: 'yes' },
        INTERRUPT: { guard: 'isInterrupted', target: 'running' },
        RESUME: 'running',
      },
    },
    blocked: {
      description:
        'in a wait that tests its own condition, so that a stray wake-up changes nothing',
      on: { UNBLOCK: 'running', WAKE: { actions: 'yes' } },
    },
    dead: { entry: 'forget' },
  },
});
