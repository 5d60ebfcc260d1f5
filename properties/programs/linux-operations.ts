/** The statements of a random Linux driver, and where each is legal. */
import type { Callback } from '../../src/primitive/parameters.js';
import type { LinuxApi } from '../../src/linux/scenario.js';
import type { Shared } from '../../src/scenario/handles.js';
import type { Operations } from './grammar.js';
import {
  ARMS,
  memoryOperations,
  RARELY_ARMS,
  vocabulary,
  type Declared,
  type Run as RunOf,
} from './vocabulary.js';

export interface Where {
  readonly isNew: boolean;
  readonly racy: boolean;
  readonly level: 'task' | 'thread' | 'softirq' | 'hardirq';
  readonly atomic?: boolean;
  readonly irqsOff?: boolean;
  readonly spinning?: boolean;
  /** Something is held or disabled that others may wait for. */
  readonly holding?: boolean;
}

export interface Driver extends Declared<LinuxApi> {
  readonly queue: LinuxApi['system_wq'];
}

type Rule = (where: Where) => boolean;
type Run = RunOf<LinuxApi, Driver>;

const { all, around, family, bracket, plain, pair } = vocabulary<LinuxApi, Where, Driver>();

/** How a kernel thread's function ends: it returns, waits for its stop, or completes this. */
export type Ending = 'return' | 'park' | ReturnType<LinuxApi['completion']>;

const anywhere: Rule = () => true;
const inProcess: Rule = ({ level }) => level === 'task' || level === 'thread';
const maySleep: Rule = (where) => inProcess(where) && !where.atomic;
const mayLock: Rule = (where) => maySleep(where) && (where.racy || !where.holding);
const mayWait: Rule = (where) => mayLock(where) && (where.racy || where.level === 'task');
const inTask: Rule = (where) => mayLock(where) && where.level === 'task';
const maySpin: Rule = ({ racy, spinning }) => racy || !spinning;
const irqsOn: Rule = ({ level, irqsOff }) => level !== 'hardirq' && !irqsOff;
const isNew: Rule = (where) => where.isNew;
const racy: Rule = (where) => where.racy;

const SPINNING = around({ atomic: true, spinning: true });
const HOLDING = around({ holding: true });

const timer = family('timer', 'timer');
const tasklet = family('tasklet', 'tasklet');
const work = family('work', 'work');
const delayed = family('delayed_work', 'delayed');
const queue = family('workqueue');
const irq = family('irq', 'irq');
const kthread = family('kthread', 'kthread');
const mask = family('mask');
const completion = family('completion', 'completion');
const semaphore = family('semaphore', 'semaphore');
const waitQueue = family('wait_queue', 'wait_queue');

const arming = (name: 'mod_timer' | 'mod_timer_pending' | 'add_timer_on', delay: number): Run =>
  function* (k, object) {
    return yield* k[name](object, (yield* k.jiffies()) + delay, k.cpus - 1);
  };

const lineOf = (on: string): number => 10 + Number(on.at(-1));

const requesting = (threaded: boolean): Run =>
  function* (k, handler: Callback, { on, body }, driver) {
    const line = lineOf(on);
    const error = yield* threaded
      ? k.request_threaded_irq(line, driver.object<Callback>(`${on} waker`), handler)
      : k.request_irq(line, handler);
    if (error) return error;
    yield* body();
    yield* k.free_irq(line);
  };

const flagOf = (driver: Driver, on: string): Shared<number> => driver.object(`${on} flag`);

export const LINUX_OPERATIONS: Operations<Where, Driver> = {
  mod_timer: timer(anywhere, arming('mod_timer', 1), ARMS),
  mod_timer_later: timer(anywhere, arming('mod_timer', 5), RARELY_ARMS),
  mod_timer_pending: timer(anywhere, arming('mod_timer_pending', 2)),
  add_timer_on: timer(racy, arming('add_timer_on', 1), RARELY_ARMS),
  timer_pending: timer(anywhere, plain('timer_pending')),
  del_timer: timer(anywhere, plain('del_timer')),
  try_to_del_timer_sync: timer(anywhere, plain('try_to_del_timer_sync')),
  del_timer_sync: timer(mayWait, plain('del_timer_sync'), { weight: 2 }),
  timer_shutdown_sync: timer(all(isNew, mayWait), plain('timer_shutdown_sync')),

  tasklet_schedule: tasklet(anywhere, plain('tasklet_schedule'), ARMS),
  tasklet_hi_schedule: tasklet(anywhere, plain('tasklet_hi_schedule'), RARELY_ARMS),
  tasklet_disable: tasklet(mayWait, pair('tasklet_disable', 'tasklet_enable'), HOLDING),
  tasklet_disable_nosync: tasklet(
    inTask,
    pair('tasklet_disable_nosync', 'tasklet_enable'),
    HOLDING,
  ),
  tasklet_kill: tasklet(mayWait, plain('tasklet_kill')),

  queue_work: work(anywhere, (k, item, _, { queue }) => k.queue_work(queue, item), ARMS),
  queue_work_on: work(
    anywhere,
    (k, item, _, { queue }) => k.queue_work_on(k.cpus - 1, queue, item),
    RARELY_ARMS,
  ),
  schedule_work: work(racy, plain('schedule_work'), RARELY_ARMS),
  work_pending: work(anywhere, plain('work_pending')),
  flush_work: work(mayWait, plain('flush_work')),
  cancel_work: work(isNew, plain('cancel_work')),
  cancel_work_sync: work(mayWait, plain('cancel_work_sync')),
  disable_work_sync: work(
    all(isNew, mayWait),
    pair('disable_work_sync', 'enable_work'),
    around({}),
  ),

  queue_delayed_work: delayed(
    anywhere,
    (k, item, _, { queue }) => k.queue_delayed_work(queue, item, 2),
    ARMS,
  ),
  mod_delayed_work: delayed(
    isNew,
    (k, item, _, { queue }) => k.mod_delayed_work(queue, item, 0),
    RARELY_ARMS,
  ),
  cancel_delayed_work: delayed(
    (where) => where.isNew || mayWait(where),
    plain('cancel_delayed_work'),
  ),
  cancel_delayed_work_sync: delayed(mayWait, plain('cancel_delayed_work_sync')),
  flush_delayed_work: delayed(all(isNew, mayWait), plain('flush_delayed_work')),

  queue_another: family('workqueue', 'work')(
    anywhere,
    (k, item, _, { queue }) => k.queue_work(queue, item),
    ARMS,
  ),
  flush_workqueue: queue(mayWait, (k, _, __, { queue }) => k.flush_workqueue(queue)),
  drain_workqueue: queue(all(racy, isNew, mayWait), (k, _, __, { queue }) =>
    k.drain_workqueue(queue),
  ),

  request_irq: irq(inTask, requesting(false), { ...ARMS, ...around({}) }),
  request_threaded_irq: family('irq', 'threaded')(inTask, requesting(true), {
    ...RARELY_ARMS,
    ...around({}),
  }),
  disable_irq: irq(
    inTask,
    function* (k, _, { on, body }) {
      yield* k.disable_irq(lineOf(on));
      yield* body();
      yield* k.enable_irq(lineOf(on));
    },
    { enclosed: true, weight: 3, ...around({}) },
  ),

  kthread_run: kthread(
    inTask,
    bracket(
      (k, thread) => k.kthread_run(thread, 'park'),
      function* (k, _, task) {
        if (task) yield* k.printk(`kthread_stop() = ${yield* k.kthread_stop(task)}`);
      },
    ),
    { ...RARELY_ARMS, ...around({}) },
  ),
  kthread_create: kthread(
    inTask,
    function* (k, thread, { body }) {
      const task = yield* k.kthread_create(thread, 'return');
      if (!task) return;
      yield* k.get_task_struct(task);
      yield* body();
      yield* k.wake_up_process(task);
      const result = yield* k.kthread_stop(task);
      yield* k.put_task_struct(task);
      return result;
    },
    { ...RARELY_ARMS, ...around({}) },
  ),
  complete_and_exit: kthread(
    inTask,
    function* (k, thread, { on }, driver) {
      const done = driver.object<Exclude<Ending, string>>(`${on} done`);
      if (yield* k.kthread_run(thread, done)) yield* k.wait_for_completion(done);
    },
    RARELY_ARMS,
  ),
  msleep: family('kthread')(maySleep, (k) => k.msleep(1)),

  raise_softirq: family('softirq', 'softirq')(anywhere, plain('raise_softirq'), ARMS),

  spin_lock_irqsave: family('spinlock', 'irq_lock')(
    maySpin,
    bracket(plain('spin_lock_irqsave'), (k, lock, flags) => k.spin_unlock_irqrestore(lock, flags)),
    around({ atomic: true, spinning: true, irqsOff: true }),
  ),
  spin_lock_bh: family('spinlock', 'lock')(
    all(maySpin, irqsOn),
    pair('spin_lock_bh', 'spin_unlock_bh'),
    SPINNING,
  ),
  spin_lock: family('spinlock', 'lock')(
    (where) => where.racy || (where.level === 'softirq' && maySpin(where)),
    pair('spin_lock', 'spin_unlock'),
    SPINNING,
  ),
  read_lock_bh: family('rwlock', 'rwlock')(
    all(maySpin, irqsOn),
    pair('read_lock_bh', 'read_unlock_bh'),
    SPINNING,
  ),
  write_lock_bh: family('rwlock', 'rwlock')(
    all(maySpin, irqsOn),
    pair('write_lock_bh', 'write_unlock_bh'),
    SPINNING,
  ),
  mutex_lock: family('mutex', 'mutex')(mayLock, pair('mutex_lock', 'mutex_unlock'), HOLDING),

  local_bh_disable: mask(
    irqsOn,
    bracket(
      (k) => k.local_bh_disable(),
      (k) => k.local_bh_enable(),
    ),
    { weight: 2, ...around({ atomic: true }) },
  ),
  local_irq_save: mask(
    anywhere,
    bracket(
      (k) => k.local_irq_save(),
      (k, _, flags) => k.local_irq_restore(flags),
    ),
    around({ atomic: true, irqsOff: true }),
  ),
  get_cpu: mask(
    anywhere,
    function* (k, _, { body }) {
      const cpu = yield* k.get_cpu();
      yield* body();
      yield* k.put_cpu();
      return cpu;
    },
    around({ atomic: true }),
  ),

  complete: completion(anywhere, plain('complete'), { weight: 2 }),
  try_wait_for_completion: completion(anywhere, plain('try_wait_for_completion')),
  wait_for_completion_timeout: completion(maySleep, function* (k, done) {
    return (yield* k.wait_for_completion_timeout(done, 2)) > 0;
  }),
  wait_for_completion: completion(all(racy, maySleep), plain('wait_for_completion')),

  up: semaphore(anywhere, plain('up'), { weight: 2 }),
  down_trylock: semaphore(anywhere, plain('down_trylock')),
  down_timeout: semaphore(maySleep, (k, units) => k.down_timeout(units, 2)),
  down: semaphore(all(racy, maySleep), plain('down')),

  wake_up: waitQueue(anywhere, function* (k, waiters, { on }, driver) {
    yield* flagOf(driver, on).writeOnce(1);
    yield* k.wake_up(waiters);
  }),
  wait_event_timeout: waitQueue(maySleep, function* (k, waiters, { on }, driver) {
    return (yield* k.wait_event_timeout(waiters, () => flagOf(driver, on).readOnce(), 2)) > 0;
  }),
  wait_event: waitQueue(all(racy, maySleep), (k, waiters, { on }, driver) =>
    k.wait_event(waiters, () => flagOf(driver, on).readOnce()),
  ),

  ...memoryOperations<LinuxApi, Where, Driver>(),
  atomic_inc_return: family('memory', 'atomic')(anywhere, function* (k, counter) {
    return Math.min(yield* k.atomic_inc_return(counter), 3);
  }),
  kfree: family('memory')(all(racy, inTask), (k, _, __, { device }) => k.kfree(device)),
};
