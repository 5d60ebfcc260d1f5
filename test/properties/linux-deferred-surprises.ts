import { flag, onLinux, type Surprise } from './surprise.js';

const NEW = { kernels: ['6.12'] } as const;

export const LINUX_DEFERRED_SURPRISES: Record<string, Surprise[]> = {
  'NG-HRTIMER-FORWARD': [
    onLinux(
      (k) => {
        const timer = k.hrtimer('poll', function* () {
          yield* k.hrtimer_forward_now(timer, 1e6);
        });
        k.task('user', function* () {
          for (const delay of [1, 2]) yield* k.hrtimer_start(timer, delay, k.HRTIMER_MODE_REL);
        });
      },
      { ...NEW, kind: 'api-misuse', message: /forwards the hrtimer poll while it is queued/ },
    ),
  ],
  'NG-HRTIMER-BH': [
    onLinux(
      (k) => {
        const lock = k.spinlock('lock');
        function* locked() {
          yield* k.spin_lock(lock);
          yield* k.spin_unlock(lock);
        }
        const timer = k.hrtimer('poll', locked);
        k.task('user', function* () {
          yield* k.spin_lock_bh(lock);
          yield* k.hrtimer_start(timer, 1e6, k.HRTIMER_MODE_REL);
          yield* k.spin_unlock_bh(lock);
        });
      },
      { ...NEW, kind: 'deadlock', message: /poll\(\) waits in spin_lock/ },
    ),
  ],
  'NG-IRQWORK-SERIAL': [
    onLinux((k) => {
      const work = k.irq_work('work', flag(k, 'in the item').alone);
      k.task('user', function* () {
        for (const cpu of [0, 1]) yield* k.irq_work_queue_on(work, cpu);
      });
    }, NEW),
  ],
  'NG-KWORKER-DESTROY': [
    onLinux(
      (k) => {
        const worker = k.kthread_worker('worker');
        const work = k.kthread_delayed_work('work', function* () {});
        k.task('remove', function* () {
          yield* k.kthread_queue_delayed_work(worker, work, 1);
          yield* k.kthread_destroy_worker(worker);
        });
      },
      { ...NEW, kind: 'api-misuse', message: /has queued or delayed work/ },
    ),
  ],
  'NG-RCU-SYNC-CALLBACKS': [
    onLinux((k) => {
      const waited = flag(k, 'waited');
      const head = k.rcu_head('head', waited.before);
      k.task('remove', function* () {
        yield* k.call_rcu(head);
        yield* k.synchronize_rcu();
        yield* waited.set();
      });
    }),
  ],
  'NG-RCU-BARRIER-READERS': [
    onLinux((k) => {
      const reading = flag(k, 'reading');
      const begun = k.completion('begun');
      k.task('reader', function* () {
        yield* k.rcu_read_lock();
        yield* reading.set();
        yield* k.complete(begun);
        yield* reading.clear();
        yield* k.rcu_read_unlock();
      });
      k.task('updater', function* () {
        yield* k.wait_for_completion(begun);
        yield* k.rcu_barrier();
        yield* reading.expect(false, 'the reader has left');
      });
    }),
  ],
  'NG-RCU-PREEMPT': [
    onLinux(
      (k) => {
        k.task('reader', function* () {
          yield* k.rcu_read_lock();
          const first = yield* k.raw_smp_processor_id();
          yield* k.assert((yield* k.raw_smp_processor_id()) === first, 'a reader keeps its CPU');
          yield* k.rcu_read_unlock();
        });
      },
      { rightOn: '2.6.31' },
    ),
  ],
  'NG-RWSEM-RECURSIVE': [
    onLinux(
      (k) => {
        const rwsem = k.rwsem('rwsem');
        k.task('reader', function* () {
          for (const call of [k.down_read, k.down_read, k.up_read, k.up_read]) yield* call(rwsem);
        });
        k.task('writer', function* () {
          yield* k.down_write(rwsem);
          yield* k.up_write(rwsem);
        });
      },
      { kind: 'deadlock', message: /down_read/ },
    ),
  ],
  'NG-SEQ-TORN': [
    onLinux((k) => {
      const [lock, pair] = [k.seqlock('lock'), k.struct('pair', { first: 0, second: 0 })];
      k.task('writer', function* () {
        yield* k.write_seqlock(lock);
        yield* pair.write('first', 1);
        yield* pair.write('second', 1);
        yield* k.write_sequnlock(lock);
      });
      k.task('reader', function* () {
        const start = yield* k.read_seqbegin(lock);
        yield* k.assert((yield* pair.read('first')) === (yield* pair.read('second')), 'they agree');
        yield* k.read_seqretry(lock, start);
      });
    }),
  ],
};
