import { linux } from 'bottomhalf';

// The timer has two jobs. The one that allocates may sleep, so it is left to a work item.
export default linux.scenario('blocking work from a timer', (k) => {
  const lock = k.spinlock('lock');
  const job = k.shared('job', 'NONE');
  const buffer = k.type('buffer', {});

  function* report(who: string) {
    yield* k.printk('%s: current is %s', who, (yield* k.current()).comm);
  }
  function* allocate() {
    const memory = yield* k.kmalloc(buffer, k.GFP_KERNEL);
    yield* report('work');
    yield* k.kfree(memory);
  }
  const work = k.work('allocate', allocate);
  const timer = k.timer('expired', function* () {
    yield* k.spin_lock(lock);
    const wanted = yield* job.read();
    yield* k.spin_unlock(lock);
    if (wanted === 'SET') yield* report('timer');
    if (wanted === 'ALLOC') yield* k.schedule_work(work);
  });

  function* ioctl(command: 'SET' | 'ALLOC', seconds: number) {
    yield* k.spin_lock_bh(lock);
    yield* job.write(command);
    yield* k.spin_unlock_bh(lock);
    yield* k.mod_timer(timer, (yield* k.jiffies()) + seconds * k.HZ);
    yield* k.return_to_user();
  }

  k.user('test', function* () {
    yield* ioctl('SET', 1);
    yield* k.ssleep(2);
    yield* ioctl('ALLOC', 1);
  });
  k.module_exit(function* () {
    yield* k.del_timer_sync(timer); // first, for the timer feeds the work
    yield* k.cancel_work_sync(work);
  });
});
