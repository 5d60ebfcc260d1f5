/** Time, in units of 100 ns. */
import { deadlineIn, expect, now, observe, reach, spendTurn, timeOut } from '../../engine/clock.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, spend } from '../../engine/steps.js';
import { toInteger, type Integer } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import { blocking, ruledCall } from '../irql/rules.js';
import { STATUS_SUCCESS } from '../status.js';

export const TICKS_PER_SECOND = 10_000_000;
export const TICKS_PER_MILLISECOND = TICKS_PER_SECOND / 1000;

/** The driver is loaded a minute after the boot, at the start of 2011; system time counts from 1601. */
const INTERRUPT_TIME_AT_LOAD = 60 * TICKS_PER_SECOND;
const SYSTEM_TIME_AT_LOAD = 129_383_136_000_000_000n;
export const LEAP = 3600 * TICKS_PER_SECOND;

/** Ticks since the load. A negative time is relative to now, and any other is a system time. */
export function* deadlineOf(k: Context, time: Integer): Steps<number> {
  if (time < 0) return yield* deadlineIn(k, -Number(time));
  return yield* expect(k, Math.max(0, Number(BigInt(time) - SYSTEM_TIME_AT_LOAD)));
}

/** Gives the time since the boot. */
export const KeQueryInterruptTime = kernelCall(
  'KeQueryInterruptTime',
  { takes: [], symmetric: true },
  function* (k) {
    return INTERRUPT_TIME_AT_LOAD + (yield* observe(k, LEAP));
  },
);

/** Gives the time since 1601. */
export const KeQuerySystemTime = kernelCall(
  'KeQuerySystemTime',
  { scenario: (): Call<bigint> => perform(KeQuerySystemTime), symmetric: true },
  function* (k): Steps<Integer> {
    return toInteger(SYSTEM_TIME_AT_LOAD + BigInt(yield* observe(k, LEAP)));
  },
);

/** The interrupt time, where the value is known to steer nothing. */
export const interruptTimeUnobserved = procedure(
  'KeQueryInterruptTime',
  function* (k) {
    return INTERRUPT_TIME_AT_LOAD + (yield* now(k));
  },
  UNSEEN,
);

/** Sleeps: for a negative interval, or else until a system time. */
export const KeDelayExecutionThread = ruledCall(
  'KeDelayExecutionThread',
  {
    takes: ['number'],
    scenario: (interval: Integer): Call<number> => perform(KeDelayExecutionThread, interval),
    irql: blocking('rule IrqlKeApcLte1'),
    symmetric: true,
    entry: 'lead',
  },
  function* (k, interval: Integer) {
    const deadline = yield* deadlineOf(k, interval);
    yield* pause();
    yield* timeOut(k, deadline, LEAP);
    return STATUS_SUCCESS;
  },
);

/** Spins for that many microseconds. */
export const KeStallExecutionProcessor = kernelCall(
  'KeStallExecutionProcessor',
  {
    takes: ['number'],
    symmetric: true,
    entry: 'private',
    turn: procedure('turn', (k) => spendTurn(k, LEAP)),
  },
  function* (k, microseconds: number) {
    if (!k.config.timed) return;
    const until = (yield* now(k)) + (microseconds * TICKS_PER_MILLISECOND) / 1000;
    yield* pause();
    yield* spendTurn(k, LEAP);
    yield* reach(k, until);
  },
);

/** One turn of a busy wait. */
export const YieldProcessor = kernelCall('YieldProcessor', { takes: [], symmetric: true }, () =>
  spend('repeats'),
);
