import { linux } from 'bottomhalf';

export default linux.scenario('poll timer teardown', (k) => {
  const dev = k.heap('dev', { polls: 0 });
  const timer = k.timer('poll', function* () {
    yield* dev.write('polls', 1);
  });
  k.task('remove', function* () {
    yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
    yield* k.del_timer(timer); // del_timer_sync fixes it
    yield* k.kfree(dev);
  });
});
