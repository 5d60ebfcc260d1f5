import { windows } from 'bottomhalf';

// A timer logs the seconds since the load and its IRQL, and sets itself again.
export default windows.scenario('periodic timer', (k) => {
  const seconds = k.shared('seconds', 0);
  const stopping = k.shared('stopping', false);
  const lock = k.spinLock('lock');
  const timer = k.timer('timer');
  const dpc = k.dpc('tick', function* () {
    const elapsed = (yield* seconds.read()) + 1;
    yield* seconds.write(elapsed);
    yield* k.DbgPrint(
      '%d s since the load, at %s',
      elapsed,
      k.irqlName(yield* k.KeGetCurrentIrql()),
    );

    // The test and the set are under one lock, so no set can follow the cancel.
    yield* k.KeAcquireSpinLockAtDpcLevel(lock);
    if (!(yield* stopping.read())) yield* k.KeSetTimer(timer, k.seconds(1), dpc);
    yield* k.KeReleaseSpinLockFromDpcLevel(lock);
  });

  k.DriverEntry(function* () {
    yield* k.KeSetTimer(timer, k.seconds(1), dpc);
  });
  k.DriverUnload(function* () {
    const irql = yield* k.KeAcquireSpinLock(lock);
    yield* stopping.write(true);
    yield* k.KeReleaseSpinLock(lock, irql);
    yield* k.KeCancelTimer(timer);
    yield* k.KeFlushQueuedDpcs();
  });
});
