/** Setting up, arming and deleting timers. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Arming, timerMachine, TimerSetup } from '../../../machines/linux/timer.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../../engine/allocation.js';
import { expect, now } from '../../engine/clock.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import { procedure, type ProcedureOptions, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, refuse, sender, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang, type Hint } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { softirqCpuOf } from '../cpu/dedicated.js';
import { checkedCpu, claimed, framesOn, isNew, knownCpu } from '../cpu/placement.js';
import { later } from '../later.js';
import { callbackNow } from '../softirq/fields.js';
import { showJiffies, sinceLoad } from '../time/calls.js';

type Timer = KernelObject<'timer'>;

export const TIMER_PINNED = 0x100000;
export const TIMER_IRQSAFE = 0x200000;

export const toTimer = sender<typeof timerMachine>();
const ON_TIMER = { takes: ['timer'], symmetric: true } as const;

/** Real CPUs share one wheel, since any of them may expire another's timers. */
export const wheelOf = (k: Context, cpu: number): string =>
  `timer_wheel:${k.config.dedicated ? cpu : 'all'}`;

export function* createTimer(
  k: Context,
  timer: Address,
  handler: string,
  data: Value,
  flags: number,
): Steps {
  const self = yield* createAt(k, 'timer', timer);
  if (k.config.dedicated && (yield* toTimer<boolean>(self, { type: 'RUNNING?' })))
    needsRealCpus(k, 'a timer is set up again while its handler runs');
  const wheel = wheelOf(k, k.config.dedicated ? yield* softirqCpuOf(k, self) : 0);
  const setup = {
    self,
    wheel,
    callback: { handler, data },
    irqsafe: (flags & TIMER_IRQSAFE) !== 0,
  };
  const pinned = (flags & TIMER_PINNED) !== 0;
  // The timer gets the caller's base, which hides a running handler unless that is its base too.
  const staysPut = !isNew(k) || pinned || k.config.cpus === 1;
  const inHandler =
    staysPut && k.self.level === 'softirq' && (yield* toTimer<boolean>(self, { type: 'RUNNING?' }));
  yield* toTimer(self, { type: 'INIT', setup, pinned, ...(inHandler && { base: k.self.cpu }) });
}

/** Sets a timer up, with a handler that is given the timer. */
export const timer_setup = kernelCall(
  'timer_setup',
  {
    ...ON_TIMER,
    scenario: (timer: Timer): Call =>
      perform(timer_setup, timer, timer.setup.handler, timer.setup.flags),
    only: '6.12',
  },
  (k, timer: Address, handler: string, flags?: number) =>
    createTimer(k, timer, handler, timer, flags ?? 0),
);

/** Sets a timer up, with a handler that is given `data`. */
export const setup_timer = kernelCall(
  'setup_timer',
  {
    ...ON_TIMER,
    scenario: (timer: Timer): Call => perform(setup_timer, timer, timer.setup.handler, timer),
    only: '2.6.31',
  },
  (k, timer: Address, handler: string, data: Value) => createTimer(k, timer, handler, data, 0),
);

/** The caller's CPU; but 2.6.31 may pick any other for a timer armed in an interrupt of an idle one. */
export const callersBase = procedure('callersBase', function* (k, pinned: boolean) {
  if (k.config.dedicated) return null;
  if (isNew(k) || pinned || k.self.level === 'task') return yield* knownCpu();
  const [lowest] = yield* framesOn(yield* claimed());
  return lowest.level === 'task' || k.config.cpus === 1 ? k.self.cpu! : null;
});

function* armable(k: Context, address: Address): Steps<string> {
  const timer = yield* initialisedAt(k, 'timer', address);
  yield* callbackNow(k, timer, (yield* toTimer<TimerSetup>(timer, { type: 'SETUP?' })).callback);
  return timer;
}

const arming = (name: string): ProcedureOptions => ({
  armsTimer: true,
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
): DirectCall<[timer: Address, expires: Integer], number, ['timer', 'number']> =>
  kernelCall(
    name,
    { takes: ['timer', 'number'], symmetric: true, only, ...arming(name) },
    function* (k, address: Address, jiffies: Integer) {
      const timer = yield* armable(k, address);
      const expires = yield* expect(k, sinceLoad(jiffies));
      const base = yield* callersBase(only !== undefined);
      const old = yield* toTimer<Arming | null>(timer, { type: 'ARMING?' });
      const stays =
        old && (yield* mayStay(k, old, expires, base)) && (yield* choose([true, false]));
      return yield* toTimer<number>(timer, { type, expires, base: stays ? old.base : base });
    },
  );

/** Arms the timer, or moves its expiry. Gives 1 if it was pending. */
export const mod_timer = modifying('mod_timer', 'MOD');
/** Like `mod_timer`, only if the timer is pending. */
export const mod_timer_pending = modifying('mod_timer_pending', 'MOD_PENDING');
/** Like `mod_timer`, and the timer fires on this CPU. */
export const mod_timer_pinned = modifying('mod_timer_pinned', 'MOD', '2.6.31');

/** Arms a timer that is not pending. */
export const add_timer = kernelCall(
  'add_timer',
  { takes: ['timer', 'number'], symmetric: true, ...arming('add_timer') },
  function* (k, address: Address, jiffies: Integer) {
    const timer = yield* armable(k, address);
    const expires = yield* expect(k, sinceLoad(jiffies));
    yield* pause('soft');
    yield* toTimer(timer, { type: 'ADD', expires, base: yield* callersBase(false) });
  },
);

/** Like `add_timer`, on that CPU. */
export const add_timer_on = kernelCall(
  'add_timer_on',
  { takes: ['timer', 'number', 'number'], ...arming('add_timer_on') },
  function* (k, address: Address, jiffies: Integer, cpu: number) {
    needsRealCpus(k, 'a timer is given a CPU');
    const timer = yield* armable(k, address);
    yield* toTimer(timer, {
      type: 'ADD_ON',
      expires: yield* expect(k, sinceLoad(jiffies)),
      base: checkedCpu(k, cpu),
    });
  },
);

/** Gives 1 if the timer is armed. It is not while its handler runs. */
export const timer_pending = kernelCall('timer_pending', ON_TIMER, function* (k, timer: Address) {
  return Number(
    (yield* toTimer<Arming | null>(yield* objectAt(k, 'timer', timer), { type: 'ARMING?' })) !==
      null,
  );
});

type Deletion = DirectCall<[timer: Address], number, ['timer']>;

const deleting = (
  name: string,
  type: 'DELETE' | 'TRY_DELETE',
  shutdown: boolean,
  only?: '6.12',
): Deletion =>
  kernelCall(name, { ...ON_TIMER, only }, function* (k, timer: Address) {
    return yield* toTimer<number>(yield* objectAt(k, 'timer', timer), { type, shutdown });
  });

/** Disarms the timer, without waiting for a running handler. Gives 1 if it was pending. */
export const del_timer = deleting('del_timer', 'DELETE', false);
/** The newer name of `del_timer`. */
export const timer_delete = deleting('timer_delete', 'DELETE', false, '6.12');
/** Like `timer_delete`, and nothing can arm the timer again. */
export const timer_shutdown = deleting('timer_shutdown', 'DELETE', true, '6.12');
/** Like `del_timer`, but while the handler runs it does nothing and gives -1. */
export const try_to_del_timer_sync = deleting('try_to_del_timer_sync', 'TRY_DELETE', false);

/** The name of `try_to_del_timer_sync` after 6.12. */
export const timer_delete_sync_try = kernelCall(
  'timer_delete_sync_try',
  { ...ON_TIMER, only: '6.12' },
  (k, timer: Address) => {
    later(k, 'timer_delete_sync_try');
    return try_to_del_timer_sync(timer);
  },
);

const hint: Hint = (story) =>
  onHang(
    story.message.includes('for itself')
      ? 'A handler cannot wait for itself: use del_timer() there.'
      : 'del_timer_sync() waits for the handler: hold no lock that the handler takes.',
  )(story);

const syncing = (name: string, shutdown: boolean, only?: '6.12'): Deletion =>
  kernelCall(name, { ...ON_TIMER, only, hint }, function* (k, address: Address) {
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
  });

/** Spins until the handler is not running, and disarms the timer. Gives 1 if it was pending. */
export const del_timer_sync = syncing('del_timer_sync', false);
/** The newer name of `del_timer_sync`. */
export const timer_delete_sync = syncing('timer_delete_sync', false, '6.12');
/** Like `timer_delete_sync`, and nothing can arm the timer again. */
export const timer_shutdown_sync = syncing('timer_shutdown_sync', true, '6.12');
