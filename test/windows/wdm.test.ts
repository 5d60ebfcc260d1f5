import { check, run, type CheckOptions, type Scenario } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { compileC } from '../../src/c/index.js';

interface Parts {
  readonly globals?: string;
  /** The body of the routine for device control, read and write. */
  readonly request?: string;
  readonly entry?: string;
  readonly unload?: string;
  readonly exclusive?: boolean;
}

const withDevice = (parts: Parts, user?: string[]): Promise<Scenario> =>
  compileC(
    `#include <ntddk.h>
    typedef struct { LONG Count; KTIMER Timer; KDPC Dpc; PIRP Irp; IO_REMOVE_LOCK Lock; } EXTENSION;
    static NTSTATUS Done(PIRP irp, NTSTATUS status) {
      irp->IoStatus.Status = status;
      IoCompleteRequest(irp, IO_NO_INCREMENT);
      return status;
    }
    ${parts.globals ?? ''}
    _Dispatch_type_(IRP_MJ_CREATE) DRIVER_DISPATCH Open;
    _Use_decl_annotations_ NTSTATUS Open(PDEVICE_OBJECT device, PIRP irp) { PAGED_CODE(); return Done(irp, 0); }
    static NTSTATUS Request(IN PDEVICE_OBJECT device, _Inout_ PIRP irp) {
      EXTENSION *extension = device->DeviceExtension;
      PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
      ${parts.request ?? ''}
      return Done(irp, STATUS_SUCCESS);
    }
    static VOID Unload(PDRIVER_OBJECT driver) {
      EXTENSION *extension = driver->DeviceObject->DeviceExtension;
      ${parts.unload ?? ''}
      while (driver->DeviceObject) IoDeleteDevice(driver->DeviceObject);
    }
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      UNICODE_STRING name;
      PDEVICE_OBJECT device;
      RtlInitUnicodeString(&name, L"\\\\Device\\\\Test");
      NTSTATUS status = IoCreateDevice(driver, sizeof(EXTENSION), &name, FILE_DEVICE_UNKNOWN, 0, ${Number(parts.exclusive ?? 0)}, &device);
      if (!NT_SUCCESS(status)) return status;
      EXTENSION *extension = device->DeviceExtension;
      driver->MajorFunction[IRP_MJ_CREATE] = Open;
      driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = driver->MajorFunction[IRP_MJ_READ] = driver->MajorFunction[IRP_MJ_WRITE] = Request;
      driver->DriverUnload = Unload;
      ${parts.entry ?? ''}
      return STATUS_SUCCESS;
    }`,
    'driver.c',
    { user },
  );

const plain = (source: string): Promise<Scenario> =>
  compileC(`#include <wdm.h>\n${source}`, 'driver.c');
const logOf = (scenario: Scenario): string[] => run(scenario).log.map(({ text }) => text);

function findings(scenario: Scenario, options?: CheckOptions): string {
  const { verdict, violations } = check(scenario, options);
  return violations.map(({ kind, message }) => `${kind}: ${message}`).join('\n') || verdict;
}

describe('dispatch routines', () => {
  test('get what --user says', async () => {
    const request = `
      if (stack->MajorFunction == IRP_MJ_WRITE) DbgPrint("write %.*s", stack->Parameters.Write.Length, irp->UserBuffer);
      else if (stack->MajorFunction == IRP_MJ_READ) DbgPrint("read %lu", stack->Parameters.Read.Length);
      else DbgPrint("%#lx %ld", stack->Parameters.DeviceIoControl.IoControlCode, *(LONG *)irp->AssociatedIrp.SystemBuffer);`;
    const script = 'ioctl CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, 0, 0) -5; write "abc"; read 7';
    expect(logOf(await withDevice({ request }, [script]))).toEqual([
      '0x222000 -5',
      'write abc',
      'read 7',
    ]);
  });

  test('are tried with each control code and exact length that they name, up to twice', async () => {
    const request = (limit: number): string => `
      if (stack->Parameters.DeviceIoControl.IoControlCode != 0x123) return Done(irp, STATUS_NOT_SUPPORTED);
      if (stack->Parameters.DeviceIoControl.InputBufferLength != 12) return Done(irp, STATUS_INVALID_BUFFER_SIZE);
      ASSERT(InterlockedIncrement(&extension->Count) <= ${limit});`;
    expect(findings(await withDevice({ request: request(1) }))).toMatch(
      /^assertion: Request\(\) fails: ASSERT/,
    );
    expect(findings(await withDevice({ request: request(2) }))).toBe('verified');
  });

  test('race between two processes, unless the device is exclusive', async () => {
    const request = 'extension->Count = 1;';
    expect(findings(await withDevice({ request }, ['read', 'read']))).toBe(
      'data-race: Request() writes extension.Count while another Request() writes extension.Count',
    );
    expect(findings(await withDevice({ request, exclusive: true }, ['read', 'read']))).toBe(
      'verified',
    );
  });

  test('may not touch an IRP that they have completed, or overrun its buffer', async () => {
    const late = await withDevice({ request: 'Done(irp, 0); return irp->IoStatus.Status;' }, [
      'read',
    ]);
    expect(findings(late)).toMatch(/^use-after-free: Request\(\) reads irp@user#2.IoStatus.Status/);
    const long = await withDevice(
      {
        entry: 'device->Flags |= DO_BUFFERED_IO;',
        request: 'RtlZeroMemory(irp->AssociatedIrp.SystemBuffer, 5);',
      },
      ['read 4'],
    );
    expect(findings(long)).toMatch(/^out-of-bounds/);
  });

  test('may leave an IRP for a timer to complete', async () => {
    const pending = await withDevice(
      {
        globals: `static VOID Later(PKDPC dpc, PVOID context, PVOID a, PVOID b) {
        Done(InterlockedExchangePointer(&CONTAINING_RECORD(dpc, EXTENSION, Dpc)->Irp, NULL), 0);
      }`,
        entry:
          'KeInitializeTimer(&extension->Timer); KeInitializeDpc(&extension->Dpc, Later, NULL);',
        request: `IoMarkIrpPending(irp);
        extension->Irp = irp;
        KeSetTimer(&extension->Timer, RtlConvertLongToLargeInteger(-100), &extension->Dpc);
        return STATUS_PENDING;`,
      },
      ['read; read'],
    );
    const { verdict, unreached } = check(pending);
    expect([verdict, unreached]).toEqual(['verified', []]);
  });
});

test('a remove lock holds the unload until a work item is done with its memory', async () => {
  const unloading = (wait: string): Promise<Scenario> =>
    withDevice(
      {
        globals: `static LONG *Shared;
        static VOID Work(PVOID device, PVOID lock, PIO_WORKITEM item) { *Shared = 1; IoFreeWorkItem(item); IoReleaseRemoveLock(lock, NULL); }`,
        entry: `Shared = ExAllocatePool2(POOL_FLAG_PAGED, sizeof *Shared, 'tseT');
        IoInitializeRemoveLock(&extension->Lock, 0, 0, 0);
        IoAcquireRemoveLock(&extension->Lock, NULL);
        IoQueueWorkItemEx(IoAllocateWorkItem((PDEVICE_OBJECT)driver), Work, DelayedWorkQueue, &extension->Lock);`,
        unload: `IoAcquireRemoveLock(&extension->Lock, NULL); ${wait}(&extension->Lock, NULL); ExFreePoolWithTag(Shared, 'tseT');`,
      },
      [''],
    );
  expect(findings(await unloading('IoReleaseRemoveLockAndWait'))).toBe('verified');
  expect(findings(await unloading('IoReleaseRemoveLock'))).toMatch(
    /^use-after-free: Work\(\) writes Shared@paged/,
  );
});

test('a symbolic link must be deleted, under either of its names', async () => {
  const link = (call: string, name: string): string =>
    `UNICODE_STRING link = RTL_CONSTANT_STRING(L"\\\\${name}\\\\Test"); ${call};`;
  const entry = link('IoCreateSymbolicLink(&link, &name)', 'DosDevices');
  expect(findings(await withDevice({ entry }, ['']))).toBe(
    'leak: the symbolic link \\??\\test is never deleted',
  );
  expect(
    findings(await withDevice({ entry, unload: link('IoDeleteSymbolicLink(&link)', '??') }, [''])),
  ).toBe('verified');
});

test('the headers follow Microsoft C: a 32-bit long, and no comma before empty arguments', async () => {
  const driver = await plain(`
    #define LOG(format, ...) DbgPrint("log: " format, __VA_ARGS__)
    typedef struct { LONG Number; LIST_ENTRY Link; } ITEM;
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      static KSPIN_LOCK lock;
      LIST_ENTRY head;
      ITEM one = { 1 }, two = { 2 };
      LONG64 wide = MAXULONG;
      LOG("start");
      LOG("%d %I64x %wZ", (int)sizeof(long), InterlockedIncrement64(&wide), path);
      InitializeListHead(&head);
      ExInterlockedInsertTailList(&head, &one.Link, &lock);
      ExInterlockedInsertHeadList(&head, &two.Link, &lock);
      for (PLIST_ENTRY link; (link = ExInterlockedRemoveHeadList(&head, &lock)); )
        KdPrint(("%ld", CONTAINING_RECORD(link, ITEM, Link)->Number));
      return STATUS_SUCCESS;
    }`);
  expect(logOf(driver)).toEqual([
    'log: start',
    'log: 4 100000000 \\Registry\\Machine\\System\\CurrentControlSet\\Services\\driver',
    '2',
    '1',
  ]);
});

test('a driver with no DriverUnload stays, and keeps its memory and its thread', async () => {
  const driver = await plain(`
    static KEVENT Never;
    static VOID Sleeper(PVOID context) { KeWaitForSingleObject(&Never, Executive, KernelMode, FALSE, NULL); }
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      HANDLE thread;
      PVOID kept = ExAllocatePool(NonPagedPool, 8);
      KeInitializeEvent(&Never, NotificationEvent, FALSE);
      return PsCreateSystemThread(&thread, 0, NULL, NULL, NULL, Sleeper, NULL);
    }`);
  expect(findings(driver)).toBe('verified');
  expect(findings(driver, { failAlloc: true })).toBe('leak: kept is never freed');
});

test("PsTerminateSystemThread ends the life of the thread's own timer", async () => {
  const polling = (cancel: string): Promise<Scenario> =>
    plain(`static VOID Poll(PVOID context) {
      KTIMER timer;
      KeInitializeTimerEx(&timer, SynchronizationTimer);
      KeSetTimerEx(&timer, RtlConvertLongToLargeInteger(0), 500, NULL);
      KeWaitForSingleObject(&timer, Executive, KernelMode, FALSE, NULL);
      ${cancel};
      PsTerminateSystemThread(STATUS_SUCCESS);
    }
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      HANDLE thread;
      return PsCreateSystemThread(&thread, 0, NULL, NULL, NULL, Poll, NULL);
    }`);
  expect(findings(await polling('KeCancelTimer(&timer)'))).toBe('verified');
  expect(findings(await polling(''))).toMatch(/^active-object: Poll\(\) frees the timer timer@/);
});

test('a wait on more than three objects needs wait blocks', async () => {
  const waiting = (blocks: string): Promise<Scenario> =>
    plain(`NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      KEVENT events[4]; PVOID objects[4]; KWAIT_BLOCK blocks[4];
      for (int i = 0; i < 4; i++) KeInitializeEvent(objects[i] = &events[i], NotificationEvent, i == 3);
      ASSERT(KeWaitForMultipleObjects(4, objects, WaitAny, Executive, KernelMode, FALSE, NULL, ${blocks}) == STATUS_WAIT_3);
      return STATUS_SUCCESS;
    }`);
  expect(findings(await waiting('blocks'))).toBe('verified');
  expect(findings(await waiting('NULL'))).toMatch(/^api-misuse: .*MAXIMUM_WAIT_OBJECTS_EXCEEDED/);
});

test('what is not modelled is refused by name', async () => {
  await expect(
    withDevice({
      request:
        'IoSetCancelRoutine(irp, NULL); KeInitializeThreadedDpc(&extension->Dpc, NULL, NULL);',
    }),
  ).rejects.toThrow(/IoSetCancelRoutine[^]*KeInitializeThreadedDpc/);
  const forgetful = await withDevice({ entry: 'driver->DriverUnload = NULL;' }, ['']);
  expect(() => check(forgetful)).toThrow(/sets DriverUnload on only some .* is not modelled/);
});
