import { linux } from 'bottomhalf';

/** Work is handed from a task to a timer, a tasklet, a work item and back, six times. */
export default linux.scenario(
  'relay',
  (k) => {
    const done = k.completion('done');
    const work = k.work('finish', function* () {
      yield* k.printk('finished');
      yield* k.complete(done);
    });
    const tasklet = k.tasklet('pass', function* () {
      yield* k.schedule_work(work);
    });
    const timer = k.timer('tick', function* () {
      yield* k.tasklet_schedule(tasklet);
    });
    k.task('main', function* () {
      for (let round = 0; round < 6; round++) {
        yield* k.mod_timer(timer, (yield* k.jiffies()) + 1);
        yield* k.wait_for_completion(done);
      }
    });
  },
  { bounds: { repeats: 6 } },
);
