/** What a CPU does when an hrtimer expires: in its timer interrupt, or in the HRTIMER softirq. */
import type { Expiry, hrtimerMachine, HrtimerSetup } from '../../../machines/linux/hrtimer.js';
import { touch } from '../../engine/allocation.js';
import { reach } from '../../engine/clock.js';
import { toBlock } from '../../engine/memory.js';
import { procedure, type Procedure, type Steps } from '../../engine/procedure.js';
import { fail, jump, nameOf, sender, spend } from '../../engine/steps.js';
import { runChecked } from '../cpu/handlers.js';
import { enterInterrupt, leaveInterrupt } from '../softirq/sources.js';
import { HZ } from '../time/ticks.js';

export const toHrtimer = sender<typeof hrtimerMachine>();

export const TICK_NSEC = 1e9 / HZ;

/** The first tick at which the clock has reached an expiry. */
export const tickOf = (expires: number): number => Math.ceil(expires / TICK_NSEC);

/** In C the callback is the timer's first field, which a driver may change at any time. */
const callbackOf = procedure('callbackOf', function* (k, timer: string): Steps<string> {
  const { handler } = yield* toHrtimer<HrtimerSetup>(timer, { type: 'SETUP?' });
  if (handler !== null) return handler;
  const address = k.space.addressOf(timer);
  const block = k.space.blockAt(address)!;
  yield {
    op: 'pause',
    merge: 'always',
    access: { address, size: 8, write: false, mode: 'kernel' },
  };
  const target = yield* toBlock<number>(block, {
    type: 'LOAD',
    offset: address - block.base,
    size: 8,
  });
  const callback = k.space.blockAt(target)?.name;
  return callback ?? (yield* fail('null-dereference', `finds no function in ${nameOf(timer)}`));
});

const takeOffQueue = procedure('expire', function* (k, timer: string): Steps<string> {
  yield* spend('repeats', `firings of ${nameOf(timer)}`);
  yield* reach(k, tickOf((yield* toHrtimer<Expiry>(timer, { type: 'EXPIRY?' })).expires));
  yield* touch(k, timer);
  yield* toHrtimer(timer, { type: 'EXPIRE', thread: k.self.id, cpu: k.self.cpu! });
  return yield* callbackOf(timer);
});

/** Only a restart touches the timer after its callback, so a callback that ends it may free it. */
const runCallback: Procedure<[timer: string], void> = procedure(
  'hrtimer',
  function* (k, timer: string): Steps {
    const { id: thread, cpu, level } = k.self;
    const occasion = { kind: 'hrtimer', object: timer, cpu: cpu! };
    const args = [k.space.addressOf(timer)];
    const callback = yield* takeOffQueue(timer);
    const restart = Boolean(yield* runChecked(callback, args, occasion, level === 'hardirq'));
    if (restart) yield* touch(k, timer);
    const stillDue = yield* toHrtimer<boolean>(timer, { type: 'FINISH', thread, restart });
    // A restart that was not forwarded runs again at once, and no cancel can come in between.
    return yield* stillDue ? jump(runCallback, timer) : leaveInterrupt(k);
  },
);

export const expire = procedure('hrtimer', function* (k, timer: string) {
  const { cpu, level } = k.self;
  yield* toHrtimer(timer, { type: 'MAY_EXPIRE?', cpu: cpu!, soft: level === 'softirq' });
  yield* enterInterrupt(k);
  return yield* jump(runCallback, timer);
});
