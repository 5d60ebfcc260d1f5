import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { forward, misuse, reply, type Emitted, type Input } from '../core/protocol.js';

export type Level = 'task' | 'softirq' | 'hardirq';

/** A thread on the CPU, with what it has masked. Each frame interrupts the one before. */
export type Frame = { thread: string; level: Level; preempt: number; bh: number; irqsOff: boolean };

type Context = Input & {
  /** -1 until it is online. */
  cpu: number;
  frames: Frame[];
  /** The raised softirq vectors. */
  pending: string[];
  /** Softirqs must run before the frame below goes on, and have not started yet. */
  due: boolean;
  /** Passes over the pending vectors since softirqs were entered. */
  passes: number;
  /** Who `current` is in an interrupt that came while no task had claimed the CPU. */
  interrupted: string | null;
  /** The RCU grace periods that wait for this CPU's next quiescent state. */
  gracePeriods: string[];
};

type Event =
  | { type: 'ONLINE'; cpu: number }
  | { type: 'CLAIM' | 'SOFTIRQ_RUN' | 'TURN?'; thread: string }
  | { type: 'IRQ_ENTER'; thread: string; irqsOff: boolean }
  | { type: 'MASK' | 'UNMASK'; what: 'preempt' | 'bh' }
  | { type: 'SET_IRQS'; off: boolean }
  | { type: 'RAISE'; vector: string }
  | { type: 'INTERRUPTED'; task: string }
  | { type: 'NEED_QS'; gracePeriod: string }
  | { type: 'RELEASE' | 'IRQ_EXIT' | 'SOFTIRQ_ENTER' | 'SOFTIRQ_EXIT' | 'START_PASS' | 'END_PASS' }
  | { type: 'AVAILABLE?' | 'SOFTIRQS?' | 'RAISED?' | 'FRAMES?' | 'INTERRUPTED?' };

const MAX_PASSES = 10;

export const softirqThreadId = (cpu: number): string => `softirq/${cpu}`;

const frame = (thread: string, level: Level, irqsOff = false): Frame => ({
  thread,
  level,
  preempt: 0,
  bh: 0,
  irqsOff,
});
const top = ({ frames }: Context): Frame => frames.at(-1)!;
const changeTop = (context: Context, change: Partial<Frame>): Partial<Context> => ({
  frames: context.frames.with(-1, { ...top(context), ...change }),
});
const inInterrupt = (frames: Frame[]): boolean =>
  frames.some(({ level, bh }) => level !== 'task' || bh > 0);
const irqsOn = ({ frames }: Context): boolean => !frames.at(-1)?.irqsOff;
const softirqsOpen = (context: Context): boolean => !inInterrupt(context.frames) && irqsOn(context);
/** To RCU, an interrupt and a task that masks anything are readers. */
const isQuiescent = ({ frames }: Context): boolean =>
  !inInterrupt(frames) && frames.every(({ preempt, irqsOff }) => preempt === 0 && !irqsOff);

/**
 * A Linux CPU. It is `preemptible` while it idles or runs tasks that could be switched out at any
 * moment: such a task claims a CPU only when it masks something, or when pre-emption is not full.
 */
export const cpuMachine = setup({
  types: {} as { context: Context; events: Event; input: Input; emitted: Emitted },
  guards: {
    irqsOn: ({ context }) => irqsOn(context),
    softirqsOpen: ({ context }) => softirqsOpen(context),
    softirqsDue: ({ context }) => context.due,
    notInterrupted: ({ context: { frames }, event }) =>
      'thread' in event && !frames.slice(0, -1).some(({ thread }) => thread === event.thread),
    notMasked: ({ context, event }) => event.type === 'UNMASK' && top(context)[event.what] === 0,
    bhWithIrqsOff: ({ context, event }) =>
      event.type === 'UNMASK' &&
      event.what === 'bh' &&
      (top(context).irqsOff || top(context).level === 'hardirq'),
    lastBhEnable: ({ context, event }) =>
      event.type === 'UNMASK' &&
      event.what === 'bh' &&
      top(context).bh === 1 &&
      context.pending.length > 0,
    // 6.12 also gives up after 2 ms or when a task wants the CPU, which is to say after any pass.
    anotherPass: ({ context }) =>
      context.kernel === '2.6.31' && context.pending.length > 0 && context.passes < MAX_PASSES,
    softirqsWaiting: ({ context }) => context.pending.length > 0 && !inInterrupt(context.frames),
    isQuiescent: ({ context }) => isQuiescent(context),
    endsGracePeriods: ({ context }) => context.gracePeriods.length > 0 && isQuiescent(context),
    overTask: ({ context }) => context.frames.at(-1)?.level === 'task',
    overSoftirq: ({ context }) => context.frames.at(-1)?.level === 'softirq',
    overHardirq: ({ context }) => context.frames.at(-1)?.level === 'hardirq',
  },
  actions: {
    number: assign(({ event }) => {
      assertEvent(event, 'ONLINE');
      return { cpu: event.cpu };
    }),
    pushTask: assign(({ event }) => {
      assertEvent(event, 'CLAIM');
      return { frames: [frame(event.thread, 'task')] };
    }),
    pushSoftirq: assign(({ context, event }) => {
      const thread = event.type === 'SOFTIRQ_RUN' ? event.thread : softirqThreadId(context.cpu);
      return { frames: [...context.frames, frame(thread, 'softirq')] };
    }),
    pushHardirq: assign(({ context, event }) => {
      assertEvent(event, 'IRQ_ENTER');
      return { frames: [...context.frames, frame(event.thread, 'hardirq', event.irqsOff)] };
    }),
    pop: assign(({ context }) => ({ frames: context.frames.slice(0, -1) })),
    makeDue: assign({ due: true }),
    clearDue: assign({ due: false }),
    clearPasses: assign({ passes: 0 }),
    mask: assign(({ context, event }) => {
      assertEvent(event, 'MASK');
      return changeTop(context, { [event.what]: top(context)[event.what] + 1 });
    }),
    unmask: assign(({ context, event }) => {
      assertEvent(event, 'UNMASK');
      return changeTop(context, { [event.what]: top(context)[event.what] - 1 });
    }),
    setIrqs: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'SET_IRQS');
      enqueue.emit(reply(top(context).irqsOff));
      enqueue.assign(changeTop(context, { irqsOff: event.off }));
    }),
    raise: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'RAISE');
      enqueue.assign({ pending: [...new Set([...context.pending, event.vector])].sort() });
      if (!inInterrupt(context.frames))
        enqueue.emit(forward(`ksoftirqd:${context.cpu}`, { type: 'WAKE' }));
    }),
    takePending: enqueueActions(({ context, enqueue }) => {
      enqueue.emit(reply(context.pending));
      enqueue.assign({ pending: [], passes: context.passes + 1 });
    }),
    ksoftirqdRuns: emit(({ context }) => forward(`ksoftirqd:${context.cpu}`, { type: 'RUN' })),
    ksoftirqdForestalled: emit(({ context }) =>
      forward(`ksoftirqd:${context.cpu}`, { type: 'SLEEP' }),
    ),
    handToKsoftirqd: emit(({ context }) =>
      forward(`ksoftirqd:${context.cpu}`, { type: context.pending.length > 0 ? 'WAKE' : 'SLEEP' }),
    ),
    rememberInterrupted: assign(({ event }) => ({
      interrupted: event.type === 'INTERRUPTED' ? event.task : null,
    })),
    holdGracePeriod: assign(({ context, event }) => {
      assertEvent(event, 'NEED_QS');
      return { gracePeriods: [...context.gracePeriods, event.gracePeriod].sort() };
    }),
    reportQuiescentState: enqueueActions(({ context, enqueue }) => {
      for (const gracePeriod of context.gracePeriods)
        enqueue.emit(forward(gracePeriod, { type: 'CPU_QS', cpu: context.cpu }));
      enqueue.assign({ gracePeriods: [] });
    }),
    forgetInterrupted: assign({ interrupted: null }),
    tellInterrupted: emit(({ context }) => reply(context.interrupted)),
    tellFrames: emit(({ context }) => reply(context.frames)),
    tellPending: emit(({ context }) => reply(context.pending.length > 0)),
    tellRaised: emit(({ context }) => reply(context.pending)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    unbalanced: emit(({ event }) =>
      misuse(
        `enables ${'what' in event && event.what === 'bh' ? 'softirqs' : 'pre-emption'} without having disabled it`,
      ),
    ),
    bhInHardirq: emit(misuse('enables softirqs in a hard IRQ or with interrupts off')),
  },
}).createMachine({
  id: 'cpu',
  context: ({ input }) => ({
    ...input,
    cpu: -1,
    frames: [],
    pending: [],
    due: false,
    passes: 0,
    interrupted: null,
    gracePeriods: [],
  }),
  initial: 'preemptible',
  always: { guard: 'endsGracePeriods', actions: 'reportQuiescentState' },
  on: {
    'AVAILABLE?': { actions: 'no' },
    'TURN?': { guard: 'notInterrupted', actions: 'yes' },
    'SOFTIRQS?': [
      { guard: 'softirqsDue', actions: 'yes' },
      { guard: 'softirqsOpen', actions: 'tellPending' },
    ],
    'RAISED?': { actions: 'tellRaised' },
    'FRAMES?': { actions: 'tellFrames' },
    'INTERRUPTED?': { actions: 'tellInterrupted' },
    INTERRUPTED: { actions: 'rememberInterrupted' },
    NEED_QS: [{ guard: 'isQuiescent', actions: 'no' }, { actions: ['holdGracePeriod', 'yes'] }],
    RAISE: { actions: 'raise' },
    MASK: { actions: 'mask' },
    UNMASK: [
      { guard: 'notMasked', actions: 'unbalanced' },
      { guard: 'bhWithIrqsOff', actions: ['unmask', 'bhInHardirq'] },
      { actions: 'unmask' },
    ],
    SET_IRQS: { actions: 'setIrqs' },
  },
  states: {
    preemptible: {
      tags: 'available',
      entry: 'forgetInterrupted',
      on: {
        'AVAILABLE?': { actions: 'yes' },
        ONLINE: { actions: 'number' },
        CLAIM: { target: 'task', actions: 'pushTask' },
        SOFTIRQ_ENTER: { target: 'softirq', actions: ['pushSoftirq', 'ksoftirqdRuns'] },
        SOFTIRQ_RUN: { target: 'softirq', actions: 'pushSoftirq' },
        IRQ_ENTER: { target: 'hardirq', actions: 'pushHardirq' },
      },
    },
    task: {
      on: {
        RELEASE: { target: 'preemptible', actions: 'pop' },
        UNMASK: [
          { guard: 'notMasked', actions: 'unbalanced' },
          { guard: 'bhWithIrqsOff', actions: ['unmask', 'bhInHardirq'] },
          {
            guard: 'lastBhEnable',
            target: 'softirq',
            actions: ['unmask', 'pushSoftirq', 'makeDue', 'yes'],
          },
        ],
        SOFTIRQ_ENTER: {
          guard: 'softirqsOpen',
          target: 'softirq',
          actions: ['pushSoftirq', 'ksoftirqdForestalled'],
        },
        SOFTIRQ_RUN: { guard: 'softirqsOpen', target: 'softirq', actions: 'pushSoftirq' },
        IRQ_ENTER: { guard: 'irqsOn', target: 'hardirq', actions: 'pushHardirq' },
      },
    },
    softirq: {
      on: {
        SOFTIRQ_ENTER: { guard: 'softirqsDue', actions: ['clearDue', 'ksoftirqdForestalled'] },
        SOFTIRQ_EXIT: { target: 'returning', actions: ['pop', 'handToKsoftirqd'] },
        START_PASS: { actions: 'takePending' },
        END_PASS: [
          { guard: 'anotherPass', actions: 'yes' },
          { target: 'returning', actions: ['pop', 'clearPasses', 'handToKsoftirqd', 'no'] },
        ],
        IRQ_ENTER: { guard: 'irqsOn', target: 'hardirq', actions: 'pushHardirq' },
      },
    },
    hardirq: {
      on: {
        IRQ_ENTER: { guard: 'irqsOn', actions: 'pushHardirq' },
        IRQ_EXIT: { target: 'irqExit', actions: 'pop' },
      },
    },
    irqExit: {
      always: [
        { guard: 'softirqsWaiting', target: 'softirq', actions: ['pushSoftirq', 'makeDue'] },
        { target: 'returning' },
      ],
    },
    returning: {
      always: [
        { guard: 'overHardirq', target: 'hardirq' },
        { guard: 'overSoftirq', target: 'softirq' },
        { guard: 'overTask', target: 'task' },
        { target: 'preemptible' },
      ],
    },
  },
});
