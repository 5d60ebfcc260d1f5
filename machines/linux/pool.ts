import { and, assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { reply, type Emitted, type Input } from '../core/protocol.js';
import {
  addBarrier,
  admit,
  awaited,
  cancel,
  collides,
  enqueue,
  entriesOf,
  lowestIdle,
  start,
  toHandOver,
} from './worklist.js';
import type { Entry, Flush, Lists } from './worklist.js';

type Context = Input & Lists;

type Event =
  | { type: 'ENQUEUE'; entry: Entry }
  | { type: 'TAKE'; index: number; managed: boolean }
  | { type: 'COUNT'; index: number; counts: boolean }
  | { type: 'FINISH'; index: number; admit: number }
  | { type: 'CANCEL'; work: string }
  | { type: 'BARRIER'; flush: Flush; flusher: string }
  | { type: 'FLUSHED?'; flusher: string }
  | { type: 'RUNNING?'; work: string; queue: string }
  | { type: 'COUNT?'; queue: string }
  | { type: 'STOP' | 'BACKLOG?' };

/** The item that may start: none while a managed worker is runnable, and never one that is running. */
function nextEntry(lists: Lists): Entry | undefined {
  const free = lists.worklist.filter((entry) => !collides(lists, entry));
  return (
    free.find(({ handed }) => handed) ??
    (lists.busy.some(({ counts }) => counts) ? undefined : free[0])
  );
}

/** A worker pool of 6.12, or one CPU's list of a 2.6.31 workqueue, which has a single thread. */
export const poolMachine = setup({
  types: {} as { context: Context; events: Event; input: Input; emitted: Emitted },
  guards: {
    mayStart: ({ context }) => nextEntry(context) !== undefined,
    // Idle workers are all alike, so only the first is ever woken.
    firstIdleWorker: ({ context, event }) =>
      event.type === 'TAKE' && event.index === lowestIdle(context),
    nextIsRunning: ({ context }) => toHandOver(context) !== undefined,
    isEmpty: ({ context }) => entriesOf(context).length === 0,
  },
  actions: {
    append: enqueueActions(({ context, event, enqueue: act }) => {
      assertEvent(event, 'ENQUEUE');
      const lists = { ...context, ...enqueue(context, event.entry) };
      act.assign(lists);
      act.emit(reply(lists.busy.length + lists.worklist.length));
    }),
    assign: enqueueActions(({ context, event, enqueue: act }) => {
      assertEvent(event, 'TAKE');
      const entry = nextEntry(context)!;
      act.assign(start(context, entry, event.index, event.managed));
      act.emit(reply({ work: entry.work, queue: entry.queue }));
    }),
    handOver: assign(({ context }) => ({
      worklist: context.worklist.map((entry) =>
        entry === toHandOver(context) ? { ...entry, handed: true } : entry,
      ),
    })),
    count: assign(({ context, event }) => {
      assertEvent(event, 'COUNT');
      const counts = (run: Lists['busy'][number]): boolean =>
        run.index === event.index ? run.managed && event.counts : run.counts;
      return { busy: context.busy.map((run) => ({ ...run, counts: counts(run) })) };
    }),
    finish: assign(({ context, event }) => {
      assertEvent(event, 'FINISH');
      const done = context.busy.find(({ index }) => index === event.index)!;
      return admit(
        { ...context, busy: context.busy.filter((run) => run !== done) },
        done.queue,
        event.admit,
      );
    }),
    unlink: assign(({ context, event }) => {
      assertEvent(event, 'CANCEL');
      return cancel(context, event.work, context.kernel === '2.6.31');
    }),
    addBarrier: enqueueActions(({ context, event, enqueue: act }) => {
      assertEvent(event, 'BARRIER');
      act.assign(addBarrier(context, event.flush, event.flusher));
      act.emit(reply(awaited(context, event.flush).length > 0));
    }),
    tellFlushed: emit(({ context, event }) => {
      assertEvent(event, 'FLUSHED?');
      return reply(!entriesOf(context).some(({ flushers }) => flushers.includes(event.flusher)));
    }),
    tellRunning: emit(({ context, event }) => {
      assertEvent(event, 'RUNNING?');
      return reply(
        context.busy.some(({ work, queue }) => work === event.work && queue === event.queue),
      );
    }),
    tellCount: emit(({ context, event }) => {
      assertEvent(event, 'COUNT?');
      const count = (entries: Entry[]): number =>
        entries.filter(({ queue }) => queue === event.queue).length;
      return reply({ all: count(entriesOf(context)), held: count(context.inactive) });
    }),
    tellBacklog: emit(({ context }) => reply(context.worklist.length > 0)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
  },
}).createMachine({
  id: 'pool',
  context: ({ input }) => ({ ...input, busy: [], worklist: [], inactive: [] }),
  initial: 'idle',
  on: {
    ENQUEUE: { actions: 'append' },
    CANCEL: { actions: 'unlink' },
    BARRIER: { actions: 'addBarrier' },
    'FLUSHED?': { actions: 'tellFlushed' },
    'RUNNING?': { actions: 'tellRunning' },
    'COUNT?': { actions: 'tellCount' },
    'BACKLOG?': { actions: 'tellBacklog' },
  },
  states: {
    idle: {
      on: {
        ENQUEUE: { target: 'woken', actions: 'append' },
        STOP: { target: 'stopped', actions: 'yes' },
      },
    },
    woken: {
      always: { guard: 'isEmpty', target: 'idle' },
      on: {
        TAKE: { guard: and(['firstIdleWorker', 'mayStart']), target: 'working', actions: 'assign' },
        STOP: { target: 'stopped', actions: 'yes' },
      },
    },
    working: {
      always: [
        { guard: 'isEmpty', target: 'idle' },
        { guard: 'nextIsRunning', actions: 'handOver' },
      ],
      on: {
        TAKE: { guard: and(['firstIdleWorker', 'mayStart']), actions: 'assign' },
        COUNT: { actions: 'count' },
        FINISH: { actions: 'finish' },
        STOP: { actions: 'no' },
      },
    },
    stopped: { description: '2.6.31: the thread is gone, and what is on the list never runs' },
  },
});
