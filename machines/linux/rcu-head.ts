import { assertEvent, assign, emit, setup } from 'xstate';
import { reply, violation, type Emitted } from '../core/protocol.js';

export type RcuCallback = {
  /** The `rcu` actor whose grace period it waits for. */
  domain: string;
  /** Null for `kfree_rcu`, where the kernel frees `data` itself. */
  handler: string | null;
  data: number;
};

type Event =
  { type: 'QUEUE'; callback: RcuCallback } | { type: 'INVOKE' | 'FREE' | 'CALLBACK?' | 'QUEUED?' };

/** An `rcu_head`. RCU lets go of it just before its callback, which may free it or queue it again. */
export const rcuHeadMachine = setup({
  types: {} as { context: { callback: RcuCallback | null }; events: Event; emitted: Emitted },
  actions: {
    remember: assign(({ event }) => {
      assertEvent(event, 'QUEUE');
      return { callback: event.callback };
    }),
    forget: assign({ callback: null }),
    tellCallback: emit(({ context }) => reply(context.callback)),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    queuedTwice: emit(
      violation('active-object', 'hands $name to RCU again before its grace period is over'),
    ),
    freedWhileQueued: emit(
      violation('active-object', 'frees the rcu_head $name while its callback is queued'),
    ),
  },
}).createMachine({
  id: 'rcu_head',
  context: { callback: null },
  initial: 'idle',
  states: {
    idle: {
      entry: 'forget',
      on: {
        QUEUE: { target: 'queued', actions: ['remember', 'yes'] },
        'QUEUED?': { actions: 'no' },
        FREE: { actions: 'no' },
      },
    },
    queued: {
      on: {
        QUEUE: { actions: 'queuedTwice' },
        INVOKE: 'idle',
        'CALLBACK?': { actions: 'tellCallback' },
        'QUEUED?': { actions: 'yes' },
        FREE: { actions: 'freedWhileQueued' },
      },
    },
  },
});
