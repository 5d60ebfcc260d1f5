import { linux } from 'bottomhalf';

// A thread sleeps from the load until the unload, which wakes it and waits for it to end.
export default linux.scenario('kernel thread', (k) => {
  const queue = k.wait_queue('queue');
  const stop = k.atomic('stop');
  const ended = k.completion('ended');
  // After a plain complete(), the thread would still have the module's code to return through.
  const completeAndExit = k.kernel === '6.12' ? k.kthread_complete_and_exit : k.complete_and_exit;

  const thread = k.kthread('sleeper', function* () {
    yield* k.printk('thread: current is %s', (yield* k.current()).comm);
    yield* k.wait_event(queue, () => k.atomic_read(stop));
    yield* k.printk('thread: leaving');
    yield* completeAndExit(ended);
  });

  k.module_init(function* () {
    return (yield* k.kthread_run(thread)) ? 0 : -k.ENOMEM;
  });
  k.module_exit(function* () {
    yield* k.atomic_set(stop, 1);
    yield* k.wake_up(queue);
    yield* k.wait_for_completion(ended);
  });
});
