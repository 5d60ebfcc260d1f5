import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';

/** What a wake-up does with the entry, by the name of the kernel's function for it. */
export type WakeFunction = 'default' | 'autoremove' | 'woken';

export type EntrySetup = { task: string; onWake: WakeFunction };

type Context = { setup: EntrySetup | null; woken: boolean };

type Event =
  | { type: 'INIT'; setup: EntrySetup }
  | { type: 'ADD' | 'PREPARE' | 'REMOVE' | 'FINISH' | 'WOKEN' | 'CLEAR' | 'FREE' | 'WOKEN?' };

/** One task's link in a wait queue. It is most often on that task's stack. */
export const waitEntryMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: {
    removesItself: ({ context }) => context.setup?.onWake === 'autoremove',
    marksItself: ({ context }) => context.setup?.onWake === 'woken',
  },
  actions: {
    init: assign(({ event }) => {
      assertEvent(event, 'INIT');
      return { setup: event.setup, woken: false };
    }),
    forget: assign({ setup: null, woken: false }),
    mark: assign({ woken: true }),
    unmark: assign({ woken: false }),
    tellSetup: emit(({ context }) => reply(context.setup)),
    tellWoken: emit(({ context }) => reply(context.woken)),
    done: emit(reply(undefined)),
    addedTwice: emit(misuse('adds the wait entry $name, which is on a queue already')),
    notLinked: emit(misuse('removes the wait entry $name, which is on no queue')),
    initWhileLinked: emit(
      violation('active-object', 'initialises the wait entry $name while it is on a queue'),
    ),
    freedWhileLinked: emit(
      violation('active-object', 'leaves the wait entry $name on its queue when its memory goes'),
    ),
  },
}).createMachine({
  id: 'wait_entry',
  context: { setup: null, woken: false },
  initial: 'unlinked',
  on: {
    WOKEN: [{ guard: 'marksItself', actions: 'mark' }, { actions: 'done' }],
    CLEAR: { actions: 'unmark' },
    'WOKEN?': { actions: 'tellWoken' },
  },
  states: {
    unlinked: {
      on: {
        INIT: { actions: 'init' },
        FREE: { actions: 'forget' },
        ADD: { target: 'linked', actions: 'tellSetup' },
        PREPARE: { target: 'linked', actions: 'tellSetup' },
        REMOVE: [{ guard: 'removesItself', actions: 'done' }, { actions: 'notLinked' }],
        FINISH: { actions: 'done' },
      },
    },
    linked: {
      on: {
        INIT: { actions: 'initWhileLinked' },
        FREE: { target: 'unlinked', actions: 'freedWhileLinked' },
        ADD: { actions: ['addedTwice', 'tellSetup'] },
        PREPARE: { actions: 'tellSetup' },
        REMOVE: 'unlinked',
        FINISH: 'unlinked',
        WOKEN: { guard: 'removesItself', target: 'unlinked' },
      },
    },
  },
});
