import { assertEvent, assign, emit, setup } from 'xstate';
import { misuse, reply, violation, type Emitted } from './protocol.js';

type Event =
  | { type: 'INIT' | 'FREE' | 'LOCKED?' }
  | { type: 'LOCK' | 'TRYLOCK' | 'UNLOCK' | 'HELD?'; thread: string };

/** A lock with one owner. `LOCK` is refused while it is held: that refusal is the spin. */
const lock = setup({
  types: {} as { context: { holders: string[] }; events: Event; emitted: Emitted },
  guards: {
    isHolder: ({ context, event }) => 'thread' in event && context.holders.includes(event.thread),
  },
  actions: {
    acquire: assign(({ event }) => {
      assertEvent(event, ['LOCK', 'TRYLOCK']);
      return { holders: [event.thread] };
    }),
    release: assign({ holders: [] }),
    yes: emit(reply(true)),
    no: emit(reply(false)),
    notHeld: emit(misuse('unlocks $name, which is not locked')),
    notHolder: emit(misuse('unlocks $name, which another thread holds')),
    initWhileHeld: emit(violation('active-object', 'initialises $name while it is held')),
    freedWhileHeld: emit(violation('active-object', 'frees $name while it is held')),
  },
});

export const ownedLock = (id: string): ReturnType<typeof lock.createMachine> =>
  lock.createMachine({
    id,
    context: { holders: [] },
    initial: 'unlocked',
    on: { 'HELD?': [{ guard: 'isHolder', actions: 'yes' }, { actions: 'no' }] },
    states: {
      unlocked: {
        entry: 'release',
        on: {
          LOCK: { target: 'locked', actions: 'acquire' },
          TRYLOCK: { target: 'locked', actions: ['acquire', 'yes'] },
          UNLOCK: { actions: 'notHeld' },
          'LOCKED?': { actions: 'no' },
          INIT: { actions: 'release' },
          FREE: { actions: 'release' },
        },
      },
      locked: {
        on: {
          TRYLOCK: { actions: 'no' },
          UNLOCK: [
            { guard: 'isHolder', target: 'unlocked' },
            { target: 'unlocked', actions: 'notHolder' },
          ],
          'LOCKED?': { actions: 'yes' },
          INIT: { target: 'unlocked', actions: 'initWhileHeld' },
          FREE: { target: 'unlocked', actions: 'freedWhileHeld' },
        },
      },
    },
  });

export const spinlockMachine = ownedLock('spinlock');
