/** Setting up, setting and cancelling timers. */
import { DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { Arming, timerMachine } from '../../../machines/windows/timer.js';
import type { Address } from '../../engine/address-space.js';
import { initialisedAt, touch } from '../../engine/allocation.js';
import { deadlineIn, now } from '../../engine/clock.js';
import { cpusOf } from '../../engine/dedicated.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, fail, nameOf, sender, spawn, spend } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { queueFor, toDpc, type Dpc } from '../dpc/calls.js';
import { enrol, firstSibling } from '../dpc/dedicated.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql } from '../irql/calls.js';
import { ruledCall, UP_TO_DISPATCH } from '../irql/rules.js';
import { initialisedOrZeroAt } from '../objects.js';
import { deadlineOf, TICKS_PER_MILLISECOND } from '../time/calls.js';
import { createWaitable, readingState, releaseWaiters } from '../wait/dispatcher.js';
import { dpcThread } from './expiry.js';

type Timer = KernelObject<'timer'>;

export const NotificationTimer = 0;
export const SynchronizationTimer = 1;

export const toTimer = sender<typeof timerMachine>();

/** A timer's DPC gets nothing of use in its two system arguments. */
export const NO_ARGUMENTS = [0, 0];

/** Real processors share one table, since any of them may expire any timer. */
export const tableOf = ({ config }: Context, cpu: number): string =>
  `timer_table:${config.dedicated ? firstSibling(cpu) : 'all'}`;

function* initialise(k: Context, timer: Address, type?: number): Steps {
  const self = yield* createWaitable(k, 'timer', timer);
  const cpus = k.config.dedicated ? cpusOf(k, self) : [];
  if (k.config.dedicated) yield* enrol(k, self);
  for (const cpu of cpus) yield* spawn(dpcThread(cpu));
  yield* toTimer(self, {
    type: 'INIT',
    self,
    table: tableOf(k, cpus[0]),
    synchronization: type === SynchronizationTimer,
  });
}

/** Sets a NotificationTimer up. */
export const KeInitializeTimer = ruledCall(
  'KeInitializeTimer',
  { takes: ['timer'], irql: UP_TO_DISPATCH, symmetric: true },
  (k, timer: Address) => initialise(k, timer),
);

/** Sets a timer up. A SynchronizationTimer is reset by the wait that it ends. */
export const KeInitializeTimerEx = ruledCall(
  'KeInitializeTimerEx',
  { takes: ['timer', 'number?'], irql: UP_TO_DISPATCH, symmetric: true },
  initialise,
);

/** Signals the timer, and gives its DPC if it has one. */
export const expire = procedure('expire', function* (k, timer: string): Steps<string | null> {
  const { period, dpc } = yield* toTimer<Arming>(timer, { type: 'ARMING?' });
  yield* spend('repeats', `firings of ${nameOf(timer)}`);
  yield* touch(k, timer);
  yield* toTimer(timer, { type: 'EXPIRE', next: period && (yield* deadlineIn(k, period)) });
  yield* releaseWaiters(timer);
  return dpc ? yield* initialisedAt(k, 'dpc', dpc) : null;
});

export const insert = (dpc: string, cpu: number, ahead: boolean): Steps<boolean> =>
  toDpc<boolean>(dpc, { type: 'INSERT', cpu, args: NO_ARGUMENTS, ahead });

const expireInCall = procedure('expire', function* (k, timer: string) {
  const irql = yield* KeRaiseIrql(Math.max(DISPATCH_LEVEL, yield* KeGetCurrentIrql()));
  const dpc = yield* expire(timer);
  if (dpc) yield* insert(dpc, yield* queueFor(k, dpc), false);
  yield* KeLowerIrql(irql);
});

function* set(
  k: Context,
  address: Address,
  time: Integer,
  milliseconds: number,
  dpc?: Address | null,
): Steps<boolean> {
  if (milliseconds < 0) yield* fail('api-misuse', 'gives a timer a negative period');
  const timer = yield* initialisedAt(k, 'timer', address);
  const due = yield* deadlineOf(k, time);
  const arming = { due, period: milliseconds * TICKS_PER_MILLISECOND, dpc: dpc ?? 0 };
  const wasSet = yield* toTimer<boolean>(timer, { type: 'SET', arming });
  // A time that is already past may expire here, or on the next tick.
  if (time >= 0 && due <= (yield* now(k)) && (yield* choose([true, false])))
    yield* expireInCall(timer);
  return wasSet;
}

/** Like `KeSetTimer`, with a period in milliseconds. */
export const KeSetTimerEx = ruledCall(
  'KeSetTimerEx',
  {
    takes: ['timer', 'number', 'number', 'dpc?'],
    scenario: (
      ...args: [timer: Timer, due: Integer, milliseconds: number, dpc?: Dpc | null]
    ): Call<boolean> => perform(KeSetTimerEx, ...args),
    irql: UP_TO_DISPATCH,
    symmetric: true,
  },
  set,
);

/** Gives whether it was set already. `due` is in units of 100 ns: negative from now, or else a system time. */
export const KeSetTimer = ruledCall(
  'KeSetTimer',
  {
    takes: ['timer', 'number', 'dpc?'],
    scenario: (...args: [timer: Timer, due: Integer, dpc?: Dpc | null]): Call<boolean> =>
      perform(KeSetTimer, ...args),
    irql: UP_TO_DISPATCH,
    symmetric: true,
  },
  (k, timer: Address, due: Integer, dpc?: Address | null) => set(k, timer, due, 0, dpc),
);

/** Gives whether the timer was set. A DPC that it has queued still runs. */
export const KeCancelTimer = ruledCall(
  'KeCancelTimer',
  { takes: ['timer'], irql: UP_TO_DISPATCH, symmetric: true },
  function* (k, timer: Address) {
    return yield* toTimer<boolean>(yield* initialisedOrZeroAt(k, 'timer', timer), {
      type: 'CANCEL',
    });
  },
);

/** Gives whether the timer has expired since it was last set. */
export const KeReadStateTimer = readingState<boolean, 'timer'>('KeReadStateTimer', 'timer');
