import { linux } from 'bottomhalf';

// </script><script>document.title = 'comment'</script><!-- <img src=comment>
export default linux.scenario('</title><img src=scenario>', (k) => {
  const dev = k.heap('<u>dev</u>', { polls: 0 });
  const tasklet = k.tasklet('<img src=name>', function* () {
    yield* dev.write('polls', 1);
  });
  k.task('<em>task</em>', function* () {
    yield* k.printk('</script><img src=log> &amp; \u202e');
    yield* k.tasklet_schedule(tasklet);
    yield* k.kfree(dev);
  });
});
