import { linux } from 'bottomhalf';

// One ioctl arms a timer and another cancels it. Which process is current in the handler?
export default linux.scenario('timer set by ioctl', (k) => {
  const timer = k.timer('expired', function* () {
    const { comm, pid } = yield* k.current();
    yield* k.printk('timer: current is %s (%d)', comm, pid);
  });

  function* ioctl(command: 'TIMER_SET' | 'TIMER_CANCEL', seconds = 0) {
    if (command === 'TIMER_SET') yield* k.mod_timer(timer, (yield* k.jiffies()) + seconds * k.HZ);
    else yield* k.del_timer(timer);
    yield* k.return_to_user();
  }

  k.user('test', function* () {
    yield* ioctl('TIMER_SET', 1);
    yield* ioctl('TIMER_CANCEL');
    yield* ioctl('TIMER_SET', 2);
  });
  k.module_exit(function* () {
    yield* k.del_timer_sync(timer);
  });
});
