import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, type Emitted } from '../core/protocol.js';

type Context = { markedPending: boolean; status: number | null };

type Event =
  | { type: 'COMPLETE'; status: number }
  /** The dispatch routine has returned; with STATUS_PENDING, or not. A scenario's may give no status. */
  | { type: 'RETURN'; routine: string; pending: boolean; status?: number }
  | { type: 'DISPATCH' | 'MARK_PENDING' | 'COLLECT' | 'MARKED?' };

const routineOf = (event: Event): string => {
  assertEvent(event, 'RETURN');
  return `${event.routine}()`;
};

/** A request from a process. `COLLECT` is refused until it is complete. */
export const irpMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    pendingUnmarked: ({ context, event }) =>
      event.type === 'RETURN' && event.pending && !context.markedPending,
    markedNotPending: ({ context, event }) =>
      event.type === 'RETURN' && !event.pending && context.markedPending,
    returnsOtherStatus: ({ context, event }) =>
      event.type === 'RETURN' &&
      !event.pending &&
      (event.status ?? context.status) !== context.status,
    returnsPending: ({ event }) => event.type === 'RETURN' && event.pending,
  },
  actions: {
    mark: assign({ markedPending: true }),
    keepStatus: assign(({ event }) => {
      assertEvent(event, 'COMPLETE');
      return { status: event.status };
    }),
    forget: assign({ markedPending: false, status: null }),
    tellMarked: emit(({ context }) => reply(context.markedPending)),
    tellStatus: emit(({ context }) => reply(context.status)),
    notMarked: emit(({ event }) =>
      misuse(
        `gets STATUS_PENDING from ${routineOf(event)} without IoMarkIrpPending() (rule MarkIrpPending2)`,
      ),
    ),
    notPending: emit(({ event }) =>
      misuse(
        `has its IRP marked pending by ${routineOf(event)}, which does not return STATUS_PENDING (rule MarkIrpPending)`,
      ),
    ),
    dropped: emit(({ event }) =>
      misuse(
        `has its IRP neither completed nor left pending by ${routineOf(event)} (Verifier 0xC9/0x226)`,
      ),
    ),
    otherStatus: emit(({ event }) =>
      misuse(
        `gets a status from ${routineOf(event)} that is not the one its IRP was completed with (Verifier 0xC9/0x224)`,
      ),
    ),
    completedTwice: emit(
      misuse('completes $name twice (bug check 0x44 MULTIPLE_IRP_COMPLETE_REQUESTS)'),
    ),
  },
}).createMachine({
  id: 'irp',
  context: { markedPending: false, status: null },
  initial: 'free',
  on: {
    COMPLETE: { actions: 'completedTwice' },
    MARK_PENDING: { actions: 'mark' },
    'MARKED?': { actions: 'tellMarked' },
  },
  states: {
    free: { entry: 'forget', on: { DISPATCH: 'dispatched' } },
    dispatched: {
      on: {
        COMPLETE: { target: 'completed', actions: 'keepStatus' },
        RETURN: [
          { guard: 'pendingUnmarked', target: 'pending', actions: 'notMarked' },
          { guard: 'returnsPending', target: 'pending' },
          { target: 'completed', actions: 'dropped' },
        ],
      },
    },
    pending: { on: { COMPLETE: { target: 'completed', actions: 'keepStatus' } } },
    completed: {
      on: {
        RETURN: [
          { guard: 'pendingUnmarked', actions: 'notMarked' },
          { guard: 'markedNotPending', actions: 'notPending' },
          { guard: 'returnsOtherStatus', actions: 'otherStatus' },
          { target: 'completed' },
        ],
        COLLECT: { target: 'free', actions: 'tellStatus' },
      },
    },
  },
});
