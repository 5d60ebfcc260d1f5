import { linux } from 'bottomhalf';

// A timer logs the seconds since the load, and arms itself again.
export default linux.scenario('periodic timer', (k) => {
  const seconds = k.shared('seconds', 0);
  const timer = k.timer('tick', function* () {
    const elapsed = (yield* seconds.read()) + 1;
    yield* seconds.write(elapsed);
    yield* k.printk('%d s since the load', elapsed);
    yield* k.mod_timer(timer, (yield* k.jiffies()) + k.HZ);
  });

  k.module_init(function* () {
    yield* k.mod_timer(timer, (yield* k.jiffies()) + k.HZ);
  });
  k.module_exit(function* () {
    yield* k.del_timer_sync(timer);
  });
});
