/** Setting up, starting, forwarding and cancelling hrtimers. Times are in nanoseconds. */
import type { Expiry, HrtimerSetup } from '../../../machines/linux/hrtimer.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../../engine/allocation.js';
import { expect, needsClock, now, observe } from '../../engine/clock.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, refuse } from '../../engine/steps.js';
import { toInteger, type Integer } from '../../engine/values.js';
import { kernelCall, type CallOptions, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { later } from '../later.js';
import { callersCpu, serveFrom } from '../softirq/sources.js';
import { KTIME_AT_LOAD, LEAP, REAL_SECONDS_AT_BOOT } from '../time/ticks.js';
import { expire, TICK_NSEC, tickOf, toHrtimer } from './expiry.js';
import { HRTIMER_MODE_PINNED, HRTIMER_MODE_REL, HRTIMER_MODE_SOFT } from './modes.js';

type Hrtimer = KernelObject<'hrtimer'>;

const ANY_CPU = { symmetric: true, only: '6.12' } as const;
const ON_TIMER = { takes: ['hrtimer'], ...ANY_CPU } as const;
const WITH_NUMBER = { takes: ['hrtimer', 'number'], ...ANY_CPU } as const;

/** An expiry that is 104 days away or more, such as `KTIME_MAX`, never comes. */
const NEVER = 2 ** 53;
const KTIME_MAX = 2n ** 63n - 1n;

const isSoft = (mode: number): boolean => (mode & HRTIMER_MODE_SOFT) !== 0;

function* nanosecondsNow(k: Context): Steps<number> {
  return (yield* now(k)) * TICK_NSEC;
}

const expiryOf = (timer: string): Steps<Expiry> => toHrtimer<Expiry>(timer, { type: 'EXPIRY?' });

/** What the timer's clock read at the load. */
function* epochOf(timer: string): Steps<bigint> {
  const setup = yield* toHrtimer<HrtimerSetup | null>(timer, { type: 'SETUP?' });
  return BigInt(KTIME_AT_LOAD) + BigInt(setup?.realtime ? REAL_SECONDS_AT_BOOT : 0) * 10n ** 9n;
}

function* sinceLoad(timer: string, time: Integer): Steps<number> {
  return Number(BigInt(time) - (yield* epochOf(timer)));
}

/** An expiry as the machine keeps it. While the clock stands still, all that can come are alike. */
function* kept(k: Context, time: number): Steps<number> {
  if (time >= NEVER) return Infinity;
  if (!k.config.timed) return 0;
  yield* expect(k, tickOf(time));
  return time;
}

/** In a scenario the callback comes by name. In C it is in the timer, and there is a choice of clocks. */
type Setting = [timer: Address, mode: number, handler?: string | null, realtime?: boolean];

function* initialise(k: Context, ...[at, mode, handler, realtime = false]: Setting): Steps {
  const setup = { handler: handler ?? null, soft: isSoft(mode), realtime };
  const timer = yield* createAt(k, 'hrtimer', at);
  if (k.config.dedicated && (yield* toHrtimer<boolean>(timer, { type: 'RUNNING?' })))
    needsRealCpus(k, 'an hrtimer is set up again while its callback runs');
  yield* toHrtimer(timer, { type: 'INIT', setup, thread: k.self.id });
}

const setting = (name: string): CallOptions => ({
  ...ON_TIMER,
  show: ([timer, mode], _, space) =>
    `${name}(${space.show(timer)}, ${isSoft(mode as number) ? 'soft' : 'hard'})`,
});

/** Sets a timer up. With `HRTIMER_MODE_SOFT` its callback runs in a softirq, and else in a hard IRQ. */
export const hrtimer_init = kernelCall(
  'hrtimer_init',
  {
    ...setting('hrtimer_init'),
    scenario: (timer: Hrtimer): Call =>
      perform(hrtimer_init, timer, timer.setup.mode ?? 0, timer.setup.handler),
  },
  initialise,
);

/** The newer name of `hrtimer_init`. */
export const hrtimer_setup = kernelCall(
  'hrtimer_setup',
  {
    ...setting('hrtimer_setup'),
    scenario: (timer: Hrtimer): Call =>
      perform(hrtimer_setup, timer, timer.setup.mode ?? 0, timer.setup.handler),
  },
  function* (k, ...given: Setting) {
    later(k, 'hrtimer_setup');
    yield* initialise(k, ...given);
  },
);

function* start(k: Context, timer: string, time: number, mode: number): Steps {
  const expires = yield* kept(
    k,
    mode & HRTIMER_MODE_REL ? time + (yield* nanosecondsNow(k)) : time,
  );
  const [base, soft] = [mode & HRTIMER_MODE_PINNED ? yield* callersCpu(k) : null, isSoft(mode)];
  yield* toHrtimer(timer, { type: 'START', expires, base, soft });
  yield* serveFrom(k, soft ? 'softirq' : 'hardirq', expire, timer);
}

/** Queues the timer, or moves its expiry. A `_PINNED` mode keeps it on this CPU. */
export const hrtimer_start = kernelCall(
  'hrtimer_start',
  { takes: ['hrtimer', 'number', 'number'], ...ANY_CPU },
  function* (k, address: Address, time: Integer, mode: number) {
    const timer = yield* initialisedAt(k, 'hrtimer', address);
    yield* start(
      k,
      timer,
      mode & HRTIMER_MODE_REL ? Number(time) : yield* sinceLoad(timer, time),
      mode,
    );
  },
);

/** Like `hrtimer_start`, with the expiry that the timer has. */
export const hrtimer_start_expires = kernelCall(
  'hrtimer_start_expires',
  WITH_NUMBER,
  function* (k, address: Address, mode: number) {
    const timer = yield* initialisedAt(k, 'hrtimer', address);
    const { expires } = yield* expiryOf(timer);
    const epoch = mode & HRTIMER_MODE_REL && k.config.timed ? Number(yield* epochOf(timer)) : 0;
    yield* start(k, timer, expires + epoch, mode);
  },
);

function* forward(k: Context, at: Address, interval: Integer, time?: Integer): Steps<number> {
  const timer = yield* initialisedAt(k, 'hrtimer', at);
  const after = yield* time === undefined ? nanosecondsNow(k) : sinceLoad(timer, time);
  const { expires, passed } = yield* expiryOf(timer);
  // Only a firing, or a clock that moves, shows that an expiry has passed.
  const isPast = k.config.timed ? expires <= after : passed;
  if (!isPast && (expires === Infinity || (yield* choose([true, false])))) return 0;
  const step = Math.max(1, Number(interval));
  const intervals = 1 + Math.max(0, Math.floor((after - expires) / step));
  yield* toHrtimer(timer, { type: 'FORWARD', expires: yield* kept(k, expires + intervals * step) });
  k.program.caveats.assume('forwarding an hrtimer that has expired counts 1 or 2 overruns');
  return yield* choose([1, 2]);
}

/** Moves the expiry of a timer that is not queued past a time, by whole intervals. Gives how many. */
export const hrtimer_forward = kernelCall(
  'hrtimer_forward',
  { takes: ['hrtimer', 'number', 'number'], ...ANY_CPU },
  (k, timer: Address, after: Integer, interval: Integer) => forward(k, timer, interval, after),
);

/** Like `hrtimer_forward`, past the present. A callback does this before `HRTIMER_RESTART`. */
export const hrtimer_forward_now = kernelCall(
  'hrtimer_forward_now',
  WITH_NUMBER,
  (k, timer: Address, interval: Integer) => forward(k, timer, interval),
);

const changing = (
  name: string,
  adds: boolean,
): DirectCall<[timer: Address, time: Integer], void, ['hrtimer', 'number']> =>
  kernelCall(name, WITH_NUMBER, function* (k, address: Address, time: Integer) {
    const timer = yield* initialisedAt(k, 'hrtimer', address);
    const expires = adds
      ? (yield* expiryOf(timer)).expires + Number(time)
      : yield* sinceLoad(timer, time);
    yield* toHrtimer(timer, { type: 'SET_EXPIRES', expires: yield* kept(k, expires) });
  });

/** Sets the expiry of a timer that is not queued. */
export const hrtimer_set_expires = changing('hrtimer_set_expires', false);
/** Adds to the expiry of a timer that is not queued. */
export const hrtimer_add_expires = changing('hrtimer_add_expires', true);

/** Gives the expiry. */
export const hrtimer_get_expires = kernelCall(
  'hrtimer_get_expires',
  ON_TIMER,
  function* (k, address: Address): Steps<Integer> {
    needsClock(k);
    const timer = yield* objectAt(k, 'hrtimer', address);
    const { expires } = yield* expiryOf(timer);
    return expires === Infinity ? KTIME_MAX : toInteger(BigInt(expires) + (yield* epochOf(timer)));
  },
);

/** How far the timer's clock is ahead of `ktime_get`. */
export const hrtimer_clock_offset = kernelCall(
  'hrtimer_clock_offset',
  UNSEEN,
  function* (k, timer: Address) {
    return toInteger((yield* epochOf(k.space.actorAt('hrtimer', timer))) - BigInt(KTIME_AT_LOAD));
  },
);

/** Gives the time until the expiry, which is negative once that has passed. */
export const hrtimer_get_remaining = kernelCall(
  'hrtimer_get_remaining',
  ON_TIMER,
  function* (k, timer: Address): Steps<Integer> {
    const { expires } = yield* expiryOf(yield* initialisedAt(k, 'hrtimer', timer));
    return expires === Infinity ? KTIME_MAX : expires - (yield* observe(k, LEAP)) * TICK_NSEC;
  },
);

/** Takes the timer off its queue. Gives 1 if it was queued, and -1, doing nothing, while it runs. */
export const hrtimer_try_to_cancel = kernelCall(
  'hrtimer_try_to_cancel',
  ON_TIMER,
  function* (k, timer: Address) {
    return yield* toHrtimer<number>(yield* initialisedAt(k, 'hrtimer', timer), { type: 'CANCEL' });
  },
);

/** Spins until the callback is not running, and takes the timer off its queue. Gives 1 if it was on. */
export const hrtimer_cancel = kernelCall(
  'hrtimer_cancel',
  {
    ...ON_TIMER,
    hint: (story) =>
      onHang(
        story.kind === 'livelock'
          ? 'A callback that returns HRTIMER_RESTART must move the expiry: call hrtimer_forward_now().'
          : 'hrtimer_cancel() spins until the callback ends: in the callback, over it, or under a lock that it takes, use hrtimer_try_to_cancel().',
      )(story),
  },
  function* (k, address: Address) {
    const timer = yield* initialisedAt(k, 'hrtimer', address);
    const result = yield* toHrtimer<number>(timer, { type: 'CANCEL' });
    return result < 0 ? yield* refuse(timer) : result;
  },
);

const asking = (
  name: string,
  find: typeof objectAt,
  ...questions: ('QUEUED?' | 'RUNNING?')[]
): DirectCall<[timer: Address], boolean, ['hrtimer']> =>
  kernelCall(name, ON_TIMER, function* (k, address: Address) {
    const timer = yield* find(k, 'hrtimer', address);
    for (const type of questions) if (yield* toHrtimer<boolean>(timer, { type })) return true;
    return false;
  });

/** Gives whether the timer is queued. It is not while its callback runs, unless started again. */
export const hrtimer_is_queued = asking('hrtimer_is_queued', objectAt, 'QUEUED?');
/** Gives whether the callback is running. */
export const hrtimer_callback_running = asking(
  'hrtimer_callback_running',
  initialisedAt,
  'RUNNING?',
);
/** Gives whether the timer is queued or its callback is running. */
export const hrtimer_active = asking('hrtimer_active', initialisedAt, 'QUEUED?', 'RUNNING?');
