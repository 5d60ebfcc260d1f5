import { linux } from 'bottomhalf';

// A work item needs no lock against itself in 6.12. With --kernel 2.6.31 it runs on two CPUs at once.
export default linux.scenario('a work item against itself', (k) => {
  const running = k.atomic('running');
  const work = k.work('refill', function* () {
    yield* k.assert((yield* k.atomic_inc_return(running)) === 1, 'refill() runs alone');
    yield* k.atomic_dec(running);
  });
  k.task('client', function* () {
    yield* k.schedule_work(work);
    yield* k.schedule_work(work);
  });
});
