import { flag, onWindows, type Surprise } from './surprise.js';

const SOON = -10_000;

export const WINDOWS_SURPRISES: Record<string, Surprise[]> = {
  'W-N-DPC-SERIAL': [
    onWindows((k) => {
      const dpc = k.dpc('dpc', flag(k, 'in the DPC').alone);
      for (const name of ['one', 'two'])
        k.task(name, function* () {
          yield* k.KeInsertQueueDpc(dpc);
        });
    }),
    onWindows((k) => {
      const [timer, dpc] = [k.timer('timer'), k.dpc('dpc', flag(k, 'in the DPC').alone)];
      k.task('user', function* () {
        yield* k.KeSetTimerEx(timer, SOON, 1, dpc);
      });
    }),
  ],
  'W-N-DPC-COUNT': [
    onWindows((k) => {
      const last = k.shared('last', 0);
      const dpc = k.dpc('dpc', function* (_, argument: number) {
        yield* last.writeOnce(argument);
      });
      k.task('user', function* () {
        const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
        for (const argument of [1, 2]) yield* k.KeInsertQueueDpc(dpc, argument);
        yield* k.KeLowerIrql(irql);
        yield* k.assert((yield* last.readOnce()) === 2, 'the latest arguments arrive');
      });
    }),
  ],
  'W-N-DPC-LATER': [
    onWindows((k) => {
      const ready = flag(k, 'ready');
      const dpc = k.dpc('dpc', function* () {
        yield* ready.expect(true, 'the inserter has moved on');
      });
      k.task('user', function* () {
        yield* k.KeInsertQueueDpc(dpc);
        yield* ready.set();
      });
    }),
  ],
  'W-N-REMOVE-WAITS': [
    onWindows((k) => {
      const [inserted, removed] = [k.shared('inserted', false), flag(k, 'removed')];
      const dpc = k.dpc('dpc', function* () {
        yield* inserted.writeOnce(true);
        yield* removed.before();
      });
      k.task('user', function* () {
        yield* k.KeInsertQueueDpc(dpc);
      });
      k.task('remover', function* () {
        if (!(yield* inserted.readOnce())) return;
        yield* k.KeRemoveQueueDpc(dpc);
        yield* removed.set();
      });
    }),
  ],
  'W-N-CANCEL-WAITS': [0, 1].map((period) =>
    onWindows((k) => {
      const cancelled = flag(k, 'cancelled');
      const [timer, dpc] = [k.timer('timer'), k.dpc('dpc', cancelled.before)];
      k.task('user', function* () {
        yield* k.KeSetTimerEx(timer, SOON, period, dpc);
        if ((yield* k.KeCancelTimer(timer)) || period === 0) yield* cancelled.set();
      });
    }),
  ),
  'W-N-FLUSH-FINAL': [
    onWindows((k) => {
      const [stopped, timer] = [flag(k, 'stopped'), k.timer('timer')];
      const dpc = k.dpc('dpc', function* () {
        yield* stopped.before();
        yield* k.KeSetTimer(timer, SOON, dpc);
      });
      k.task('user', function* () {
        yield* k.KeSetTimer(timer, SOON, dpc);
        yield* k.KeCancelTimer(timer);
        yield* k.KeFlushQueuedDpcs();
        yield* stopped.set();
      });
    }),
  ],
  'W-N-TIMER-DPC': [
    onWindows((k) => {
      const woken = flag(k, 'woken');
      const [timer, dpc] = [k.timer('timer'), k.dpc('dpc', woken.before)];
      k.task('user', function* () {
        yield* k.KeSetTimer(timer, SOON, dpc);
        yield* k.KeWaitForSingleObject(timer);
        yield* woken.set();
      });
    }),
  ],
  'W-N-TIME': [
    onWindows((k) => {
      const [ready, timer] = [flag(k, 'ready'), k.timer('timer')];
      const dpc = k.dpc('dpc', function* () {
        yield* ready.expect(true, 'a minute is enough for the next statement');
      });
      k.task('user', function* () {
        yield* k.KeSetTimer(timer, k.seconds(60), dpc);
        yield* ready.set();
      });
    }),
    onWindows((k) => {
      const ready = flag(k, 'ready');
      k.task('producer', function* () {
        yield* ready.set();
      });
      k.task('sleeper', function* () {
        yield* k.KeDelayExecutionThread(k.seconds(60));
        yield* ready.expect(true, 'a minute is enough for the other side');
      });
    }),
  ],
  'W-N-DISCONNECT': [
    onWindows((k) => {
      const disconnected = flag(k, 'disconnected');
      const dpc = k.dpc('dpc', disconnected.before);
      const interrupt = k.interrupt('isr', function* () {
        yield* k.KeInsertQueueDpc(dpc);
      });
      k.task('user', function* () {
        yield* k.IoConnectInterrupt(interrupt);
        yield* k.IoDisconnectInterrupt(interrupt);
        yield* disconnected.set();
      });
    }),
  ],
  'W-N-CONNECT': [
    onWindows((k) => {
      const ready = flag(k, 'ready');
      const interrupt = k.interrupt('isr', function* () {
        yield* ready.expect(true, 'set-up is over');
      });
      k.task('user', function* () {
        yield* k.IoConnectInterrupt(interrupt);
        yield* ready.set();
      });
    }),
  ],
  'W-N-IRQL-LOCK': [
    onWindows((k) => {
      const inside = flag(k, 'inside');
      for (const name of ['one', 'two'])
        k.task(name, function* () {
          const irql = yield* k.KeRaiseIrql(k.DISPATCH_LEVEL);
          yield* inside.alone();
          yield* k.KeLowerIrql(irql);
        });
    }),
  ],
  'W-N-LOCK-ISR': [
    onWindows((k) => {
      const [inside, lock] = [flag(k, 'inside'), k.spinLock('lock')];
      const interrupt = k.interrupt('isr', inside.alone, { mask: 1 });
      k.task(
        'user',
        function* () {
          yield* k.IoConnectInterrupt(interrupt);
          const irql = yield* k.KeAcquireSpinLock(lock);
          yield* inside.alone();
          yield* k.KeReleaseSpinLock(lock, irql);
        },
        { cpu: 0 },
      );
    }),
  ],
  'W-N-WORK-MERGE': [
    onWindows(
      (k) => {
        const item = k.exWorkItem('item', function* () {});
        k.task('user', function* () {
          yield* k.ExQueueWorkItem(item);
          yield* k.ExQueueWorkItem(item);
        });
      },
      { kind: 'api-misuse', message: /which is still queued/ },
    ),
  ],
  'W-N-WORK-SERIAL': [
    onWindows((k) => {
      const inside = flag(k, 'in an item');
      const items = ['first', 'second'].map((name) => k.exWorkItem(name, inside.alone));
      k.task('user', function* () {
        for (const item of items) yield* k.ExQueueWorkItem(item);
      });
    }),
    onWindows((k) => {
      const [inside, runs] = [flag(k, 'in the item'), k.long('runs')];
      const item = k.exWorkItem('item', function* () {
        if ((yield* k.InterlockedIncrement(runs)) === 1) yield* k.ExQueueWorkItem(item);
        yield* inside.alone();
      });
      k.task('user', function* () {
        yield* k.ExQueueWorkItem(item);
      });
    }),
  ],
  'W-N-WORK-UNLOAD': [
    onWindows((k) => {
      const [unloading, device] = [flag(k, 'unloading'), k.device('device')];
      const [item, routine] = [k.workItem('item', device), k.routine('work', unloading.before)];
      k.DriverEntry(function* () {
        yield* k.IoQueueWorkItem(item, routine);
      });
      k.DriverUnload(function* () {
        yield* unloading.set();
        yield* k.IoDeleteDevice(device);
      });
    }),
  ],
  'W-N-EXWORK-REF': [
    onWindows(
      (k) => {
        const item = k.exWorkItem('item', function* () {});
        k.DriverEntry(function* () {
          yield* k.ExQueueWorkItem(item);
        });
        k.DriverUnload(function* () {});
      },
      { kind: 'run-after-unload', message: /item/ },
    ),
  ],
  'W-N-THR-STOP': [
    onWindows(
      (k) => {
        const done = k.event('done');
        const thread = k.thread('thread', function* () {
          yield* k.KeSetEvent(done);
        });
        k.DriverEntry(function* () {
          yield* k.ZwClose((yield* k.PsCreateSystemThread(thread))!);
        });
        k.DriverUnload(function* () {
          yield* k.KeWaitForSingleObject(done);
        });
      },
      { kind: 'run-after-unload', message: /still in its code/ },
    ),
  ],
  'W-N-EVENT-COUNT': [
    onWindows(
      (k) => {
        const event = k.event('event', { type: k.SynchronizationEvent });
        k.task('producer', function* () {
          yield* k.KeSetEvent(event);
          yield* k.KeSetEvent(event);
        });
        k.task('consumer', function* () {
          yield* k.KeWaitForSingleObject(event);
          yield* k.KeWaitForSingleObject(event);
        });
      },
      { kind: 'deadlock', message: /consumer\(\) waits/ },
    ),
  ],
  'W-N-WAIT-OK': [
    onWindows((k) => {
      const event = k.event('event');
      k.task('user', function* () {
        if (k.NT_SUCCESS(yield* k.KeWaitForSingleObject(event, SOON)))
          yield* k.assert(yield* k.KeReadStateEvent(event), 'success means signalled');
      });
    }),
  ],
  'W-N-PROCESS': [
    onWindows((k) => {
      const [asker, timer] = [k.shared('asker', 0), k.timer('timer')];
      const dpc = k.dpc('dpc', function* () {
        const process = yield* k.PsGetCurrentProcessId();
        yield* k.assert(process === (yield* asker.readOnce()), 'it is the process that asked');
      });
      k.user('user', function* () {
        yield* asker.writeOnce(yield* k.PsGetCurrentProcessId());
        yield* k.KeSetTimer(timer, SOON, dpc);
      });
    }),
  ],
};
