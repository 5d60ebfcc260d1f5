/** Events. */
import type { eventMachine } from '../../../machines/windows/event.js';
import { APC_LEVEL, DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { sender } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { ruledCall, UP_TO_DISPATCH } from '../irql/rules.js';
import { announceWait, createWaitable, readingState, wake, type Flag } from '../wait/dispatcher.js';

export const NotificationEvent = 0;
export const SynchronizationEvent = 1;

const toEvent = sender<typeof eventMachine>();

const SETS = 'rule IrqlKeSetEvent';

/** Sets an event up. A SynchronizationEvent is reset by the wait that it ends. */
export const KeInitializeEvent = kernelCall(
  'KeInitializeEvent',
  { takes: ['event', 'number', 'any?'], symmetric: true },
  function* (k, event: Address, type: number, signalled: Flag) {
    yield* toEvent(yield* createWaitable(k, 'event', event), {
      type: 'INIT',
      synchronization: type === SynchronizationEvent,
      signalled: Boolean(signalled),
    });
  },
);

const setting = (
  name: string,
  pulse: boolean,
): DirectCall<[event: Address, wait?: Flag], number, ['event', 'any?']> =>
  ruledCall(
    name,
    {
      takes: ['event', 'any?'],
      irql: pulse ? UP_TO_DISPATCH : [DISPATCH_LEVEL, SETS],
      symmetric: true,
    },
    function* (k, address: Address, wait?: Flag) {
      if (wait) yield* announceWait(k, name, [APC_LEVEL, pulse ? undefined : SETS]);
      const event = yield* initialisedAt(k, 'event', address);
      const previous = yield* toEvent<number>(event, { type: 'SET' });
      yield* wake(k, event);
      if (pulse) yield* toEvent(event, { type: 'RESET' });
      return previous;
    },
  );

/** Signals the event, and gives its state as it was. With `wait`, a wait must come next. */
export const KeSetEvent = setting('KeSetEvent', false);
/** Like `KeSetEvent`, and then resets it: only those that wait already are released. */
export const KePulseEvent = setting('KePulseEvent', true);

function* reset(k: Context, event: Address): Steps<number> {
  return yield* toEvent<number>(yield* initialisedAt(k, 'event', event), { type: 'RESET' });
}

/** Makes the event not signalled, and gives its state as it was. */
export const KeResetEvent = ruledCall(
  'KeResetEvent',
  { takes: ['event'], irql: UP_TO_DISPATCH, symmetric: true },
  reset,
);

/** Makes the event not signalled. */
export const KeClearEvent = ruledCall(
  'KeClearEvent',
  { takes: ['event'], irql: UP_TO_DISPATCH, symmetric: true },
  function* (k, event: Address) {
    yield* reset(k, event);
  },
);

/** Gives 1 if the event is signalled. */
export const KeReadStateEvent = readingState<number, 'event'>('KeReadStateEvent', 'event');
