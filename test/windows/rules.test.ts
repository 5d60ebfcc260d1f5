/** Each row is a sentence of Microsoft's documentation, and the name that it gives the mistake. */
import { describe, expect, test } from 'vitest';
import { checked, verdictOn, type Probe } from './drivers.js';

const probes = (title: string, rows: Probe[]): void =>
  void describe(title, () => {
    test.each(rows)('%s', async (_, driver, expected) => {
      expect(await verdictOn(driver)).toMatch(expected);
    });
  });

const raised = (code: string, to = 'DISPATCH_LEVEL'): string =>
  `KeRaiseIrql(${to}, &Irql); ${code}; KeLowerIrql(Irql);`;
const EVENT = { globals: 'KEVENT Event; LARGE_INTEGER Soon = { -1, -1 }, Now;' };
const NEW_EVENT = 'KeInitializeEvent(&Event, NotificationEvent, FALSE);';
const MUTEX = {
  globals: 'KMUTEX Mutex; LARGE_INTEGER Now;',
  entry: 'KeInitializeMutex(&Mutex, 0);',
};
const [TAKE, POLL, GIVE] = [
  'WAIT(&Mutex, KernelMode, NULL);',
  'WAIT(&Mutex, KernelMode, &Now);',
  'KeReleaseMutex(&Mutex, FALSE);',
];

probes('a wait', [
  [
    'in a DPC',
    { ...EVENT, entry: NEW_EVENT, dpc: 'WAIT(&Event, KernelMode, NULL);' },
    /^sleep-in-atomic: .*0xB8/,
  ],
  [
    'in a raised thread',
    { ...EVENT, entry: NEW_EVENT + raised('WAIT(&Event, KernelMode, NULL)') },
    /0xC4\/0x121\)$/,
  ],
  [
    'there, with a timeout',
    { ...EVENT, entry: NEW_EVENT + raised('WAIT(&Event, KernelMode, &Soon)') },
    /0xC4\/0x122\)$/,
  ],
  [
    'above DISPATCH_LEVEL',
    { ...EVENT, entry: NEW_EVENT + raised('WAIT(&Event, KernelMode, &Now)', '5') },
    /0xC4\/0x120\)$/,
  ],
  [
    'that is a delay',
    { ...EVENT, entry: raised('KeDelayExecutionThread(KernelMode, FALSE, &Soon)') },
    /IrqlKeApcLte1\)$/,
  ],
  [
    'in UserMode on a static event',
    { ...EVENT, entry: `${NEW_EVENT} WAIT(&Event, UserMode, &Soon);` },
    /^verified/,
  ],
  [
    'in UserMode on a mutex',
    { ...MUTEX, unload: `WAIT(&Mutex, UserMode, NULL); ${GIVE}` },
    /in UserMode on the mutex/,
  ],
  [
    'with paged wait blocks',
    {
      ...EVENT,
      entry: `${NEW_EVENT} PVOID all[] = { &Event }; KeWaitForMultipleObjects(1, all, WaitAny, Executive, KernelMode, FALSE, &Now, ExAllocatePool(PagedPool, 48));`,
    },
    /must be resident/,
  ],
  [
    'in UserMode, which an APC ends',
    {
      ...EVENT,
      entry: NEW_EVENT,
      on: { READ: 'ASSERT(WAIT(&Event, UserMode, &Soon) == STATUS_TIMEOUT);' },
      user: ['read'],
      options: { signals: true },
    },
    /^assertion/,
  ],
]);

probes('a mutex', [
  [
    'kept by a work item',
    { ...MUTEX, work: TAKE },
    /Work\(\) returns while it owns the mutex Mutex .*0x39 SYSTEM_EXIT_OWNED_MUTEX/,
  ],
  ['kept by a DPC', { ...MUTEX, dpc: POLL }, /0xC7/],
  [
    'kept from one request to the next',
    { ...MUTEX, on: { CREATE: TAKE, CLOSE: GIVE } },
    /0x1 APC_INDEX_MISMATCH/,
  ],
  ['polled and released in a DPC', { ...MUTEX, dpc: POLL + GIVE }, /^verified/],
  [
    'taken at DISPATCH_LEVEL and released below',
    { ...MUTEX, unload: raised(POLL) + GIVE },
    /took it at DISPATCH_LEVEL/,
  ],
  [
    'that is fast, released out of order',
    {
      globals: 'FAST_MUTEX A, B;',
      entry:
        'ExInitializeFastMutex(&A); ExInitializeFastMutex(&B); ExAcquireFastMutex(&A); ExAcquireFastMutex(&B); ExReleaseFastMutex(&A); ExReleaseFastMutex(&B);',
    },
    /at PASSIVE_LEVEL, below APC_LEVEL .*0x34/,
  ],
]);

const SEMAPHORE = { globals: 'KSEMAPHORE Count;' };

probes('a semaphore', [
  [
    'initialised in a DPC',
    { ...SEMAPHORE, dpc: 'KeInitializeSemaphore(&Count, 0, 1);' },
    /above PASSIVE_LEVEL/,
  ],
  [
    'with its count and limit swapped',
    { ...SEMAPHORE, entry: 'KeInitializeSemaphore(&Count, 8, 0);' },
    /the count 8 and the limit 0/,
  ],
  [
    'with its boost and adjustment swapped',
    {
      ...SEMAPHORE,
      entry: 'KeInitializeSemaphore(&Count, 0, 8); KeReleaseSemaphore(&Count, 1, 0, FALSE);',
    },
    /by 0/,
  ],
]);

const QUEUED = 'KLOCK_QUEUE_HANDLE handle; KeAcquireInStackQueuedSpinLock(&Lock, &handle);';
const PLAIN = 'KeAcquireSpinLock(&Lock, &Irql); KeReleaseSpinLock(&Lock, Irql);';

probes('a spin lock', [
  [
    'kept by a DPC',
    { dpc: 'KeAcquireSpinLockAtDpcLevel(&Lock);' },
    /Deferred\(\) returns with the spin lock Lock held/,
  ],
  [
    'held below DISPATCH_LEVEL',
    { entry: 'KeAcquireSpinLock(&Lock, &Irql); KeLowerIrql(Irql);' },
    /lowers the IRQL to PASSIVE_LEVEL with the spin lock Lock held/,
  ],
  [
    'queued, and released as a plain one',
    { entry: `${QUEUED} KeReleaseSpinLock(&Lock, handle.OldIrql);` },
    /both as a queued and as a plain/,
  ],
  [
    'initialised again for the other use',
    {
      entry: `${PLAIN} KeInitializeSpinLock(&Lock); ${QUEUED} KeReleaseInStackQueuedSpinLock(&handle);`,
    },
    /^verified/,
  ],
  [
    'taken by pageable code',
    {
      globals: `void Paged(void);\n#ifdef ALLOC_PRAGMA\n#pragma alloc_text(PAGE, Paged)\n#endif\nvoid Paged(void) { ${PLAIN} }`,
      entry: 'Paged();',
    },
    /^sleep-in-atomic: .*pageable code of Paged/,
  ],
]);

const REMOVE = {
  globals: 'IO_REMOVE_LOCK Remove;',
  entry: 'IoInitializeRemoveLock(&Remove, 0, 0, 0);',
};

probes('a remove lock', [
  [
    'released but not acquired',
    { ...REMOVE, unload: 'IoReleaseRemoveLock(&Remove, NULL);' },
    /has not acquired/,
  ],
  [
    'never initialised',
    { ...REMOVE, entry: 'IoAcquireRemoveLock(&Remove, NULL);' },
    /before it is initialised/,
  ],
  [
    'initialised after its removal',
    {
      ...REMOVE,
      unload: `IoAcquireRemoveLock(&Remove, NULL); IoReleaseRemoveLockAndWait(&Remove, NULL); ${REMOVE.entry}`,
    },
    /0xC4\/0xD7/,
  ],
]);

const THREAD =
  'HANDLE Handle; PVOID Thread; OBJECT_ATTRIBUTES Kernel = { OBJ_KERNEL_HANDLE }; VOID Body(PVOID context) {}';
const started = (attributes: string): string =>
  `PsCreateSystemThread(&Handle, 0, ${attributes}, NULL, NULL, Body, NULL);`;
const REFERENCE = 'ObReferenceObjectByHandle(Handle, 0, *PsThreadType, KernelMode, &Thread, NULL);';
const JOIN = 'ZwWaitForSingleObject(Handle, FALSE, NULL); ZwClose(Handle);';

probes('a thread', [
  [
    'with a kernel handle from a dispatch routine',
    {
      globals: THREAD,
      on: { READ: started('&Kernel') },
      unload: `if (Handle) { ${JOIN} }`,
      user: ['read'],
    },
    /^verified/,
  ],
  [
    "with a process's handle, in that process",
    { globals: THREAD, on: { READ: started('NULL') + JOIN }, user: ['read'] },
    /^verified/,
  ],
  [
    'with one that is trusted',
    { globals: THREAD, on: { READ: started('NULL') + REFERENCE }, user: ['read'] },
    /0xC4\/0xF6/,
  ],
  [
    'with a closed handle',
    { globals: THREAD, entry: started('NULL') + JOIN + REFERENCE },
    /which is closed .*0xC4\/0x3C/,
  ],
  [
    'given a priority by its handle',
    { globals: THREAD, entry: `${started('NULL')} KeSetPriorityThread(Handle, 16);` },
    /as if it were the thread object/,
  ],
  [
    'given a priority in a DPC',
    { dpc: 'KeSetPriorityThread(KeGetCurrentThread(), 16);' },
    /above PASSIVE_LEVEL/,
  ],
]);

const OWN_ITEM =
  'PIO_WORKITEM own = ExAllocatePool(NonPagedPool, IoSizeofWorkItem()); IoInitializeWorkItem(driver, own);';

probes('a work item', [
  [
    'uninitialised and freed',
    { entry: `${OWN_ITEM} IoUninitializeWorkItem(own); ExFreePool(own);` },
    /^verified/,
  ],
  [
    'given to IoFreeWorkItem instead',
    { entry: `${OWN_ITEM} IoFreeWorkItem(own);` },
    /without IoUninitializeWorkItem/,
  ],
  [
    'of the driver object',
    { entry: `${OWN_ITEM} IoQueueWorkItem(own, Work, DelayedWorkQueue, NULL);` },
    /only IoQueueWorkItemEx/,
  ],
  ['in paged pool', { entry: OWN_ITEM.replace('NonPaged', 'Paged') }, /0xC4\/0x131/],
]);

const LINK = { globals: 'UNICODE_STRING Link = RTL_CONSTANT_STRING(L"\\\\??\\\\Test");' };
const NEW_DEVICE = 'IoCreateDevice(driver, 0, &Name, 0, 0, FALSE, &Device)';

probes('a name', [
  [
    'of two devices',
    {
      entry: `${NEW_DEVICE}; ASSERT(${NEW_DEVICE} == STATUS_OBJECT_NAME_COLLISION); IoDeleteDevice(Device); ASSERT(${NEW_DEVICE} == 0);`,
    },
    /^verified/,
  ],
  [
    'of two links',
    {
      ...LINK,
      entry: 'IoCreateSymbolicLink(&Link, &Name); ASSERT(IoCreateSymbolicLink(&Link, &Name) < 0);',
      unload:
        'IoDeleteSymbolicLink(&Link); ASSERT(IoDeleteSymbolicLink(&Link) == STATUS_OBJECT_NAME_NOT_FOUND);',
    },
    /^verified/,
  ],
  [
    'of a link that cannot be made',
    {
      ...LINK,
      entry: 'ASSERT(IoCreateSymbolicLink(&Link, &Name) == 0);',
      unload: 'IoDeleteSymbolicLink(&Link);',
      options: { failAlloc: true },
    },
    /^assertion/,
  ],
  [
    'of a link made at APC_LEVEL',
    { ...LINK, entry: raised('IoCreateSymbolicLink(&Link, &Name)', 'APC_LEVEL') },
    /IrqlIoPassive4/,
  ],
  [
    'that was never filled in',
    { entry: 'UNICODE_STRING blank; IoCreateDevice(driver, 0, &blank, 0, 0, FALSE, &Device);' },
    /^out-of-bounds/,
  ],
  [
    'of the registry key, kept',
    { globals: 'UNICODE_STRING Kept;', entry: 'Kept = *path;', unload: 'DbgPrint("%wZ", &Kept);' },
    /^use-after-free: Unload\(\) reads RegistryPathText/,
  ],
]);

probes('a helper', [
  [
    'that prints Unicode in a DPC',
    { dpc: 'KdPrint(("%wZ", &Name));' },
    /prints a Unicode string at DISPATCH_LEVEL/,
  ],
  ['that prints other things there', { dpc: 'DbgPrint("100%%S %ld %s", 1, "");' }, /^verified/],
  ['that asks for the processors there', { dpc: 'KeQueryActiveProcessors();' }, /above APC_LEVEL/],
  ['that counts them there', { dpc: 'KeQueryActiveProcessorCount(NULL);' }, /^verified/],
  [
    'that requests a DPC outside an ISR',
    {
      on: {},
      entry:
        'IoInitializeDpcRequest(Device, (PIO_DPC_ROUTINE)Deferred); IoRequestDpc(Device, NULL, NULL);',
    },
    /below DIRQL/,
  ],
  [
    'that draws from a freed seed',
    {
      entry: 'ULONG *seed = ExAllocatePool(NonPagedPool, 4); ExFreePool(seed); RtlRandomEx(seed);',
    },
    /^use-after-free/,
  ],
  ['that allocates with no tag', { entry: 'ExAllocatePool2(POOL_FLAG_PAGED, 4, 0);' }, /the tag 0/],
  [
    'that leaves pool uninitialised',
    {
      entry:
        "ASSERT(!*(char *)ExAllocatePool2(POOL_FLAG_PAGED | POOL_FLAG_UNINITIALIZED, 4, 'tseT'));",
    },
    /^assertion/,
  ],
]);

test('conditionals take the branch that the WDK would', async () => {
  const globals = `
    #if NTDDI_VERSION < NTDDI_WIN10_RS5 || NTDDI_WIN10 <= NTDDI_WINBLUE || _WIN32_WINNT != _WIN32_WINNT_WIN10
    #error version
    #elif _MSC_VER < 1920 || _M_X64 != 100 || !defined(_WDMDDK_) || defined(__GNUC__) || defined(_M_IX86)
    #error compiler
    #endif`;
  const { verdict, assumptions } = await checked({ globals });
  expect([verdict, assumptions.join()]).toEqual([
    'verified',
    expect.not.stringMatching(/not defined/),
  ]);
});

test('a DriverEntry that always fails proves nothing, unless a routine ran first', async () => {
  const entry = 'return STATUS_NOT_SUPPORTED;';
  expect(await checked({ entry })).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(/DriverEntry always fails/),
  });
  expect(await verdictOn({ dpc: ';', entry: `KeInsertQueueDpc(&Dpc, NULL, NULL); ${entry}` })).toBe(
    'verified',
  );
});
