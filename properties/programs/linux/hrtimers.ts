/** Hrtimers in random drivers. */
import type { LinuxApi } from '../../../src/linux/scenario.js';
import type { Call } from '../../../src/scenario/calls.js';
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import {
  all,
  type Declaring,
  family,
  isNew,
  mayWait,
  plain,
  type Run,
  type Statements,
} from './words.js';

const hard = family('hrtimer', 'hrtimer');
const soft = family('hrtimer', 'soft_hrtimer');
const periodic = family('hrtimer', 'periodic');

const PERIOD = 1e6;

const starting =
  (mode: keyof LinuxApi & `HRTIMER_MODE_${string}`): Run =>
  (k, timer) =>
    k.hrtimer_start(timer, PERIOD, k[mode]);

/** It is started only once, for a start during its callback would make the forwarding a misuse. */
function declarePeriodic(name: string, { k, handler, placed, endless, keep }: Declaring): unknown {
  const [run, restarted] = [handler(), k.atomic(`${name} restarted`)];
  keep('started', k.atomic(`${name} started`));
  function* tick(): Call<number> {
    yield* run();
    if (!endless && (yield* k.atomic_xchg(restarted, 1))) return k.HRTIMER_NORESTART;
    yield* k.hrtimer_forward_now(timer, PERIOD);
    return k.HRTIMER_RESTART;
  }
  const timer = k.hrtimer(name, tick, placed);
  return timer;
}

export const hrtimers: Statements = {
  operations: {
    hrtimer_start: hard(isNew, starting('HRTIMER_MODE_REL'), ARMS),
    hrtimer_start_pinned: hard(isNew, starting('HRTIMER_MODE_REL_PINNED'), RARELY_ARMS),
    hrtimer_active: hard(isNew, plain('hrtimer_active')),
    hrtimer_try_to_cancel: hard(isNew, plain('hrtimer_try_to_cancel')),
    hrtimer_cancel: hard(all(isNew, mayWait), plain('hrtimer_cancel'), { weight: 2 }),

    hrtimer_start_soft: soft(isNew, starting('HRTIMER_MODE_REL_PINNED_SOFT'), RARELY_ARMS),
    hrtimer_cancel_soft: soft(all(isNew, mayWait), plain('hrtimer_cancel')),

    hrtimer_start_periodic: periodic(
      isNew,
      function* (k, timer, { on }, driver) {
        if (yield* k.atomic_xchg(driver.object<never>(`${on} started`), 1)) return;
        yield* k.hrtimer_start(timer, PERIOD, k.HRTIMER_MODE_REL);
      },
      RARELY_ARMS,
    ),
    hrtimer_cancel_periodic: periodic(all(isNew, mayWait), plain('hrtimer_cancel')),
  },
  objects: {
    hrtimer: (name, { k, handler, placed }) => k.hrtimer(name, handler(), placed),
    soft_hrtimer: (name, { k, handler, placed }) =>
      k.hrtimer(name, handler(), { ...placed, mode: k.HRTIMER_MODE_SOFT }),
    periodic: declarePeriodic,
  },
  handlers: () => ({
    hrtimer: { level: 'hardirq' },
    soft_hrtimer: { level: 'softirq' },
    periodic: { level: 'hardirq' },
  }),
};
