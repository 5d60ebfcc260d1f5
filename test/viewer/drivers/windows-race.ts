import { windows } from 'bottomhalf';

/** Cancelling a timer does nothing about the DPC that it has queued. */
export default windows.scenario('cancelled timer', (k) => {
  const dev = k.heap('dev', { polls: 0 });
  const dpc = k.dpc('poll', function* () {
    yield* dev.write('polls', 1);
  });
  const timer = k.timer('tick');
  k.task('remove', function* () {
    yield* k.KeSetTimer(timer, -10_000, dpc);
    yield* k.KeCancelTimer(timer);
    yield* k.ExFreePool(dev);
  });
});
