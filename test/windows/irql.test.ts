import { check, windows, type Call, type WindowsApi } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { findings } from './support.js';

const [PASSIVE, APC, DISPATCH, DIRQL] = [0, 1, 2, 5];
const LEVELS = [PASSIVE, APC, DISPATCH, DIRQL];

/** Declares what a call needs, and gives the call. */
type Subject = (k: WindowsApi) => () => Call<unknown>;

const on =
  <T>(declare: (k: WindowsApi) => T, call: (k: WindowsApi, object: T) => Call<unknown>): Subject =>
  (k) => {
    const object = declare(k);
    return () => call(k, object);
  };

const none = (): null => null;
const timer = (k: WindowsApi) => k.timer('timer');
const event = (k: WindowsApi) => k.event('event', { signalled: true });
const dpc = (k: WindowsApi) => k.dpc('dpc', function* () {});
const block = (k: WindowsApi) => k.type('block', {});
const device = (k: WindowsApi) => k.device('device');

/** The highest IRQL that is allowed, and the kind of violation at the next one up. */
const RULES: [name: string, highest: number, kind: string | null, Subject][] = [
  ['KeInsertQueueDpc', DIRQL, null, on(dpc, (k, it) => k.KeInsertQueueDpc(it))],
  ['KeRemoveQueueDpc', DIRQL, null, on(dpc, (k, it) => k.KeRemoveQueueDpc(it))],
  ['KeFlushQueuedDpcs', PASSIVE, 'api-misuse', on(none, (k) => k.KeFlushQueuedDpcs())],
  ['KeInitializeTimer', DISPATCH, 'api-misuse', on(timer, (k, it) => k.KeInitializeTimer(it))],
  ['KeSetTimer', DISPATCH, 'api-misuse', on(timer, (k, it) => k.KeSetTimer(it, -1))],
  ['KeCancelTimer', DISPATCH, 'api-misuse', on(timer, (k, it) => k.KeCancelTimer(it))],
  ['KeReadStateTimer', DISPATCH, 'api-misuse', on(timer, (k, it) => k.KeReadStateTimer(it))],
  ['KeSetEvent', DISPATCH, 'api-misuse', on(event, (k, it) => k.KeSetEvent(it))],
  ['KeClearEvent', DISPATCH, 'api-misuse', on(event, (k, it) => k.KeClearEvent(it))],
  [
    'KeReleaseSemaphore',
    DISPATCH,
    'api-misuse',
    on(
      (k) => k.semaphore('it', 0),
      (k, it) => k.KeReleaseSemaphore(it),
    ),
  ],
  ['a poll', DISPATCH, 'sleep-in-atomic', on(event, (k, it) => k.KeWaitForSingleObject(it, 0))],
  [
    'a wait that would not block',
    APC,
    'sleep-in-atomic',
    on(event, (k, it) => k.KeWaitForSingleObject(it)),
  ],
  [
    'a wait with a timeout',
    APC,
    'sleep-in-atomic',
    on(event, (k, it) => k.KeWaitForMultipleObjects([it], k.WaitAny, -1)),
  ],
  ['KeDelayExecutionThread', APC, 'sleep-in-atomic', on(none, (k) => k.KeDelayExecutionThread(-1))],
  ['PAGED_CODE', APC, 'sleep-in-atomic', on(none, (k) => k.PAGED_CODE())],
  [
    'paged pool',
    APC,
    'sleep-in-atomic',
    on(block, (k, it) => k.ExAllocatePoolWithTag(k.PagedPool, it)),
  ],
  [
    'non-paged pool',
    DISPATCH,
    'api-misuse',
    on(block, (k, it) => k.ExAllocatePoolWithTag(k.NonPagedPool, it)),
  ],
  [
    'ExFreePool',
    DISPATCH,
    'api-misuse',
    on(
      (k) => k.heap('it', {}),
      (k, it) => k.ExFreePool(it),
    ),
  ],
  ['IoAllocateWorkItem', DISPATCH, 'api-misuse', on(device, (k, it) => k.IoAllocateWorkItem(it))],
  [
    'ExQueueWorkItem',
    DISPATCH,
    'api-misuse',
    on(
      (k) => k.exWorkItem('it', function* () {}),
      (k, it) => k.ExQueueWorkItem(it),
    ),
  ],
  ['IoDeleteDevice', APC, 'api-misuse', on(device, (k, it) => k.IoDeleteDevice(it))],
  [
    'IoConnectInterrupt',
    PASSIVE,
    'api-misuse',
    on(
      (k) => k.interrupt('it', function* () {}),
      (k, it) => k.IoConnectInterrupt(it),
    ),
  ],
  [
    'PsCreateSystemThread',
    PASSIVE,
    'api-misuse',
    on(
      (k) => k.thread('it', function* () {}),
      (k, it) => k.PsCreateSystemThread(it),
    ),
  ],
  [
    'KeAcquireSpinLock',
    DISPATCH,
    'api-misuse',
    on(
      (k) => k.spinLock('it'),
      function* (k, it) {
        yield* k.KeReleaseSpinLock(it, yield* k.KeAcquireSpinLock(it));
      },
    ),
  ],
  [
    'ExAcquireFastMutex',
    APC,
    'sleep-in-atomic',
    on(
      (k) => k.fastMutex('it'),
      function* (k, it) {
        yield* k.ExAcquireFastMutex(it);
        yield* k.ExReleaseFastMutex(it);
      },
    ),
  ],
];

test.each(RULES)('%s is allowed up to IRQL %d', (_, highest, kind, subject) => {
  const levels = LEVELS.slice(LEVELS.indexOf(highest)).slice(0, 2);
  const scenario = windows.scenario('rule', (k) => {
    const call = subject(k);
    k.task('main', function* () {
      yield* k.KeRaiseIrql(yield* k.choose(levels));
      yield* call();
      yield* k.DbgPrint('%d', yield* k.KeGetCurrentIrql());
      yield* k.KeLowerIrql(PASSIVE);
    });
  });
  const { outcomes, violations } = check(scenario, {
    cpus: 1,
    all: true,
    outcomes: true,
    allow: ['leak'],
  });
  expect(outcomes).toEqual([[`${highest}`]]);
  expect(violations.map((violation) => violation.kind)).toEqual(kind ? [kind] : []);
});

describe('the IRQL', () => {
  const inTask = (subject: Subject): string =>
    findings(
      (k) => {
        const call = subject(k);
        k.task('main', function* () {
          yield* call();
        });
      },
      { cpus: 1 },
    );

  test.each<[string, RegExp, Subject]>([
    [
      'is not lowered upwards',
      /from PASSIVE_LEVEL to DISPATCH_LEVEL .*0x31/,
      on(none, (k) => k.KeLowerIrql(DISPATCH)),
    ],
    [
      'is not raised downwards',
      /from DIRQL 5 to APC_LEVEL .*0x30/,
      on(none, function* (k) {
        yield* k.KeRaiseIrql(DIRQL);
        yield* k.KeRaiseIrql(APC);
      }),
    ],
    [
      'stays at DISPATCH_LEVEL in a DPC',
      /dpc\(\) lowers .*below where it was called/,
      on(
        (k) =>
          k.dpc('dpc', function* () {
            yield* k.KeLowerIrql(PASSIVE);
          }),
        (k, it) => k.KeInsertQueueDpc(it),
      ),
    ],
    [
      'is restored by a DPC',
      /dpc\(\) returns at DIRQL 5, not DISPATCH_LEVEL/,
      on(
        (k) =>
          k.dpc('dpc', function* () {
            yield* k.KeRaiseIrql(DIRQL);
          }),
        (k, it) => k.KeInsertQueueDpc(it),
      ),
    ],
    [
      'is restored by a work item',
      /work\(\) returns at APC_LEVEL.*0xE1/,
      on(
        (k) =>
          k.exWorkItem('work', function* () {
            yield* k.KeRaiseIrql(APC);
          }),
        (k, it) => k.ExQueueWorkItem(it),
      ),
    ],
    [
      'is raised for the DpcLevel form of a lock',
      /below DISPATCH_LEVEL .*0x40/,
      on(
        (k) => k.spinLock('lock'),
        (k, it) => k.KeAcquireSpinLockAtDpcLevel(it),
      ),
    ],
    [
      'is not lowered by the DpcLevel form of a lock',
      /main\(\) returns at DISPATCH_LEVEL/,
      on(
        (k) => k.spinLock('lock'),
        function* (k, it) {
          yield* k.KeAcquireSpinLock(it);
          yield* k.KeReleaseSpinLockFromDpcLevel(it);
        },
      ),
    ],
  ])('%s', (_, expected, subject) => {
    expect(inTask(subject)).toMatch(new RegExp(`^api-misuse: .*${expected.source}`));
  });
});

describe('pool', () => {
  const used = (
    pool: 'PagedPool' | 'NonPagedPool',
    use: 'touch' | 'timer' | 'wrong tag' | 'free',
  ): string =>
    findings(
      (k) => {
        const type = k.type('block', { field: 0 });
        const inner = k.timer('timer', { in: type });
        k.task('main', function* () {
          const made = (yield* k.ExAllocatePoolWithTag(k[pool], type, 1))!;
          if (use === 'timer') yield* k.KeInitializeTimer(inner.of(made));
          if (use === 'free') yield* k.ExFreePool(made);
          const irql = yield* k.KeRaiseIrql(DISPATCH);
          if (use === 'touch') yield* made.read('field');
          yield* k.KeLowerIrql(irql);
          yield* k.ExFreePoolWithTag(made, use === 'wrong tag' ? 2 : 1);
        });
      },
      { cpus: 1 },
    );

  test('that is paged may not be touched at DISPATCH_LEVEL, or hold a kernel object', () => {
    expect(used('PagedPool', 'touch')).toMatch(
      /^sleep-in-atomic: main\(\) touches block@paged .*0xD1/,
    );
    expect(used('PagedPool', 'timer')).toMatch(/^api-misuse: .*must be resident/);
    expect([used('NonPagedPool', 'touch'), used('NonPagedPool', 'timer')]).toEqual([
      'verified',
      'verified',
    ]);
  });

  test('is freed once, with its own tag', () => {
    expect(used('PagedPool', 'free')).toMatch(/^double-free/);
    expect(used('NonPagedPool', 'wrong tag')).toMatch(/^api-misuse: .*wrong tag/);
  });
});
