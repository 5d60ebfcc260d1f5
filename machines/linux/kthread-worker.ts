import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, without, type Emitted } from '../core/protocol.js';

/** A flush is an entry of its own in a list. It is over when the worker has come to that entry. */
export const flushBy = (thread: string): string => `flush by ${thread}`;
export const isFlush = (entry: string): boolean => entry.startsWith(flushBy(''));

type Context = {
  /** Items and flushes, in the order in which they will run. */
  workList: string[];
  /** The items whose timers are armed. */
  delayedList: string[];
  currentWork: string | null;
  /** The thread that serves it. */
  holders: string[];
};

type Event =
  | { type: 'ATTACH'; thread: string }
  | { type: 'INSERT' | 'DELAY' | 'REMOVE' | 'LISTED?'; entry: string }
  | { type: 'FLUSH_WORK'; work: string; entry: string }
  | { type: 'INIT' | 'FREE' | 'TAKE' | 'FINISH' | 'DETACH' | 'DESTROY' }
  | { type: 'CURRENT?' | 'THREAD?' | 'HAS_WORK?' };

const after = (list: string[], work: string, entry: string): string[] =>
  list.flatMap((each) => (each === work ? [each, entry] : each));

/** A `kthread_worker`: one thread that runs the items of one list, in order and one at a time. */
export const kthreadWorkerMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    hasWork: ({ context }) => context.workList.length > 0,
    flushIsNext: ({ context }) => isFlush(context.workList[0] ?? ''),
    hasEntries: ({ context }) => context.workList.length + context.delayedList.length > 0,
    isListed: ({ context: { workList, delayedList }, event }) =>
      [...workList, ...delayedList].includes(
        event.type === 'FLUSH_WORK' ? event.work : (event as { entry: string }).entry,
      ),
    isCurrent: ({ context, event }) => 'work' in event && context.currentWork === event.work,
  },
  actions: {
    attach: assign(({ event }) => ({ holders: event.type === 'ATTACH' ? [event.thread] : [] })),
    append: assign(({ context, event }) => {
      assertEvent(event, 'INSERT');
      return { workList: [...context.workList, event.entry] };
    }),
    delay: assign(({ context, event }) => {
      assertEvent(event, 'DELAY');
      return { delayedList: [...context.delayedList, event.entry].sort() };
    }),
    remove: assign(({ context: { workList, delayedList }, event }) => {
      assertEvent(event, 'REMOVE');
      return {
        workList: without(workList, event.entry),
        delayedList: without(delayedList, event.entry),
      };
    }),
    // Behind a delayed item it lands on the list that the thread never reads, as in the kernel.
    flushBehind: assign(({ context: { workList, delayedList }, event }) => {
      assertEvent(event, 'FLUSH_WORK');
      return {
        workList: after(workList, event.work, event.entry),
        delayedList: after(delayedList, event.work, event.entry),
      };
    }),
    flushFirst: assign(({ context, event }) => {
      assertEvent(event, 'FLUSH_WORK');
      return { workList: [event.entry, ...context.workList] };
    }),
    pop: assign(({ context }) => ({ workList: context.workList.slice(1) })),
    setCurrent: assign(({ context }) => ({ currentWork: context.workList[0] })),
    clearCurrent: assign({ currentWork: null }),
    tellCurrent: emit(({ context }) => reply(context.currentWork)),
    tellThread: emit(({ context }) => reply(context.holders[0] ?? null)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    secondThread: emit(misuse('starts a second thread on $name')),
    destroyedWithWork: emit(misuse('destroys $name while it has queued or delayed work')),
    stillInUse: emit(
      violation('active-object', 'frees or initialises $name while it has a thread or work'),
    ),
  },
}).createMachine({
  id: 'kthread_worker',
  context: { workList: [], delayedList: [], currentWork: null, holders: [] },
  initial: 'stopped',
  on: {
    INSERT: { actions: 'append' },
    DELAY: { actions: 'delay' },
    REMOVE: { actions: 'remove' },
    FLUSH_WORK: [
      { guard: 'isListed', actions: ['flushBehind', 'yes'] },
      { guard: 'isCurrent', actions: ['flushFirst', 'yes'] },
      { actions: 'no' },
    ],
    ATTACH: { actions: 'secondThread' },
    INIT: { actions: 'stillInUse' },
    FREE: { actions: 'stillInUse' },
    'LISTED?': [{ guard: 'isListed', actions: 'yes' }, { actions: 'no' }],
    'HAS_WORK?': [{ guard: 'hasWork', actions: 'yes' }, { actions: 'no' }],
    'CURRENT?': { actions: 'tellCurrent' },
    'THREAD?': { actions: 'tellThread' },
  },
  states: {
    stopped: {
      description: 'no thread serves it, so what is queued stays there',
      on: {
        ATTACH: { target: 'idle', actions: 'attach' },
        DESTROY: [{ guard: 'hasEntries', actions: 'destroyedWithWork' }, { actions: 'no' }],
        INIT: [{ guard: 'hasEntries', actions: 'stillInUse' }, { actions: 'no' }],
        FREE: [{ guard: 'hasEntries', actions: 'stillInUse' }, { actions: 'no' }],
      },
    },
    idle: {
      on: {
        TAKE: [
          { guard: 'flushIsNext', actions: ['pop', 'tellCurrent'] },
          { guard: 'hasWork', target: 'running', actions: ['setCurrent', 'pop', 'tellCurrent'] },
        ],
        DETACH: { target: 'stopped', actions: 'attach' },
      },
    },
    running: { on: { FINISH: { target: 'idle', actions: 'clearCurrent' } } },
  },
});
