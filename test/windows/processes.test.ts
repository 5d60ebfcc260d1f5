import { describe, expect, test } from 'vitest';
import { checked, verdictOn, type Parts, type Probe } from './drivers.js';

const THOROUGH = { options: { thorough: true, failAlloc: false } };
const CODE = 'stack->Parameters.DeviceIoControl.IoControlCode';
const PEND = 'IoMarkIrpPending(irp); KeInsertQueueDpc(&Dpc, irp, NULL); return STATUS_PENDING;';
const control = (method: string): string[] => [`ioctl CTL_CODE(34, 1, METHOD_${method}, 0) 7`];

async function probe(_: string, driver: Parts, expected: RegExp): Promise<void> {
  expect(await verdictOn(driver)).toMatch(expected);
}

describe('the default world', () => {
  test.each<Probe>([
    ['has two calls at once', { globals: 'int Count;', on: { READ: 'Count = 1;' } }, /^data-race/],
    [
      'has no more than two',
      { globals: 'LONG Count;', on: { READ: 'ASSERT(InterlockedIncrement(&Count) <= 2);' } },
      /^verified/,
    ],
    [
      'has a second open',
      {
        globals: 'LONG Opens;',
        on: {
          CREATE: 'ASSERT(InterlockedIncrement(&Opens) == 1);',
          CLOSE: 'InterlockedDecrement(&Opens);',
        },
      },
      /^assertion/,
    ],
    [
      "has one process's close between another's two calls",
      {
        globals: 'LONG Set;',
        on: {
          READ: 'if (stack->FileObject->FsContext) ASSERT(ReadAcquire(&Set)); else { stack->FileObject->FsContext = &Set; WriteRelease(&Set, 1); }',
          CLOSE: 'WriteRelease(&Set, 0);',
        },
      },
      /^assertion/,
    ],
    [
      'gives each process an id',
      {
        globals: 'PVOID First;',
        on: {
          CREATE:
            'HANDLE id = PsGetCurrentProcessId(); ASSERT(id != (HANDLE)4 && InterlockedExchangePointer(&First, id) != id);',
        },
      },
      /^verified/,
    ],
    [
      'cleans up while a request is pending',
      {
        on: {
          READ: 'stack->FileObject->FsContext = irp; IoMarkIrpPending(irp); return STATUS_PENDING;',
          CLEANUP: 'ASSERT(!stack->FileObject->FsContext);',
        },
      },
      /^assertion/,
    ],
    [
      'cannot close while one is',
      {
        on: {
          READ: 'IoMarkIrpPending(irp); return STATUS_PENDING;',
          CLOSE: 'ASSERT(!stack->FileObject->FsContext);',
        },
      },
      /^deadlock/,
    ],
    [
      'writes as much as a routine asks for',
      { on: { WRITE: 'ASSERT(stack->Parameters.Write.Length < 40);' } },
      /^assertion/,
    ],
    ['flushes', { on: { FLUSH_BUFFERS: 'ASSERT(FALSE);' } }, /^assertion/],
    [
      'sends internal controls',
      {
        on: {
          INTERNAL_DEVICE_CONTROL: `ASSERT(${CODE} != 9 || irp->RequestorMode != KernelMode);`,
        },
      },
      /^assertion/,
    ],
  ])('%s', probe);
});

describe('--thorough', () => {
  test.each<[string, Parts, RegExp, RegExp]>([
    [
      'shares an open file',
      { on: { READ: 'stack->FileObject->FsContext = irp;' } },
      /two threads on one open file/,
      /^data-race/,
    ],
    [
      'sends empty buffers',
      { on: { READ: '*(char *)irp->AssociatedIrp.SystemBuffer = 0;' } },
      /empty buffers/,
      /^null-dereference/,
    ],
    [
      'sends the values that a control tests for',
      {
        on: {
          DEVICE_CONTROL: 'ULONG *in = irp->AssociatedIrp.SystemBuffer; ASSERT(!in || *in != 77);',
        },
      },
      /other values/,
      /^assertion/,
    ],
    [
      'writes those that a write tests for',
      { on: { WRITE: "char *in = irp->AssociatedIrp.SystemBuffer; ASSERT(!in || *in != 'q');" } },
      /other values/,
      /^assertion/,
    ],
  ])('%s, which the default says it does not', async (_, driver, what, expected) => {
    const { verdict, notTried } = await checked(driver);
    expect(verdict).toBe('verified');
    expect(notTried).toContainEqual({ what: expect.stringMatching(what), option: '--thorough' });
    expect(await verdictOn({ ...driver, ...THOROUGH })).toMatch(expected);
  });
});

describe('a buffer', () => {
  const SYSTEM = '*(char *)irp->AssociatedIrp.SystemBuffer';
  const MAPPED = '*(char *)MmGetSystemAddressForMdlSafe(irp->MdlAddress, NormalPagePriority)';
  const USER = '*(char *)irp->UserBuffer';
  const user = ['read 4'];

  test.each<Probe>([
    [
      'is not copied without DO_BUFFERED_IO',
      { on: { READ: `${SYSTEM} = 0;` }, flags: '0', user },
      /^null-dereference/,
    ],
    [
      'has no MDL without DO_DIRECT_IO',
      { on: { READ: `${MAPPED} = 0;` }, user },
      /^null-dereference/,
    ],
    [
      'is mapped for a DPC with it',
      { on: { READ: PEND }, dpc: `${MAPPED} = 0; Done(irp);`, flags: 'DO_DIRECT_IO', user },
      /^verified/,
    ],
    [
      'may fail to be mapped',
      { on: { READ: `${MAPPED} = 0;` }, flags: 'DO_DIRECT_IO', user, options: { failAlloc: true } },
      /^null-dereference/,
    ],
    [
      'goes with its IRP',
      {
        on: { READ: 'char *to = irp->AssociatedIrp.SystemBuffer; Done(irp); *to = 0; return 0;' },
        user,
      },
      /^use-after-free: .*buffer@user/,
    ],
    [
      'takes no more than its length',
      { on: { READ: 'irp->IoStatus.Information = 5;' }, user },
      /^out-of-bounds: .*Information of 5, for a buffer of 4/,
    ],
    [
      'comes twice for a direct control',
      {
        on: { DEVICE_CONTROL: `${MAPPED} = 0; ASSERT(${SYSTEM} == 7);` },
        user: control('OUT_DIRECT'),
      },
      /^verified/,
    ],
    [
      'is not copied for METHOD_NEITHER',
      { on: { DEVICE_CONTROL: `${SYSTEM} = 0;` }, user: control('NEITHER') },
      /^null-dereference/,
    ],
    [
      "is the process's own there",
      {
        on: {
          DEVICE_CONTROL: `__try { ProbeForWrite(irp->UserBuffer, 1, 1); ${USER} = 0; } __except (EXCEPTION_EXECUTE_HANDLER) { ASSERT(FALSE); }`,
        },
        user: control('NEITHER'),
      },
      /^verified/,
    ],
    [
      'of a process, under a spin lock',
      {
        on: {
          READ: `KeAcquireSpinLock(&Lock, &Irql); ${USER} = 0; KeReleaseSpinLock(&Lock, Irql);`,
        },
        user,
      },
      /^sleep-in-atomic: .*user buffer@user/,
    ],
    [
      'of a process, in a work item',
      {
        on: {
          READ: 'IoMarkIrpPending(irp); IoQueueWorkItem(Item = IoAllocateWorkItem(device), Work, 1, irp); return STATUS_PENDING;',
        },
        work: `PIRP irp = context; ${USER} = 0; Done(irp);`,
        user,
      },
      /outside the process/,
    ],
  ])('%s', probe);
});
