import { assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from '../core/protocol.js';
import type { Callback } from './dpc.js';

/** An IO_WORKITEM has its device's address, and a WORK_QUEUE_ITEM its routine. */
export type WorkSetup = { device: number } | { callback: Callback };

type Event = { type: 'INIT'; setup: WorkSetup } | { type: 'QUEUE' | 'DEQUEUE' | 'FREE' | 'SETUP?' };

/** A work item. Unlike a DPC it does not merge, and it cannot be cancelled or flushed. */
export const workItemMachine = setup({
  types: {} as { context: { setup: WorkSetup | null }; events: Event; emitted: Emitted },
  actions: {
    init: assign(({ event }) => ({ setup: event.type === 'INIT' ? event.setup : null })),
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
  context: { setup: null },
  initial: 'notQueued',
  on: { 'SETUP?': { actions: 'tellSetup' } },
  states: {
    notQueued: {
      description: 'its routine may be running, and may queue it again or free it',
      on: {
        QUEUE: { target: 'queued', actions: 'yes' },
        INIT: { actions: 'init' },
        FREE: { actions: 'init' },
      },
    },
    queued: {
      on: {
        DEQUEUE: 'notQueued',
        QUEUE: { actions: ['no', 'queuedTwice'] },
        INIT: { actions: 'initWhileQueued' },
        FREE: { actions: 'freedWhileQueued' },
      },
    },
  },
});
