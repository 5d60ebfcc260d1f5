import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';

type Context = {
  handler: string | null;
  /** The worker that it was first queued on. Only a new initialisation forgets it. */
  worker: string | null;
  /** The cancels in progress. They keep it from being queued. */
  canceling: number;
  /** When its timer expires, in ticks since the load; null if that is not armed. */
  expires: number | null;
};

type Event =
  | { type: 'INIT'; handler: string }
  | { type: 'QUEUE'; worker: string }
  | { type: 'DELAY'; worker: string; expires: number }
  | { type: 'EXPIRE' | 'DELETE_TIMER' | 'START' | 'UNLINK' | 'FREE' }
  | { type: 'BEGIN_CANCEL' | 'END_CANCEL' | 'CANCELING?' | 'WORKER?' | 'EXPIRES?' };

const LINKED = {
  QUEUE: { actions: 'no' },
  DELAY: { actions: 'no' },
  UNLINK: { target: 'idle', actions: 'yes' },
  INIT: { actions: 'initWhilePending' },
  FREE: { actions: 'freedWhilePending' },
} as const;

/** A `kthread_work`, delayed or not. Its state is the list of its worker that it is on. */
export const kthreadWorkMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    isCanceling: ({ context }) => context.canceling > 0,
    isArmed: ({ context }) => context.expires !== null,
    otherWorker: ({ context: { worker }, event }) =>
      'worker' in event && worker !== null && worker !== event.worker,
  },
  actions: {
    init: assign(({ event }) => ({
      handler: event.type === 'INIT' ? event.handler : null,
      worker: null,
      canceling: 0,
    })),
    setWorker: assign(({ event }) => {
      assertEvent(event, ['QUEUE', 'DELAY']);
      return { worker: event.worker };
    }),
    arm: assign(({ event }) => {
      assertEvent(event, 'DELAY');
      return { expires: event.expires };
    }),
    disarm: assign({ expires: null }),
    beginCancel: assign(({ context }) => ({ canceling: context.canceling + 1 })),
    endCancel: assign(({ context }) => ({ canceling: Math.max(0, context.canceling - 1) })),
    tellHandler: emit(({ context }) => reply(context.handler)),
    tellWorker: emit(({ context }) => reply(context.worker)),
    tellExpires: emit(({ context }) => reply(context.expires)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    secondWorker: emit(misuse('queues $name on a second worker without initialising it again')),
    timerLeftArmed: emit(misuse('cancels $name as plain work, and leaves its timer armed')),
    initWhilePending: emit(
      violation('active-object', 'initialises the kthread_work $name while it is pending'),
    ),
    freedWhilePending: emit(
      violation('active-object', 'frees the kthread_work $name while it is pending'),
    ),
  },
}).createMachine({
  id: 'kthread_work',
  context: { handler: null, worker: null, canceling: 0, expires: null },
  initial: 'idle',
  on: {
    BEGIN_CANCEL: { actions: 'beginCancel' },
    END_CANCEL: { actions: 'endCancel' },
    DELETE_TIMER: { actions: 'disarm' },
    'CANCELING?': [{ guard: 'isCanceling', actions: 'yes' }, { actions: 'no' }],
    'WORKER?': { actions: 'tellWorker' },
    'EXPIRES?': { guard: 'isArmed', actions: 'tellExpires' },
  },
  states: {
    idle: {
      description: 'on no list, though its handler may be running',
      entry: 'disarm',
      on: {
        QUEUE: [
          { guard: 'isCanceling', actions: 'no' },
          { guard: 'otherWorker', actions: 'secondWorker' },
          { target: 'queued', actions: ['setWorker', 'yes'] },
        ],
        DELAY: [
          { guard: 'isCanceling', actions: 'no' },
          { guard: 'otherWorker', actions: 'secondWorker' },
          { target: 'delayed', actions: ['setWorker', 'arm', 'yes'] },
        ],
        UNLINK: { actions: 'no' },
        INIT: { actions: 'init' },
        FREE: { actions: 'init' },
      },
    },
    delayed: {
      on: {
        ...LINKED,
        UNLINK: [{ guard: 'isArmed', target: 'idle', actions: 'timerLeftArmed' }, LINKED.UNLINK],
        EXPIRE: [
          { guard: 'isCanceling', target: 'idle', actions: 'no' },
          { target: 'queued', actions: ['disarm', 'yes'] },
        ],
      },
    },
    queued: { on: { ...LINKED, START: { target: 'idle', actions: 'tellHandler' } } },
  },
});
