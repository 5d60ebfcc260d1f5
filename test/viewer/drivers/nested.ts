import { linux } from 'bottomhalf';

/** A tasklet runs on top of the task that enables softirqs again. */
export default linux.scenario('nested', (k) => {
  const tasklet = k.tasklet('bottom', function* () {
    yield* k.printk('inside');
  });
  k.task('main', function* () {
    yield* k.local_bh_disable();
    yield* k.tasklet_schedule(tasklet);
    yield* k.local_bh_enable();
    yield* k.printk('after');
  });
});
