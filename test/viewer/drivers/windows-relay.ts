import { windows } from 'bottomhalf';

/** Work is handed from a system thread to a timer, its DPC, a work item and back, twelve times. */
export default windows.scenario(
  'relay',
  (k) => {
    const done = k.event('done', { type: k.SynchronizationEvent });
    const work = k.exWorkItem('finish', function* () {
      yield* k.KeSetEvent(done);
    });
    const dpc = k.dpc('pass', function* () {
      yield* k.ExQueueWorkItem(work, k.DelayedWorkQueue);
    });
    const timer = k.timer('tick');
    const main = k.thread('main', function* () {
      for (let round = 0; round < 12; round++) {
        yield* k.KeSetTimer(timer, -10_000, dpc);
        yield* k.KeWaitForSingleObject(done);
      }
    });
    k.DriverEntry(function* () {
      yield* k.ZwClose(yield* k.PsCreateSystemThread(main));
    });
  },
  { bounds: { repeats: 12 } },
);
