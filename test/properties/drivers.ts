import { linux } from 'bottomhalf';

/** Frees a device while its timer may run, unless it waits. */
export const teardown = (deletion: 'del_timer' | 'del_timer_sync') =>
  linux.scenario('teardown', (k) => {
    const dev = k.heap('dev', { polls: 0 });
    const timer = k.timer('poll', function* () {
      yield* dev.write('polls', 1);
    });
    k.task('remove', function* () {
      yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
      yield* k[deletion](timer);
      yield* k.kfree(dev);
    });
  });

/** Two tasks that each log two lines: six orders, which take up to two pre-emptions. */
export const chatter = linux.scenario('chatter', (k) => {
  for (const name of ['a', 'b'])
    k.task(name, function* () {
      yield* k.printk(`${name}1`);
      yield* k.printk(`${name}2`);
    });
});
