import { windows, type Irp } from 'bottomhalf';

// A process sets and cancels a timer, whose routine logs the process that it happens to run in.
export default windows.scenario('timer by device control', (k) => {
  const timer = k.timer('timer');
  const dpc = k.dpc('expired', function* () {
    yield* k.DbgPrint('timer: the process is %s', k.processName(yield* k.PsGetCurrentProcessId()));
  });
  const control = k.routine('control', function* (irp: Irp, code: string, seconds: number) {
    if (code === 'SET') yield* k.KeSetTimer(timer, k.seconds(seconds), dpc);
    if (code === 'CANCEL') yield* k.KeCancelTimer(timer);
    yield* k.IoCompleteRequest(irp, k.STATUS_SUCCESS);
    return k.STATUS_SUCCESS;
  });

  k.user('test', function* () {
    yield* k.DeviceIoControl(control, 'SET', 5);
    yield* k.DeviceIoControl(control, 'CANCEL', 0);
    yield* k.DeviceIoControl(control, 'SET', 1);
  });
  k.DriverUnload(function* () {
    yield* k.KeCancelTimer(timer);
    yield* k.KeFlushQueuedDpcs();
  });
});
