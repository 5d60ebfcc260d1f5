/** Reading the clock, sleeping and busy waiting. */
import type { Value } from '../../../machines/core/protocol.js';
import { needsClock, now, observe, reach, spendTurn } from '../../engine/clock.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, spend } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { taskOf, toTask } from '../cpu/placement.js';
import { checkMaySleep, deadlineOf, isWorker, sleep, toWorker } from '../sched/sleep.js';
import { HZ, INITIAL_JIFFIES, jiffies_to_msecs, LEAP, msecs_to_jiffies } from './ticks.js';

/** A work item that computes for this long no longer holds back the next one on its CPU. */
const HOG_MICROSECONDS = 10_000;

/** Ticks since the load, from a value of `jiffies`. */
export const sinceLoad = (jiffies: Integer): number =>
  Number(BigInt.asIntN(64, BigInt(jiffies) - BigInt(INITIAL_JIFFIES)));

/** A value of `jiffies` as reports show it: `t0` is its value at the load. */
export function showJiffies(value: Value): string {
  const ticks = sinceLoad(value as Integer);
  return Math.abs(ticks) > 2 ** 31 ? String(value) : `t0${ticks < 0 ? '' : '+'}${ticks}`;
}

const FOR_A_TIME = { takes: ['number'], symmetric: true } as const;

/** `jiffies`, where the value is known to flow only into an expiry. */
export const jiffies_unobserved = procedure(
  'jiffies',
  function* (k) {
    return INITIAL_JIFFIES + (yield* now(k));
  },
  UNSEEN,
);

/** `jiffies`, where the next call arms a timer, but the value may be kept as well. */
const jiffies_before_arming = procedure(
  'jiffies',
  function* (k) {
    needsClock(k);
    return INITIAL_JIFFIES + (yield* now(k));
  },
  { ...UNSEEN, entry: 'entry' },
);

/** The time in ticks, of which there are `HZ` in a second. */
export const jiffies = kernelCall(
  'jiffies',
  {
    takes: [],
    symmetric: true,
    beforeArming: [jiffies_before_arming, INITIAL_JIFFIES],
    show: (_, result) => (result === undefined ? 'jiffies' : `jiffies: ${showJiffies(result)}`),
  },
  function* (k) {
    return INITIAL_JIFFIES + (yield* observe(k, LEAP));
  },
);

/** Gives the jiffies left, which is 0 unless a signal ended the sleep. */
function* sleepFor(k: Context, name: string, ticks: number, interruptible: boolean): Steps<number> {
  yield* checkMaySleep(name);
  yield* toTask(taskOf(k), { type: 'PREPARE', interruptible });
  yield* toTask(taskOf(k), { type: 'RESUME' });
  const deadline = yield* deadlineOf(k, ticks);
  const why = yield* sleep(k, {
    attempt: function* () {
      return false;
    },
    interruptible,
    deadline,
  });
  return why === 'signal' ? Math.max(1, ticks) : 0;
}

type Waiting = DirectCall<[duration: number], void, ['number']>;

const sleeping = (name: string, milliseconds: number): Waiting =>
  kernelCall(name, { ...FOR_A_TIME, entry: 'lead' }, function* (k, duration: number) {
    yield* sleepFor(k, name, msecs_to_jiffies(Number(duration) * milliseconds), false);
  });

/** Sleeps for at least that many seconds. */
export const ssleep = sleeping('ssleep', 1000);
/** Sleeps for at least that many milliseconds. */
export const msleep = sleeping('msleep', 1);

/** Sleeps for at least `least` microseconds. */
export const usleep_range = kernelCall(
  'usleep_range',
  { takes: ['number', 'number'], symmetric: true, entry: 'lead', only: '6.12' },
  function* (k, least: number, _most?: number) {
    yield* sleepFor(k, 'usleep_range', Math.floor((Number(least) * HZ) / 1e6), false);
  },
);

/** Like `msleep`. Gives the milliseconds left if a signal ends it, and else 0. */
export const msleep_interruptible = kernelCall(
  'msleep_interruptible',
  { ...FOR_A_TIME, entry: 'lead' },
  function* (k, ms: number) {
    return jiffies_to_msecs(
      yield* sleepFor(k, 'msleep_interruptible', msecs_to_jiffies(Number(ms)), true),
    );
  },
);

const turn = procedure('turn', (k) => spendTurn(k, LEAP));

const delaying = (name: string, microseconds: number): Waiting =>
  kernelCall(name, { ...FOR_A_TIME, entry: 'private', turn }, function* (k, duration: number) {
    const lasts = Number(duration) * microseconds;
    if (lasts >= HOG_MICROSECONDS && isWorker(k)) {
      yield* pause();
      yield* toWorker(k.self.actor, { type: 'HOG' });
    }
    const ticks = Math.floor((lasts * HZ) / 1e6);
    if (ticks > 0 && k.config.timed) {
      const until = (yield* now(k)) + ticks;
      yield* pause();
      yield* reach(k, until);
    }
  });

/** Spins for that many nanoseconds. */
export const ndelay = delaying('ndelay', 0.001);
/** Spins for that many microseconds. */
export const udelay = delaying('udelay', 1);
/** Spins for that many milliseconds. */
export const mdelay = delaying('mdelay', 1000);

/** One turn of a loop that spins. */
export const cpu_relax = kernelCall('cpu_relax', { takes: [], symmetric: true }, () =>
  spend('repeats'),
);
