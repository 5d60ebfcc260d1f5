import { needsClock, now, observe, reach, spendTurn } from '../engine/clock.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { pause, spend } from '../engine/steps.js';
import type { Integer, Value } from '../engine/values.js';
import { toTask, toWorker } from './actors.js';
import { HZ, INITIAL_JIFFIES, LEAP } from './constants.js';
import { taskOf } from './placement.js';
import { checkMaySleep, deadlineOf, isWorker, sleep } from './sleep.js';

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

const HIDDEN: ProcedureOptions = { entry: 'local', show: () => null };

export const jiffies = procedure(
  'jiffies',
  function* (k) {
    return INITIAL_JIFFIES + (yield* observe(k, LEAP));
  },
  { show: (_, result) => (result === undefined ? 'jiffies' : `jiffies: ${showJiffies(result)}`) },
);

/** `jiffies`, where the value is known to flow only into an expiry. */
export const jiffies_unobserved = procedure(
  'jiffies',
  function* (k) {
    return INITIAL_JIFFIES + (yield* now(k));
  },
  HIDDEN,
);

/** `jiffies`, where the next call arms a timer, but the value may be kept as well. */
export const jiffies_before_arming = procedure(
  'jiffies',
  function* (k) {
    needsClock(k);
    return INITIAL_JIFFIES + (yield* now(k));
  },
  { ...HIDDEN, entry: 'entry' },
);

export const msecs_to_jiffies = (ms: number): number => Math.ceil((ms * HZ) / 1000);
export const jiffies_to_msecs = (ticks: number): number => (ticks * 1000) / HZ;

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

const sleeping = (
  name: string,
  milliseconds: number,
): Procedure<[duration: number, longest?: number], void> =>
  procedure(
    name,
    function* (k, duration: number) {
      yield* sleepFor(k, name, msecs_to_jiffies(Number(duration) * milliseconds), false);
    },
    { entry: 'lead' },
  );

export const ssleep = sleeping('ssleep', 1000);
export const msleep = sleeping('msleep', 1);
export const usleep_range = procedure(
  'usleep_range',
  function* (k, least: number, _most?: number) {
    yield* sleepFor(k, 'usleep_range', Math.floor((Number(least) * HZ) / 1e6), false);
  },
  { entry: 'lead', only: '6.12' },
);

export const msleep_interruptible = procedure(
  'msleep_interruptible',
  function* (k, ms: number) {
    return jiffies_to_msecs(
      yield* sleepFor(k, 'msleep_interruptible', msecs_to_jiffies(Number(ms)), true),
    );
  },
  { entry: 'lead' },
);

const turn = procedure('turn', (k) => spendTurn(k, LEAP));

const delaying = (name: string, microseconds: number): Procedure<[duration: number], void> =>
  procedure(
    name,
    function* (k, duration: number) {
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
    },
    { entry: 'private', turn },
  );

export const ndelay = delaying('ndelay', 0.001);
export const udelay = delaying('udelay', 1);
export const mdelay = delaying('mdelay', 1000);

export const cpu_relax = procedure('cpu_relax', () => spend('repeats'));
