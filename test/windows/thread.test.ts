import type { Irp, WorkItem } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { findings, outcomes, type Build } from './support.js';

describe('a work item', () => {
  test('runs at PASSIVE_LEVEL in System, in any order, whatever its queue', () => {
    const logs = outcomes((k) => {
      const device = k.device('device');
      const [a, b] = [k.workItem('a', device), k.workItem('b', device)];
      const work = k.routine('work', function* (_device: unknown, name: string) {
        yield* k.DbgPrint(
          '%s %d %d',
          name,
          yield* k.KeGetCurrentIrql(),
          yield* k.PsGetCurrentProcessId(),
        );
      });
      k.user('app', function* () {
        yield* k.IoQueueWorkItem(a, work, k.CriticalWorkQueue, 'a');
        yield* k.IoQueueWorkItem(b, work, k.DelayedWorkQueue, 'b');
      });
    });
    expect(logs).toEqual(['a 0 4, b 0 4', 'b 0 4, a 0 4']);
  });

  test('may not be queued twice, but may be again once it has started, and then overlaps itself', () => {
    const requeued =
      (waits: boolean): Build =>
      (k) => {
        const item = k.workItem('item', k.device('device'));
        const [started, count] = [k.event('started'), k.shared('count', 0)];
        const work = k.routine('work', function* () {
          yield* k.KeSetEvent(started);
          if (waits) yield* count.write(1);
        });
        k.task('main', function* () {
          yield* k.IoQueueWorkItem(item, work);
          if (waits) yield* k.KeWaitForSingleObject(started);
          yield* k.IoQueueWorkItem(item, work);
        });
      };
    expect(findings(requeued(false))).toMatch(
      /^api-misuse: main\(\) queues the work item item, .*0xE4 WORKER_INVALID\)$/,
    );
    expect(findings(requeued(true))).toBe(
      'data-race: work() writes count while another work() writes count',
    );
  });

  const outliving =
    (touches: 'extension' | 'pool', freedBy: 'routine' | 'unload' | 'nobody'): Build =>
    (k) => {
      const device = k.device('device', { runs: 0 });
      const pool = k.heap('pool', { runs: 0 });
      const kept = k.shared<WorkItem | null>('kept', null);
      const work = k.routine('work', function* (_device: unknown, item: WorkItem) {
        yield* (touches === 'pool' ? pool : device).write('runs', 1);
        if (freedBy === 'routine') yield* k.IoFreeWorkItem(item);
      });
      k.DriverEntry(function* () {
        const item = (yield* k.IoAllocateWorkItem(device))!;
        yield* kept.write(item);
        yield* k.IoQueueWorkItem(item, work, k.DelayedWorkQueue, item);
      });
      k.DriverUnload(function* () {
        if (freedBy === 'unload') yield* k.IoFreeWorkItem((yield* kept.read())!);
        yield* k.ExFreePool(pool);
        yield* k.IoDeleteDevice(device);
      });
    };

  test('keeps the device, its extension and the code past the unload, but no other memory', () => {
    expect(findings(outliving('extension', 'routine'))).toBe('verified');
    expect(findings(outliving('pool', 'routine'))).toMatch(
      /^use-after-free: work\(\) writes pool.runs/,
    );
  });

  test('must be freed, and not while it is queued', () => {
    expect(findings(outliving('extension', 'nobody'))).toBe('leak: IO_WORKITEM is never freed');
    expect(findings(outliving('extension', 'unload'))).toMatch(/^active-object: .*0xE4/);
  });

  test('from ExQueueWorkItem keeps nothing, even if the unload waits for its last call', () => {
    const found = findings((k) => {
      const done = k.event('done');
      const item = k.exWorkItem('work', function* () {
        yield* k.KeSetEvent(done);
      });
      k.DriverEntry(function* () {
        yield* k.ExQueueWorkItem(item);
      });
      k.DriverUnload(function* () {
        yield* k.KeWaitForSingleObject(done);
      });
    });
    expect(found).toBe(
      'run-after-unload: the driver is unloaded while work() is still in its code',
    );
  });
});

describe('a system thread', () => {
  type Step = 'reference' | 'close' | 'wait' | 'wait on handle' | 'dereference';
  const ended =
    (...steps: Step[]): Build =>
    (k) => {
      const thread = k.thread('thread', function* () {
        yield* k.PsTerminateSystemThread(k.STATUS_SUCCESS);
        yield* k.assert(false, 'it goes on');
      });
      k.DriverEntry(function* () {
        const handle = (yield* k.PsCreateSystemThread(thread))!;
        for (const step of steps) {
          if (step === 'reference') yield* k.ObReferenceObjectByHandle(handle);
          if (step === 'close') yield* k.ZwClose(handle);
          if (step === 'wait') yield* k.KeWaitForSingleObject(thread);
          if (step === 'wait on handle') yield* k.ZwWaitForSingleObject(handle);
          if (step === 'dereference') yield* k.ObDereferenceObject(thread);
        }
      });
      k.DriverUnload(function* () {});
    };

  test.each<[Step[], RegExp]>([
    [['reference', 'close', 'wait', 'dereference'], /^verified$/],
    [['wait on handle', 'close'], /^verified$/],
    [['close'], /^run-after-unload: thread\(\) is called after the unload/m],
    [['close', 'wait'], /^use-after-free: DriverEntry\(\) uses thread\(thread\)/],
    [['wait'], /^leak: handle\(thread\) is never closed$/],
    [['reference', 'close', 'wait'], /^leak: a reference on thread\(thread\) is never dropped$/],
    [['wait', 'close', 'close'], /^api-misuse: .*0x93/],
    [['wait', 'dereference'], /^api-misuse: .*0x18/],
  ])('after %j', (steps, expected) => {
    expect(findings(ended(...steps))).toMatch(expected);
  });

  test('serves a spin-locked list by a semaphore, in order', () => {
    const logs = outcomes((k) => {
      const request = k.type('request', { number: 0 });
      const queue = k.list<{ number: number }>('queue');
      const [lock, requests] = [k.spinLock('lock'), k.semaphore('requests', 0)];
      const server = k.thread('server', function* () {
        for (let served = 0; served < 2; served++) {
          yield* k.KeWaitForSingleObject(requests);
          const irql = yield* k.KeAcquireSpinLock(lock);
          const next = (yield* k.RemoveHeadList(queue))!;
          yield* k.KeReleaseSpinLock(lock, irql);
          yield* k.DbgPrint('%d', yield* next.read('number'));
          yield* k.ExFreePool(next);
        }
        yield* k.DbgPrint('%s %s', yield* k.IsListEmpty(queue), yield* k.RemoveTailList(queue));
      });
      k.task('main', function* () {
        yield* k.ZwClose((yield* k.PsCreateSystemThread(server))!);
        for (const number of [1, 2]) {
          const made = (yield* k.ExAllocatePoolWithTag(k.NonPagedPool, request))!;
          yield* made.write('number', number);
          const irql = yield* k.KeAcquireSpinLock(lock);
          yield* k.InsertTailList(queue, made);
          yield* k.KeReleaseSpinLock(lock, irql);
          yield* k.KeReleaseSemaphore(requests);
        }
      });
    });
    expect(logs).toEqual(['1, 2, true null']);
  });
});

describe('an IRP', () => {
  type Step = 'mark' | 'complete' | 'defer';
  const handled =
    (steps: Step[], returns: number | 'STATUS_PENDING'): Build =>
    (k) => {
      const dpc = k.dpc('dpc', function* (_, irp: Irp) {
        yield* k.IoCompleteRequest(irp, 7);
      });
      const control = k.routine('control', function* (irp: Irp) {
        yield* k.KeSetImportanceDpc(dpc, k.LowImportance);
        for (const step of steps) {
          if (step === 'mark') yield* k.IoMarkIrpPending(irp);
          if (step === 'complete') yield* k.IoCompleteRequest(irp, 7);
          if (step === 'defer') yield* k.KeInsertQueueDpc(dpc, irp);
        }
        return typeof returns === 'number' ? returns : k[returns];
      });
      k.user('app', function* () {
        yield* k.assert((yield* k.DeviceIoControl(control)) === 7);
      });
    };

  test.each<[Step[], number | 'STATUS_PENDING', RegExp]>([
    [['complete'], 7, /^verified$/],
    [['complete'], 0, /^api-misuse: .*0x224/],
    [['mark', 'defer'], 'STATUS_PENDING', /^verified$/],
    [['defer', 'mark'], 'STATUS_PENDING', /^use-after-free/],
    [['defer'], 'STATUS_PENDING', /^api-misuse: .*without IoMarkIrpPending/],
    [['mark', 'complete'], 7, /^api-misuse: .*does not return STATUS_PENDING/],
    [['complete', 'complete'], 7, /^api-misuse: .*0x44/],
    [[], 7, /^api-misuse: .*neither completed nor left pending/],
    [['mark'], 'STATUS_PENDING', /^deadlock/],
  ])('after %j and %s', (steps, returns, expected) => {
    expect(findings(handled(steps, returns))).toMatch(expected);
  });
});

test('a failed DriverEntry loses the image without a DriverUnload', () => {
  const found = findings((k) => {
    const timer = k.timer('timer');
    k.DriverEntry(function* () {
      yield* k.KeSetTimer(timer, k.seconds(1));
      return k.STATUS_UNSUCCESSFUL;
    });
    k.DriverUnload(function* () {
      yield* k.KeCancelTimer(timer);
    });
  });
  expect(found).toMatch(/^run-after-unload: .* uses timer timer after the unload/);
});
