/** Timers, and each processor's loop that expires them and retires DPCs. */
import type { DpcSetup } from '../../machines/windows/dpc.js';
import { dpcThreadId } from '../../machines/windows/processor.js';
import { TIMER_TABLE, type Arming } from '../../machines/windows/timer.js';
import type { Address } from '../engine/address-space.js';
import { initialisedAt, touch } from '../engine/allocation.js';
import { deadlineIn, now, reach } from '../engine/clock.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context, Thread } from '../engine/program.js';
import { choose, fail, jump, nameOf, spend } from '../engine/steps.js';
import type { Integer } from '../engine/values.js';
import { toCpu, toDpc, toTimer, toTimerTable } from './actors.js';
import { DISPATCH_LEVEL, SynchronizationTimer } from './constants.js';
import { createWaitable, readingState } from './dispatcher.js';
import { dequeue, runDpc } from './dpc.js';
import { KeGetCurrentIrql, KeLowerIrql, KeRaiseIrql, ruled, UP_TO_DISPATCH } from './irql.js';
import { initialisedOrZeroAt } from './objects.js';
import { cpuId, thisCpu, trap } from './placement.js';
import { deadlineOf, TICKS_PER_MILLISECOND } from './time.js';
import { releaseWaiters } from './wait.js';

/** A timer's DPC gets nothing of use in its two system arguments. */
const NO_ARGUMENTS = [0, 0];

function* initialise(k: Context, timer: Address, type?: number): Steps {
  const self = yield* createWaitable(k, 'timer', timer);
  yield* toTimer(self, { type: 'INIT', self, synchronization: type === SynchronizationTimer });
}

export const KeInitializeTimer = ruled('KeInitializeTimer', UP_TO_DISPATCH, initialise);
export const KeInitializeTimerEx = ruled('KeInitializeTimerEx', UP_TO_DISPATCH, initialise);

/** Signals the timer, and gives its DPC if it has one. */
const expire = procedure('expire', function* (k, timer: string): Steps<string | null> {
  const { period, dpc } = yield* toTimer<Arming>(timer, { type: 'ARMING?' });
  yield* spend('repeats', `firings of ${nameOf(timer)}`);
  yield* touch(k, timer);
  yield* toTimer(timer, { type: 'EXPIRE', next: period && (yield* deadlineIn(k, period)) });
  yield* releaseWaiters(timer);
  return dpc ? yield* initialisedAt(k, 'dpc', dpc) : null;
});

const insert = (dpc: string, cpu: number, ahead: boolean): Steps<boolean> =>
  toDpc<boolean>(dpc, { type: 'INSERT', cpu, args: NO_ARGUMENTS, ahead });

const expireInCall = procedure('expire', function* (_, timer: string) {
  const irql = yield* KeRaiseIrql(Math.max(DISPATCH_LEVEL, yield* KeGetCurrentIrql()));
  const dpc = yield* expire(timer);
  if (dpc) yield* insert(dpc, yield* thisCpu(), false);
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

export const KeSetTimerEx = ruled('KeSetTimerEx', UP_TO_DISPATCH, set);

export const KeSetTimer = ruled(
  'KeSetTimer',
  UP_TO_DISPATCH,
  (k, timer: Address, due: Integer, dpc?: Address | null) => set(k, timer, due, 0, dpc),
);

export const KeCancelTimer = ruled('KeCancelTimer', UP_TO_DISPATCH, function* (k, timer: Address) {
  return yield* toTimer<boolean>(yield* initialisedOrZeroAt(k, 'timer', timer), { type: 'CANCEL' });
});

export const KeReadStateTimer = readingState<boolean>('KeReadStateTimer', 'timer');

/** Windows may queue a timer's DPC or call it directly: before the queue, and even if it is in one. */
const tick = procedure('timer', function* (k, timer: string, backlog: boolean): Steps {
  const cpu = k.self.cpu!;
  yield* reach(k, (yield* toTimer<Arming>(timer, { type: 'ARMING?' })).due);
  const dpc = yield* expire(timer);
  if (!dpc) return;
  yield* touch(k, dpc);
  if (yield* insert(dpc, cpu, backlog && (yield* choose([false, true])))) return;
  const { routine, context, target } = yield* toDpc<DpcSetup & { target: number | null }>(dpc, {
    type: 'SETUP?',
  });
  if ((target ?? cpu) !== cpu || (yield* choose([true, false]))) return;
  yield* toCpu(cpuId(cpu), { type: 'CALL_DPC' });
  return yield* jump(runDpc, dpc, { routine, args: [context, ...NO_ARGUMENTS] });
});

/** The processor refuses the first question unless it is below DISPATCH_LEVEL, or between DPCs. */
const retire: Procedure<[], void> = procedure('dpc', function* (k): Steps {
  const backlog = yield* toCpu<boolean>(cpuId(k.self.cpu!), { type: 'BACKLOG?' });
  const timers = yield* toTimerTable<string[]>(TIMER_TABLE, { type: 'TIMERS?' });
  const timer = yield* choose([...(backlog ? [null] : []), ...timers]);
  if (timer !== null) return yield* jump(tick, timer, backlog);
  return yield* jump(runDpc, ...(yield* dequeue(k)));
});

export const dpcThread = (cpu: number): Thread => ({
  ...trap(dpcThreadId(cpu), 'softirq', cpu, retire, []),
  awaited: true,
  onCpu: dpcThread,
});
