import { DELAYED_WORK_TIMER, type Arming, type TimerSetup } from '../../machines/linux/timer.js';
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt, objectAt, touch } from '../engine/allocation.js';
import { expect, now, reach } from '../engine/clock.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { choose, nameOf, pause, refuse, spend, warn } from '../engine/steps.js';
import type { Integer, Value } from '../engine/values.js';
import { toTimer, toWheel } from './actors.js';
import { TIMER_IRQSAFE, TIMER_PINNED } from './constants.js';
import { local_irq_disable, local_irq_enable, runChecked } from './masks.js';
import { checkedCpu, claimed, framesOn, isAvailable, isNew, knownCpu } from './placement.js';
import { showJiffies, sinceLoad } from './time.js';
import { queueAfterDelay } from './work.js';

export function* createTimer(
  k: Context,
  timer: Address,
  handler: string,
  data: Value,
  flags: number,
): Steps {
  const self = yield* createAt(k, 'timer', timer);
  const setup = { self, callback: { handler, data }, irqsafe: (flags & TIMER_IRQSAFE) !== 0 };
  yield* toTimer(self, { type: 'INIT', setup, pinned: (flags & TIMER_PINNED) !== 0 });
}

export const timer_setup = procedure(
  'timer_setup',
  (k, timer: Address, handler: string, flags?: number) =>
    createTimer(k, timer, handler, timer, flags ?? 0),
  { only: '6.12' },
);

export const setup_timer = procedure(
  'setup_timer',
  (k, timer: Address, handler: string, data: Value) => createTimer(k, timer, handler, data, 0),
  { only: '2.6.31' },
);

/** The caller's CPU; but 2.6.31 may pick any other for a timer armed in an interrupt of an idle one. */
export const callersBase = procedure('callersBase', function* (k, pinned: boolean) {
  if (isNew(k) || pinned || k.self.level === 'task') return yield* knownCpu();
  const [lowest] = yield* framesOn(yield* claimed());
  return lowest.level === 'task' || k.config.cpus === 1 ? k.self.cpu! : null;
});

const SHOWN = (name: string): ProcedureOptions => ({
  show: ([timer, expires, ...rest], result, space) =>
    `${name}(${[space.show(timer), showJiffies(expires), ...rest].join(', ')})${result === undefined ? '' : ` = ${result}`}`,
});

/**
 * A pending timer keeps its CPU if its expiry, or in 6.12 its slot, is unchanged. Ticks that the
 * model skipped can make any earlier expiry the same.
 */
function* mayStay(k: Context, old: Arming, expires: number, base: number | null): Steps<boolean> {
  if (base === null || base === old.base) return false;
  const slot = isNew(k) ? Math.max(0, expires - (yield* now(k))) / 8 : 0;
  return expires <= old.expires + slot;
}

const modifying = (
  name: string,
  type: 'MOD' | 'MOD_PENDING',
  only?: '2.6.31',
): Procedure<[timer: Address, expires: Integer], number> =>
  procedure(
    name,
    function* (k, address: Address, jiffies: Integer) {
      const timer = yield* initialisedAt(k, 'timer', address);
      const expires = yield* expect(k, sinceLoad(jiffies));
      const base = yield* callersBase(only !== undefined);
      const old = yield* toTimer<Arming | null>(timer, { type: 'ARMING?' });
      const stays =
        old && (yield* mayStay(k, old, expires, base)) && (yield* choose([true, false]));
      return yield* toTimer<number>(timer, { type, expires, base: stays ? old.base : base });
    },
    { ...SHOWN(name), only },
  );

export const mod_timer = modifying('mod_timer', 'MOD');
export const mod_timer_pending = modifying('mod_timer_pending', 'MOD_PENDING');
export const mod_timer_pinned = modifying('mod_timer_pinned', 'MOD', '2.6.31');

export const add_timer = procedure(
  'add_timer',
  function* (k, address: Address, jiffies: Integer) {
    const timer = yield* initialisedAt(k, 'timer', address);
    const expires = yield* expect(k, sinceLoad(jiffies));
    yield* pause('soft');
    yield* toTimer(timer, { type: 'ADD', expires, base: yield* callersBase(false) });
  },
  SHOWN('add_timer'),
);

export const add_timer_on = procedure(
  'add_timer_on',
  function* (k, address: Address, jiffies: Integer, cpu: number) {
    const timer = yield* initialisedAt(k, 'timer', address);
    yield* toTimer(timer, {
      type: 'ADD_ON',
      expires: yield* expect(k, sinceLoad(jiffies)),
      base: checkedCpu(k, cpu),
    });
  },
  SHOWN('add_timer_on'),
);

export const timer_pending = procedure('timer_pending', function* (k, timer: Address) {
  return Number(
    (yield* toTimer<Arming | null>(yield* objectAt(k, 'timer', timer), { type: 'ARMING?' })) !==
      null,
  );
});

type Deletion = Procedure<[timer: Address], number>;

const deleting = (
  name: string,
  type: 'DELETE' | 'TRY_DELETE',
  shutdown: boolean,
  only?: '6.12',
): Deletion =>
  procedure(
    name,
    function* (k, timer: Address) {
      return yield* toTimer<number>(yield* objectAt(k, 'timer', timer), { type, shutdown });
    },
    { only },
  );

export const del_timer = deleting('del_timer', 'DELETE', false);
export const timer_delete = deleting('timer_delete', 'DELETE', false, '6.12');
export const timer_shutdown = deleting('timer_shutdown', 'DELETE', true, '6.12');
export const try_to_del_timer_sync = deleting('try_to_del_timer_sync', 'TRY_DELETE', false);

const syncing = (name: string, shutdown: boolean, only?: '6.12'): Deletion =>
  procedure(
    name,
    function* (k, address: Address) {
      const timer = yield* objectAt(k, 'timer', address);
      if (
        isNew(k) &&
        k.self.level === 'hardirq' &&
        !(yield* toTimer<TimerSetup | null>(timer, { type: 'SETUP?' }))?.irqsafe
      )
        yield* warn(
          'api-misuse',
          `calls ${name}() in a hard IRQ, on a timer that is not TIMER_IRQSAFE`,
        );
      const result = yield* toTimer<number>(timer, { type: 'TRY_DELETE', shutdown });
      return result < 0 ? yield* refuse(timer) : result;
    },
    { only },
  );

export const del_timer_sync = syncing('del_timer_sync', false);
export const timer_delete_sync = syncing('timer_delete_sync', false, '6.12');
export const timer_shutdown_sync = syncing('timer_shutdown_sync', true, '6.12');

/** The timers that this CPU could expire: its own, and in 6.12 those of a CPU that may be idle. */
export const dueTimers = procedure('dueTimers', function* (k) {
  const due: string[] = [];
  for (const timer of yield* toWheel<string[]>('timer_wheel:all', { type: 'TIMERS?' })) {
    const arming = yield* toTimer<Arming | null>(timer, { type: 'MAY_EXPIRE?' });
    if (!arming) continue;
    const { base, pinned } = arming;
    if (base === null || base === k.self.cpu || (isNew(k) && !pinned && (yield* isAvailable(base))))
      due.push(timer);
  }
  return due;
});

const takeOffWheel = procedure('expire', function* (k, timer: string) {
  yield* spend('repeats', `firings of ${nameOf(timer)}`);
  yield* reach(k, (yield* toTimer<Arming>(timer, { type: 'ARMING?' })).expires);
  const setup = yield* toTimer<TimerSetup>(timer, { type: 'SETUP?' });
  yield* touch(k, setup.callback.handler === DELAYED_WORK_TIMER ? `work:${nameOf(timer)}` : timer);
  yield* toTimer(timer, { type: 'EXPIRE', thread: k.self.id, cpu: k.self.cpu! });
  return setup;
});

/** The timer is not touched once its handler has started, so the handler may free it. */
export const expire = procedure('timer', function* (k, timer: string) {
  const {
    callback: { handler, data },
    irqsafe,
  } = yield* takeOffWheel(timer);
  if (irqsafe) yield* local_irq_disable();
  if (handler === DELAYED_WORK_TIMER) yield* queueAfterDelay(data as Address);
  else
    yield* runChecked(handler, [data], { kind: 'timer', object: timer, cpu: k.self.cpu! }, irqsafe);
  if (irqsafe) yield* local_irq_enable();
  yield* toTimer(timer, { type: 'FINISH', thread: k.self.id });
});
