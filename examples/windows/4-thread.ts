import { windows } from 'bottomhalf';

// A system thread logs its process, and sleeps until the unload wakes it and waits for its end.
export default windows.scenario('system thread', (k) => {
  const stop = k.event('stop');
  const thread = k.thread('sleeper', function* () {
    yield* k.DbgPrint('thread: the process is %s', k.processName(yield* k.PsGetCurrentProcessId()));
    yield* k.KeWaitForSingleObject(stop);
    yield* k.PsTerminateSystemThread(k.STATUS_SUCCESS);
  });

  k.DriverEntry(function* () {
    const handle = yield* k.PsCreateSystemThread(thread);
    if (!handle) return k.STATUS_INSUFFICIENT_RESOURCES;
    yield* k.ObReferenceObjectByHandle(handle); // a wait takes the object, not its handle
    return yield* k.ZwClose(handle);
  });
  k.DriverUnload(function* () {
    yield* k.KeSetEvent(stop);
    yield* k.KeWaitForSingleObject(thread);
    yield* k.ObDereferenceObject(thread);
  });
});
