/** Time, in the platform's ticks since the load. It passes when a deadline is met. */
import { isNamed } from './errors.js';
import type { Steps } from './procedure.js';
import type { Context } from './program.js';
import { choose, exceed, pace, send, spend } from './steps.js';
import type { Time } from './stores.js';

const CLOCK = 'clock:system';

/** Thrown in a search whose clock stands still, which then starts again with one that moves. */
export class ClockObserved extends Error {
  override readonly name = 'ClockObserved';

  static override [Symbol.hasInstance] = isNamed('ClockObserved');
}

export function needsClock(k: Context): void {
  if (!k.config.timed) throw new ClockObserved();
}

/** The time, for working out a deadline or stamping a line: nothing may depend on it. */
export function* now(k: Context): Steps<number> {
  return k.config.timed ? (yield* send<Time>(CLOCK, { type: 'READ' })).now : 0;
}

/** Makes a deadline known, as a time that a reading of the clock may find. */
export function* expect(k: Context, at: number): Steps<number> {
  if (k.config.timed) yield* send(CLOCK, { type: 'EXPECT', at });
  return at;
}

export function* deadlineIn(k: Context, ticks: number): Steps<number> {
  return yield* expect(k, (yield* now(k)) + ticks);
}

/** Lets time pass until a deadline. */
export function* reach(k: Context, at: number, rests = false): Steps {
  yield* pace({ at, rests });
  if (k.config.timed) yield* send(CLOCK, { type: 'ADVANCE', at });
}

/**
 * Counts a turn of a waiting loop. Past the bounds the turn may also take `leap` longer, so that a
 * loop which polls until some time soon gets there.
 */
export function* spendTurn(k: Context, leap: number): Steps {
  if (!k.config.timed || !(yield* choose([false, true]))) return yield* spend('repeats');
  yield* exceed('leaps', 'the clock');
  yield* send(CLOCK, { type: 'ADVANCE', at: (yield* now(k)) + leap });
}

/** Ends a timed sleep. */
export function* timeOut(k: Context, at: number, leap: number): Steps {
  yield* spendTurn(k, leap);
  yield* reach(k, at, true);
}

/** The time as the driver sees it: unchanged, at any deadline, or `leap` beyond them all. */
export function* observe(k: Context, leap: number): Steps<number> {
  needsClock(k);
  const time = yield* send<Time>(CLOCK, { type: 'READ' });
  const far = (time.deadlines.at(-1) ?? time.now) + leap;
  const at = yield* choose([time.now, ...time.deadlines, far]);
  if (at === far) yield* spend('leaps', 'the clock');
  if (at !== time.now) yield* reach(k, at);
  return at;
}
