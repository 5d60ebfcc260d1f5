import { assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';
import type { Callback } from './dpc.js';

/** An IO_WORKITEM has its device's address, and a WORK_QUEUE_ITEM its routine. */
export type WorkSetup = { device: number } | { callback: Callback };

type Context = {
  setup: WorkSetup | null;
  /** It is in the driver's own memory, and IoUninitializeWorkItem must come before that is freed. */
  embedded: boolean;
};

type Event =
  | { type: 'INIT'; setup: WorkSetup }
  | { type: 'EMBED' | 'UNINITIALISE' | 'QUEUE' | 'DEQUEUE' | 'FREE' | 'SETUP?' };

/** A work item. Unlike a DPC it does not merge, and it cannot be cancelled or flushed. */
export const workItemMachine = setup({
  types: {} as { context: Context; events: Event; emitted: Emitted },
  guards: { isEmbedded: ({ context }) => context.embedded },
  actions: {
    init: assign(({ event }) => ({
      setup: event.type === 'INIT' ? event.setup : null,
      embedded: false,
    })),
    embed: assign({ embedded: true }),
    freedWhileInitialised: emit(
      misuse('frees the work item $name without IoUninitializeWorkItem()'),
    ),
    tellSetup: emit(({ context }) => reply(context.setup)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    queuedTwice: emit(
      misuse('queues the work item $name, which is still queued (bug check 0xE4 WORKER_INVALID)'),
    ),
    initWhileQueued: emit(
      violation('active-object', 'initialises the work item $name while it is queued'),
    ),
    freedWhileQueued: emit(
      violation(
        'active-object',
        'frees the work item $name while it is queued (bug check 0xE4 WORKER_INVALID)',
      ),
    ),
  },
}).createMachine({
  id: 'work_item',
  context: { setup: null, embedded: false },
  initial: 'notQueued',
  on: { 'SETUP?': { actions: 'tellSetup' } },
  states: {
    notQueued: {
      description: 'its routine may be running, and may queue it again or free it',
      on: {
        QUEUE: { target: 'queued', actions: 'yes' },
        INIT: { actions: 'init' },
        EMBED: { actions: 'embed' },
        UNINITIALISE: { actions: 'init' },
        FREE: [
          { guard: 'isEmbedded', actions: ['init', 'freedWhileInitialised'] },
          { actions: 'init' },
        ],
      },
    },
    queued: {
      on: {
        DEQUEUE: 'notQueued',
        QUEUE: { actions: ['no', 'queuedTwice'] },
        INIT: { actions: 'initWhileQueued' },
        UNINITIALISE: { actions: 'freedWhileQueued' },
        FREE: { actions: 'freedWhileQueued' },
      },
    },
  },
});
