import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { forward, misuse, reply, type Emitted } from '../core/protocol.js';
import { DISPATCH_LEVEL, irqlName, PASSIVE_LEVEL } from './irql.js';

/** Code on the processor, which may not go below `floor`. Each frame interrupts the one before. */
export type Frame = { thread: string; irql: number; floor: number };

/** A DPC, with the threads in KeFlushQueuedDpcs that must outlast it. */
type Entry = { dpc: string; flushers: string[] };

type Context = {
  /** -1 until it is online. */
  cpu: number;
  frames: Frame[];
  queue: Entry[];
  /** The flushers of the DPC routine in progress; null if there is none. */
  running: string[] | null;
  /** The DISPATCH_LEVEL software interrupt: the queue drains as soon as the IRQL allows. */
  requested: boolean;
  /** The current process, once code that interrupted no thread of the driver's has asked. */
  process: number | null;
};

type Event =
  | { type: 'ONLINE'; cpu: number }
  | { type: 'RAISE' | 'LOWER'; thread: string; from: number; to: number }
  | { type: 'INTERRUPT'; thread: string; irql: number; synchronizeIrql: number }
  | { type: 'ENQUEUE'; dpc: string; atHead: boolean; request: boolean }
  | { type: 'UNLINK'; dpc: string }
  | { type: 'FLUSH' | 'FLUSHED?' | 'TURN?'; thread: string }
  | { type: 'ATTRIBUTE'; process: number }
  | { type: 'DEQUEUE' | 'CALL_DPC' | 'DPC_RETURN' | 'DISMISS' }
  | { type: 'AVAILABLE?' | 'FRAMES?' | 'BACKLOG?' | 'PROCESS?' };

export const dpcThreadId = (cpu: number): string => `dpc/${cpu}`;

const irqlOf = ({ frames }: Context): number => frames.at(-1)?.irql ?? PASSIVE_LEVEL;
const inDpcLoop = ({ frames, cpu }: Context): boolean => frames.at(-1)?.thread === dpcThreadId(cpu);
const levels = (event: Event): string => {
  assertEvent(event, ['RAISE', 'LOWER']);
  return `from ${irqlName(event.from)} to ${irqlName(event.to)}`;
};

/**
 * A processor, with its IRQL and its DPC queue. Below DISPATCH_LEVEL any thread may be switched in
 * or out at any moment, so a thread has a frame here only once it has raised the IRQL.
 */
export const processorMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    goesDown: ({ event }) => 'to' in event && event.to < event.from,
    goesUp: ({ event }) => 'to' in event && event.to > event.from,
    belowFloor: ({ context, event }) =>
      'to' in event && event.to < (context.frames.at(-1)?.floor ?? PASSIVE_LEVEL),
    unmasked: ({ context, event }) => 'irql' in event && event.irql > irqlOf(context),
    notInterrupted: ({ context: { frames }, event }) =>
      'thread' in event && !frames.slice(0, -1).some(({ thread }) => thread === event.thread),
    hasDpcs: ({ context }) => context.queue.length > 0,
    aboveDispatch: ({ context }) => irqlOf(context) > DISPATCH_LEVEL,
    inDpcRoutine: ({ context }) => context.running !== null,
    moreToRetire: ({ context }) => inDpcLoop(context) && context.queue.length > 0,
    allRetired: ({ context }) => inDpcLoop(context),
    atDispatch: ({ context }) => irqlOf(context) === DISPATCH_LEVEL,
    dpcsRequested: ({ context }) => context.requested,
    isFlushed: ({ context: { queue, running }, event }) =>
      'thread' in event &&
      !running?.includes(event.thread) &&
      !queue.some(({ flushers }) => flushers.includes(event.thread)),
  },
  actions: {
    number: assign(({ event }) => {
      assertEvent(event, 'ONLINE');
      return { cpu: event.cpu };
    }),
    setIrql: enqueueActions(({ context: { frames, cpu }, event, enqueue }) => {
      assertEvent(event, ['RAISE', 'LOWER']);
      const { thread, to: irql } = event;
      const frame = frames.at(-1) ?? { thread, irql, floor: PASSIVE_LEVEL };
      enqueue.assign({ frames: [...frames.slice(0, -1), { ...frame, irql }] });
      if (frames.length === 0) enqueue.emit(forward(`thread:${thread}`, { type: 'HOLD', cpu }));
    }),
    releaseThread: enqueueActions(({ context, enqueue }) => {
      for (const { thread, irql } of context.frames)
        enqueue.emit(forward(`thread:${thread}`, { type: 'RELEASE', irql }));
      enqueue.assign({ frames: [], process: null });
    }),
    pushIsr: assign(({ context, event }) => {
      assertEvent(event, 'INTERRUPT');
      const { thread, synchronizeIrql: irql } = event;
      return { frames: [...context.frames, { thread, irql, floor: irql }] };
    }),
    pushDpcLoop: assign(({ context: { frames, cpu } }) => ({
      frames: [
        ...frames,
        { thread: dpcThreadId(cpu), irql: DISPATCH_LEVEL, floor: DISPATCH_LEVEL },
      ],
      requested: false,
    })),
    pop: assign(({ context }) => ({ frames: context.frames.slice(0, -1) })),
    link: assign(({ context: { queue, requested, frames, cpu }, event }) => {
      assertEvent(event, 'ENQUEUE');
      const entry = { dpc: event.dpc, flushers: [] };
      const retiring = frames.some(({ thread }) => thread === dpcThreadId(cpu));
      return {
        queue: event.atHead ? [entry, ...queue] : [...queue, entry],
        requested: requested || (event.request && !retiring),
      };
    }),
    unlink: assign(({ context, event }) => {
      assertEvent(event, 'UNLINK');
      const queue = context.queue.filter(({ dpc }) => dpc !== event.dpc);
      return { queue, requested: context.requested && queue.length > 0 };
    }),
    takeHead: enqueueActions(({ context, enqueue }) => {
      const [{ dpc, flushers }, ...queue] = context.queue;
      enqueue.emit(reply(dpc));
      enqueue.assign({ queue, running: flushers });
    }),
    startRoutine: assign({ running: [] }),
    endRoutine: assign({ running: null }),
    markFlush: enqueueActions(({ context: { queue, running }, event, enqueue }) => {
      assertEvent(event, 'FLUSH');
      const marked = (flushers: string[]): string[] => [...flushers, event.thread].sort();
      enqueue.emit(reply(queue.length > 0 || running !== null));
      enqueue.assign({
        queue: queue.map(({ dpc, flushers }) => ({ dpc, flushers: marked(flushers) })),
        running: running && marked(running),
      });
    }),
    attribute: assign(({ event }) => {
      assertEvent(event, 'ATTRIBUTE');
      return { process: event.process };
    }),
    tellFrames: emit(({ context }) => reply(context.frames)),
    tellProcess: emit(({ context }) => reply(context.process)),
    tellBacklog: emit(({ context }) => reply(context.queue.length > 0)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    raisedDown: emit(({ event }) =>
      misuse(`raises the IRQL ${levels(event)} (Verifier 0xC4/0x30)`),
    ),
    loweredUp: emit(({ event }) => misuse(`lowers the IRQL ${levels(event)} (Verifier 0xC4/0x31)`)),
    loweredTooFar: emit(({ event }) =>
      misuse(`lowers the IRQL ${levels(event)}, below where it was called (Verifier 0xC4/0x31)`),
    ),
  },
}).createMachine({
  id: 'processor',
  context: { cpu: -1, frames: [], queue: [], running: null, requested: false, process: null },
  initial: 'passive',
  on: {
    RAISE: [
      { guard: 'goesDown', actions: 'raisedDown' },
      { target: '.changing', actions: 'setIrql' },
    ],
    LOWER: [
      { guard: 'goesUp', actions: 'loweredUp' },
      { guard: 'belowFloor', actions: 'loweredTooFar' },
      { target: '.changing', actions: 'setIrql' },
    ],
    INTERRUPT: { guard: 'unmasked', target: '.dirql', actions: 'pushIsr' },
    ENQUEUE: { target: '.changing', actions: 'link' },
    UNLINK: { target: '.changing', actions: 'unlink' },
    FLUSH: { actions: 'markFlush' },
    ATTRIBUTE: { actions: 'attribute' },
    'FLUSHED?': { guard: 'isFlushed', actions: 'yes' },
    'TURN?': { guard: 'notInterrupted', actions: 'yes' },
    'AVAILABLE?': { actions: 'no' },
    'FRAMES?': { actions: 'tellFrames' },
    'PROCESS?': { actions: 'tellProcess' },
  },
  states: {
    passive: {
      description: 'PASSIVE_LEVEL or APC_LEVEL: idle, or running threads that can be pre-empted',
      tags: 'available',
      entry: 'releaseThread',
      on: {
        ONLINE: { actions: 'number' },
        DEQUEUE: { guard: 'hasDpcs', target: 'dispatch.dpc', actions: ['pushDpcLoop', 'takeHead'] },
        CALL_DPC: { target: 'dispatch.dpc', actions: ['pushDpcLoop', 'startRoutine'] },
        'AVAILABLE?': { actions: 'yes' },
        'BACKLOG?': { actions: 'tellBacklog' },
      },
    },
    dispatch: {
      description: 'DISPATCH_LEVEL: no thread is switched, and only an interrupt gets in',
      initial: 'thread',
      states: {
        thread: { description: 'a thread has raised the IRQL, or holds a spin lock' },
        retiring: {
          description: 'between two DPCs',
          on: {
            DEQUEUE: { target: 'dpc', actions: 'takeHead' },
            CALL_DPC: { target: 'dpc', actions: 'startRoutine' },
            'BACKLOG?': { actions: 'tellBacklog' },
          },
        },
        dpc: { on: { DPC_RETURN: { target: '#processor.changing', actions: 'endRoutine' } } },
      },
    },
    dirql: {
      description: 'in an ISR, or synchronised with one',
      on: { DISMISS: { target: 'changing', actions: 'pop' } },
    },
    changing: {
      always: [
        { guard: 'aboveDispatch', target: 'dirql' },
        { guard: 'inDpcRoutine', target: 'dispatch.dpc' },
        { guard: 'moreToRetire', target: 'dispatch.retiring' },
        { guard: 'allRetired', target: 'passive', actions: 'pop' },
        { guard: 'atDispatch', target: 'dispatch.thread' },
        { guard: 'dpcsRequested', target: 'dispatch.retiring', actions: 'pushDpcLoop' },
        { target: 'passive' },
      ],
    },
  },
});
