/** Generated drivers of several parts, which share nothing or meet in one way. Some have bugs. */
import { linux, windows } from 'bottomhalf';
import fc from 'fast-check';

const oneOf = (...options) => fc.noBias(fc.constantFrom(...options));
const seldom = (usual, ...rare) => oneOf(...Array(5 * rare.length).fill(usual), ...rare);

const drivers = (part, meetings) =>
  fc.record({
    parts: seldom(2, 3).chain((count) => fc.array(part, { minLength: count, maxLength: count })),
    meeting: oneOf('nowhere', 'nowhere', ...meetings),
    /** Whether the exit goes stage by stage, and not part by part. */
    staged: fc.boolean(),
  });

/** The ways of meeting that are the same on both kernels. */
function meetingPlace(k, { meeting, parts }) {
  const [flag, total] = [k.shared('flag', 0), k.shared('total', 0)];
  const ran = parts.map((_, n) => k.shared(`ran${n}`, 0));
  if (meeting === 'assertion' || meeting === 'false assertion')
    k.finally(function* () {
      let count = 0;
      for (const each of ran) count += yield* each.read();
      yield* k.assert(meeting === 'assertion' ? count <= parts.length : count !== 2);
    });
  return function* (n) {
    if (meeting.endsWith('assertion') && n >= 0) yield* ran[n].writeOnce(1);
    if (meeting === 'variable' && n >= 0) yield* n === 0 ? total.write(1) : total.read();
    if (meeting === 'message' && n === 0) yield* flag.writeOnce(1);
    if (meeting === 'message' && n === 1) yield* k.assert((yield* flag.readOnce()) === 0);
    // The exit sets the flag, so this hangs only if it keeps the exit from every CPU.
    if (meeting === 'cpu' && n >= 0) while (!(yield* flag.readOnce()));
    if (meeting === 'cpu' && n < 0) yield* flag.writeOnce(1);
  };
}

function* tearDown(stages, staged) {
  const byStage = stages[0].flatMap((_, at) => stages.map((part) => part[at]));
  for (const stage of staged ? byStage : stages.flat()) yield* stage();
}

const linuxPart = fc.record({
  source: oneOf('timer', 'irq', 'kthread', 'init', 'task'),
  sink: oneOf('none', 'tasklet', 'work', 'work', 'delayed_work'),
  stop: oneOf('cancel', 'flush'),
  exitLocks: fc.boolean(),
  mistake: seldom('none', 'weak lock', 'no lock', 'no wait', 'wrong order', 'leak'),
});

function linuxDriver(driver) {
  const { parts, meeting, staged } = driver;
  return linux.scenario('parts', (k) => {
    const meet = meetingPlace(k, driver);
    const common = k.spinlock('common');
    const queue = meeting === 'pool' ? k.workqueue('ordered', { ordered: true }) : k.system_wq;
    const built = parts.map(({ source, sink, stop, exitLocks, mistake }, n) => {
      const dev = k.heap(`dev${n}`, { count: 0 });
      const lock = meeting === 'lock' ? common : k.spinlock(`lock${n}`, { in: dev });
      function* count(isTask) {
        if (mistake === 'no lock') return yield* dev.write('count', 1);
        const isWeak = mistake === 'weak lock' && isTask;
        const flags = yield* isWeak ? k.spin_lock(lock) : k.spin_lock_irqsave(lock);
        yield* dev.write('count', 1);
        yield* isWeak ? k.spin_unlock(lock) : k.spin_unlock_irqrestore(lock, flags);
      }
      function* serve() {
        yield* count(sink !== 'tasklet');
        yield* meet(n);
      }
      const item = sink === 'none' ? null : k[sink](`sink${n}`, serve, { in: dev });
      function* feed() {
        if (sink === 'none') yield* serve();
        if (sink === 'tasklet') yield* k.tasklet_schedule(item);
        if (sink === 'work') yield* k.queue_work(queue, item);
        if (sink === 'delayed_work') yield* k.queue_delayed_work(queue, item, 1);
      }
      const name = `source${n}`;
      const timer = source === 'timer' && k.timer(name, feed, { in: dev });
      const irq = source === 'irq' && k.handler(name, feed);
      const done = k.completion(`done${n}`);
      const fed = function* () {
        yield* feed();
        yield* source === 'task' ? k.complete(done) : k.kthread_complete_and_exit(done);
      };
      const thread = source === 'kthread' && k.kthread(name, fed);
      if (source === 'task') k.task(name, fed);
      function* start() {
        if (timer) yield* k.mod_timer(timer, 1);
        if (irq) yield* k.request_irq(n, irq);
        if (thread) yield* k.kthread_run(thread);
        if (source === 'init' && sink !== 'none') yield* feed();
      }
      function* stopSource() {
        if (exitLocks) yield* count(true);
        if (timer) yield* mistake === 'no wait' ? k.del_timer(timer) : k.del_timer_sync(timer);
        if (irq) yield* k.free_irq(n);
        if (thread || source === 'task') yield* k.wait_for_completion(done);
      }
      function* stopSink() {
        if (sink === 'tasklet') yield* k.tasklet_kill(item);
        if (sink === 'delayed_work') yield* k.cancel_delayed_work_sync(item);
        if (sink !== 'work') return;
        if (mistake === 'no wait') yield* k.cancel_work(item);
        else yield* stop === 'flush' ? k.flush_workqueue(queue) : k.cancel_work_sync(item);
      }
      function* free() {
        if (mistake !== 'leak') yield* k.kfree(dev);
      }
      const stops = mistake === 'wrong order' ? [stopSink, stopSource] : [stopSource, stopSink];
      return { start, stages: [...stops, free] };
    });
    k.module_init(function* () {
      for (const { start } of built) yield* start();
    });
    k.module_exit(function* () {
      yield* meet(-1);
      yield* tearDown(
        built.map(({ stages }) => stages),
        staged,
      );
      if (meeting === 'pool') yield* k.destroy_workqueue(queue);
    });
  });
}

const windowsPart = fc.record({
  source: oneOf('timer', 'timer', 'init', 'twice'),
  unloadLocks: fc.boolean(),
  mistake: seldom('none', 'weak lock', 'no lock', 'no flush', 'no cancel', 'leak'),
});

function windowsDriver(driver) {
  const { parts, meeting, staged } = driver;
  return windows.scenario('parts', (k) => {
    const meet = meetingPlace(k, driver);
    const common = k.spinLock('common');
    const built = parts.map(({ source, unloadLocks, mistake }, n) => {
      const dev = k.heap(`dev${n}`, { count: 0 });
      const lock = meeting === 'lock' ? common : k.spinLock(`lock${n}`, { in: dev });
      function* count(isThread) {
        if (mistake === 'no lock') return yield* dev.write('count', 1);
        const isWeak = mistake === 'weak lock' && isThread;
        const irql = yield* isWeak
          ? k.KeAcquireSpinLockAtDpcLevel(lock)
          : k.KeAcquireSpinLock(lock);
        yield* dev.write('count', 1);
        yield* isWeak ? k.KeReleaseSpinLockFromDpcLevel(lock) : k.KeReleaseSpinLock(lock, irql);
      }
      const serve = function* () {
        yield* count(false);
        yield* meet(n);
      };
      const dpc = k.dpc(`dpc${n}`, serve, { in: dev });
      const timer = k.timer(`timer${n}`, { in: dev });
      function* start() {
        if (source !== 'init') yield* k.KeSetTimer(timer, -1, dpc);
        if (source !== 'timer') yield* k.KeInsertQueueDpc(dpc);
      }
      function* cancel() {
        if (unloadLocks) yield* count(true);
        if (mistake !== 'no cancel') yield* k.KeCancelTimer(timer);
      }
      function* flush() {
        if (mistake !== 'no flush') yield* k.KeFlushQueuedDpcs();
      }
      function* free() {
        if (mistake !== 'leak') yield* k.ExFreePool(dev);
      }
      return { start, stages: [cancel, flush, free] };
    });
    k.DriverEntry(function* () {
      for (const { start } of built) yield* start();
    });
    k.DriverUnload(function* () {
      yield* meet(-1);
      yield* tearDown(
        built.map(({ stages }) => stages),
        staged,
      );
    });
  });
}

const MEETINGS = ['cpu', 'lock', 'variable', 'message', 'assertion', 'false assertion'];

export const PARTED = [
  ['Linux', drivers(linuxPart, [...MEETINGS, 'pool']), linuxDriver],
  ['Windows', drivers(windowsPart, MEETINGS), windowsDriver],
];
