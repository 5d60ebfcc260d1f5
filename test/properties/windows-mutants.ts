import { windowsMachines } from 'bottomhalf/machines';
import { assign } from 'xstate';
import { procedure } from '../../src/engine/procedure.js';
import { pause } from '../../src/engine/steps.js';
import { ReadAcquire, WriteRelease } from '../../src/windows/interlocked/calls.js';
import { KeWaitForMultipleObjects, WaitAny } from '../../src/windows/wait/calls.js';
import { replacingCall, rewired, windowsDriver as driver, type Mutant } from './mutation.js';

type Kind = keyof typeof windowsMachines;

const providing = (kind: Kind, implementations: object) => ({
  [kind]: windowsMachines[kind].provide(implementations as never),
});
const guards = (kind: Kind, guards: object) => providing(kind, { guards });
const wiring = (kind: Kind, changes: Record<string, object>) => ({
  [kind]: rewired(windowsMachines[kind], changes),
});
const [always, never] = [() => true, () => false];
const openLock = wiring('spinlock', { locked: { LOCK: { actions: 'acquire' } } });

export const WINDOWS_MUTANTS: Record<string, Mutant> = {
  'W-IRQL-MASK': {
    flaw: 'an interrupt gets in at its own IRQL',
    driver: driver('IoConnectInterrupt interrupt0 { KeAcquireInterruptSpinLock interrupt0 }'),
    machines: guards('cpu', {
      unmasked: ({ context, event }) => event.irql >= (context.frames.at(-1)?.irql ?? 0),
    }),
  },
  'W-ISR-EXCL': {
    flaw: 'the interrupt lock can be taken twice',
    driver: driver('IoConnectInterrupt interrupt0 { KeSynchronizeExecution interrupt0 }'),
    machines: openLock,
  },
  'W-ISR-STOP': {
    flaw: 'disconnecting does not wait',
    driver: driver('IoConnectInterrupt interrupt0'),
    machines: guards('interrupt', { notInService: always }),
  },
  'W-DPC-ONCE': {
    flaw: 'inserting a queued DPC returns TRUE',
    driver: driver('KeRaiseIrql { KeInsertQueueDpc dpc0; KeInsertQueueDpc dpc0 }'),
    machines: wiring('dpc', { queued: { INSERT: { actions: 'yes' } } }),
  },
  'W-DPC-ARGS': {
    flaw: 'the last insert supplies the arguments',
    driver: driver('KeRaiseIrql { KeInsertQueueDpc dpc0; KeInsertQueueDpc_2 dpc0 }'),
    machines: wiring('dpc', { queued: { INSERT: { actions: ['keepArguments', 'no'] } } }),
  },
  'W-DPC-DEQUEUE': {
    flaw: 'a DPC stays marked as queued',
    driver: driver('KeInsertQueueDpc dpc0', { dpc0: 'KeInsertQueueDpc dpc0' }),
    machines: wiring('dpc', { queued: { DEQUEUE: { actions: 'tellCall' } } }),
  },
  'W-DPC-NOW': {
    flaw: 'lowering the IRQL runs no DPCs',
    driver: driver('KeInsertQueueDpc dpc0'),
    machines: guards('cpu', { dpcsRequested: never }),
  },
  'W-DPC-ORDER': {
    flaw: 'every DPC goes to the head',
    driver: driver('KeRaiseIrql { KeInsertQueueDpc dpc0; KeInsertQueueDpc dpc1 }'),
    machines: providing('cpu', {
      actions: {
        link: assign(({ context, event }) => ({
          queue: [{ dpc: event.dpc, flushers: [] }, ...context.queue],
          requested: true,
        })),
      },
    }),
  },
  'W-DPC-REMOVE': {
    flaw: 'a removed DPC stays in the queue',
    driver: driver('KeRaiseIrql { KeInsertQueueDpc dpc0; KeRemoveQueueDpc dpc0 }'),
    machines: wiring('dpc', { queued: { REMOVE: { actions: 'yes' } } }),
  },
  'W-DPC-FLUSH': {
    flaw: 'a flush skips a routine that is running',
    driver: driver('KeSetTimer timer0; KeFlushQueuedDpcs | KeInsertQueueDpc dpc0'),
    machines: guards('cpu', { isFlushed: ({ context }) => context.queue.length === 0 }),
  },
  'W-TMR-RET': {
    flaw: 'a periodic timer is not armed again',
    driver: driver('KeSetTimerEx timer0'),
    machines: guards('timer', { isPeriodic: never }),
  },
  'W-TMR-SET': {
    flaw: 'setting leaves the signal',
    driver: driver('KeSetTimer timer0; KeSetTimer timer0; KeReadStateTimer timer0'),
    machines: wiring('timer', { 'signal.signalled': { SET: 'signalled' } }),
  },
  'W-TMR-CANCEL': {
    flaw: 'a cancelled timer stays set',
    driver: driver('KeSetTimer timer0; KeCancelTimer timer0'),
    machines: wiring('timer', { 'arming.set': { CANCEL: { actions: 'yes' } } }),
  },
  'W-SIGNAL': {
    flaw: 'a synchronisation event stays signalled',
    driver: driver('KeSetEvent event1 | wait_for_event event1; poll_event event1'),
    machines: guards('event', { isSynchronization: never }),
  },
  'W-LOCK-EXCL': {
    flaw: 'a spin lock can be taken twice',
    driver: driver('KeAcquireSpinLock lock0 { readOnce variable0 } | KeAcquireSpinLock lock0'),
    machines: openLock,
  },
  'W-WAIT-MULTI': {
    flaw: 'WaitAll is content with one object',
    driver: driver('KeSetEvent event0; WaitAll event0 | KeSetEvent event1'),
    api: replacingCall(
      'KeWaitForMultipleObjects',
      procedure('wait', (_, objects: number[], _type: number, timeout: number) =>
        KeWaitForMultipleObjects(objects, WaitAny, timeout),
      ),
    ),
  },
  'W-MUTEX-REC': {
    flaw: 'an owner has to wait for its own mutex',
    driver: driver('acquire_mutex mutex0'),
    machines: wiring('mutex', { owned: { 'SIGNALLED?': { actions: 'no' } } }),
  },
  'W-ATOMIC': {
    flaw: 'InterlockedXor reads, and then writes',
    driver: driver('InterlockedXor long0 | InterlockedXor long0'),
    api: replacingCall(
      'InterlockedXor',
      procedure('xor', function* (_, target: number, bits: number) {
        const old = yield* ReadAcquire(target);
        yield* pause();
        yield* WriteRelease(target, old ^ bits);
        return old;
      }),
    ),
  },
  'W-WORK-CTX': {
    flaw: 'a queueing is lost',
    driver: driver('IoQueueWorkItem work0'),
    machines: wiring('work_item', { notQueued: { QUEUE: { actions: 'no' } } }),
  },
  'W-WORK-REF': {
    flaw: 'a device is freed in spite of its references',
    driver: driver('IoQueueWorkItem work0; IoDeleteDevice'),
    machines: guards('device', { unreferenced: always }),
  },
  'W-THR-JOIN': {
    flaw: 'a thread object is signalled from the start',
    driver: driver('PsCreateSystemThread thread0'),
    machines: wiring('system_thread', {
      running: { 'SIGNALLED?': { actions: 'yes' }, SATISFY: 'running' },
    }),
  },
};
