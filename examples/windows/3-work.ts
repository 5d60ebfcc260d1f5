import { windows, type WorkItem } from 'bottomhalf';

const [NONE, SET, ALLOC] = [0, 1, 2];

// The timer has two jobs. The one that needs paged pool is left to a work item.
export default windows.scenario('paged pool from a timer', (k) => {
  const device = k.device('device');
  const job = k.long('job', NONE);
  const buffer = k.type('buffer', {});
  const timer = k.timer('timer');

  function* report(who: string) {
    yield* k.DbgPrint(
      '%s: the process is %s',
      who,
      k.processName(yield* k.PsGetCurrentProcessId()),
    );
  }
  const allocate = k.routine('allocate', function* (_device: unknown, item: WorkItem) {
    const memory = yield* k.ExAllocatePoolWithTag(k.PagedPool, buffer);
    yield* report('work item');
    if (memory) yield* k.ExFreePool(memory);
    yield* k.IoFreeWorkItem(item);
  });
  const dpc = k.dpc('expired', function* () {
    const wanted = yield* k.InterlockedExchange(job, NONE);
    if (wanted === SET) yield* report('timer');
    const item = wanted === ALLOC && (yield* k.IoAllocateWorkItem(device));
    if (item) yield* k.IoQueueWorkItem(item, allocate, k.DelayedWorkQueue, item);
  });

  function* ask(wanted: number) {
    yield* k.InterlockedExchange(job, wanted);
    yield* k.KeSetTimer(timer, k.seconds(1), dpc);
  }

  k.user('test', function* () {
    yield* ask(SET);
    yield* k.KeDelayExecutionThread(k.seconds(2));
    yield* ask(ALLOC);
  });
  k.DriverUnload(function* () {
    yield* k.KeCancelTimer(timer);
    yield* k.KeFlushQueuedDpcs();
    yield* k.IoDeleteDevice(device); // a work item that is still to run keeps the code
  });
});
