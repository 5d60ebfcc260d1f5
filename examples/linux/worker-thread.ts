import { linux } from 'bottomhalf';

// A timer and the unload put requests on a list. A thread serves them in order, until told to stop.
export default linux.scenario('worker thread', (k) => {
  const request = k.type('request', { stop: false });
  const requests = k.list<{ stop: boolean }>('requests');
  const lock = k.spinlock('lock');
  const ready = k.semaphore('ready', 0);
  const ended = k.completion('ended');
  const completeAndExit = k.kernel === '6.12' ? k.kthread_complete_and_exit : k.complete_and_exit;

  function* submit(stop: boolean) {
    const entry = (yield* k.kmalloc(request, k.GFP_ATOMIC))!;
    yield* entry.write('stop', stop);
    yield* k.spin_lock_bh(lock);
    yield* k.list_add_tail(entry, requests);
    yield* k.spin_unlock_bh(lock);
    yield* k.up(ready);
  }

  const worker = k.kthread('worker', function* () {
    for (;;) {
      yield* k.down(ready);
      yield* k.spin_lock_bh(lock);
      for (let entry; (entry = yield* k.list_first_entry_or_null(requests));) {
        yield* k.list_del(entry);
        yield* k.spin_unlock_bh(lock); // serving may sleep
        const stop = yield* entry.read('stop');
        yield* k.kfree(entry);
        yield* k.printk(stop ? 'stopping' : 'served a request');
        if (stop) yield* completeAndExit(ended);
        yield* k.spin_lock_bh(lock);
      }
      yield* k.spin_unlock_bh(lock);
    }
  });
  const timer = k.timer('producer', function* () {
    yield* submit(false);
  });

  k.module_init(function* () {
    yield* k.kthread_run(worker);
    yield* submit(false);
    yield* k.mod_timer(timer, (yield* k.jiffies()) + k.HZ);
  });
  k.module_exit(function* () {
    yield* k.del_timer_sync(timer);
    yield* submit(true);
    yield* k.wait_for_completion(ended);
  });
});
