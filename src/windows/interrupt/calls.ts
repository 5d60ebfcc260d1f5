/** Interrupt objects, their ISRs, and code that is synchronised with them. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Connection, interruptMachine } from '../../../machines/windows/interrupt.js';
import {
  DISPATCH_LEVEL,
  HIGH_LEVEL,
  irqlName,
  PASSIVE_LEVEL,
} from '../../../machines/windows/irql.js';
import type { Address, Layout } from '../../engine/address-space.js';
import { allocateAs, allocationFails, objectAt, release } from '../../engine/allocation.js';
import { cpusOf } from '../../engine/dedicated.js';
import { InputError } from '../../engine/errors.js';
import { store } from '../../engine/memory.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, nameOf, pace, pause, sender, spawn, spend, unwrapped } from '../../engine/steps.js';
import { range, type Integer } from '../../engine/values.js';
import { create, kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import type { Taking } from '../driver/calls.js';
import { bringOnline, cpuId, knownCpu, toCpu, trap } from '../irql/placement.js';
import { runChecked } from '../irql/routines.js';
import { checkIrql, ruledCall } from '../irql/rules.js';
import { onSpinLock, raiseAndLock, unlockAndLower } from '../spinlock/calls.js';
import { STATUS_INSUFFICIENT_RESOURCES, STATUS_INVALID_PARAMETER } from '../status.js';

export type Interrupt = KernelObject<'interrupt'>;

const toInterrupt = sender<typeof interruptMachine>();

const POINTER_SIZE = 8;

/** The block holds only the object's own spin lock. */
export const interruptLayout = (routine: string): Layout => ({
  name: `interrupt(${routine})`,
  storage: 'kernel',
});

const deliver = procedure('interrupt', function* (k, object: string) {
  const { id: thread, cpu } = k.self;
  const { routine, context, lock, irql, synchronizeIrql } = yield* toInterrupt<Connection>(object, {
    type: 'DELIVER',
    thread,
  });
  yield* toCpu(cpuId(cpu!), { type: 'INTERRUPT', thread, irql, synchronizeIrql });
  yield* spend('interrupts', nameOf(object));
  yield* pace({ at: 0, optional: true });
  yield* pause('soft');
  yield* onSpinLock('LOCK', lock);
  yield* runChecked(routine, [k.space.addressOf(object), context], {
    kind: 'ISR',
    object,
    cpu: cpu!,
  });
  yield* onSpinLock('UNLOCK', lock);
  yield* toInterrupt(object, { type: 'SERVICED', thread });
  yield* pause('soft');
  yield* toCpu(cpuId(cpu!), { type: 'DISMISS' });
});

function connect({ setup }: Interrupt, context?: unknown): Call<Interrupt | null> {
  const { handler, lock, irql, synchronizeIrql, mask } = setup;
  return create(IoConnectInterrupt, handler, context, lock ?? 0, irql, synchronizeIrql, mask, 0);
}

// The steps give the object or an error status. Unless `out` is 0, the object is stored there first.
/** From now until `IoDisconnectInterrupt`, the ISR may run. */
export const IoConnectInterrupt = ruledCall(
  'IoConnectInterrupt',
  {
    takes: ['interrupt'],
    scenario: connect,
    irql: [PASSIVE_LEVEL, 'rule IrqlIoPassive2'],
    show: ([routine]) => `IoConnectInterrupt(${routine as string})`,
  },
  function* (
    k,
    routine: string,
    context: Value,
    lock: Address,
    irql: number,
    synchronizeIrql: number,
    mask: Integer,
    out: Address,
  ) {
    if (irql <= DISPATCH_LEVEL)
      throw new InputError(
        `an ISR at ${irqlName(irql)} is not modelled: give it an IRQL above DISPATCH_LEVEL`,
      );
    const cpus = range(k.config.cpus).filter((cpu) => (BigInt(mask) >> BigInt(cpu)) & 1n);
    if (cpus.length === 0 || synchronizeIrql < irql || synchronizeIrql > HIGH_LEVEL)
      return STATUS_INVALID_PARAMETER;
    if (yield* allocationFails(k)) return STATUS_INSUFFICIENT_RESOURCES;
    const address = yield* allocateAs(k, interruptLayout(routine), POINTER_SIZE, true);
    if (out !== 0) {
      yield* store(out, POINTER_SIZE, address, 'plain');
      yield* pause();
    }
    const object = k.space.actorAt('interrupt', address);
    const connection = { routine, context, lock: lock || address, irql, synchronizeIrql };
    yield* toInterrupt(object, { type: 'CONNECT', connection });
    // Its lock lets in one ISR at a time, so one dedicated processor can stand for all.
    const serving = k.config.dedicated ? cpusOf(k, object).slice(0, 1) : cpus;
    if (k.config.dedicated) yield* bringOnline(serving[0]);
    for (const cpu of serving)
      yield* spawn(
        trap(`irq/${unwrapped(nameOf(object))}/${cpu}`, 'hardirq', cpu, deliver, [object]),
      );
    return address;
  },
);

function* connectionAt(k: Context, address: Address): Steps<Connection & { object: string }> {
  const object = yield* objectAt(k, 'interrupt', address);
  const connection = yield* toInterrupt<Connection | null>(object, { type: 'CONNECTION?' });
  if (connection) return { ...connection, object };
  return yield* fail('api-misuse', `uses ${nameOf(object)}, which is not a connected interrupt`);
}

/** Waits for a running ISR, but not for its DPC, and frees the object. */
export const IoDisconnectInterrupt = ruledCall(
  'IoDisconnectInterrupt',
  { takes: ['interrupt'], irql: [PASSIVE_LEVEL, 'rule IrqlIoPassive4'], symmetric: true },
  function* (k, address: Address) {
    const { object } = yield* connectionAt(k, address);
    yield* toInterrupt(object, { type: 'DISCONNECT' });
    yield* pause();
    yield* toInterrupt(object, { type: 'DELETE' });
    yield* release(k.space.blockAt(address)!);
  },
);

function* acquire(k: Context, name: string, address: Address): Steps<number> {
  const { lock, synchronizeIrql } = yield* connectionAt(k, address);
  yield* checkIrql(`calls ${name}()`, [synchronizeIrql]);
  return yield* raiseAndLock(lock, synchronizeIrql);
}

/** Locks the ISR out. Gives the IRQL for `KeReleaseInterruptSpinLock`. */
export const KeAcquireInterruptSpinLock = kernelCall(
  'KeAcquireInterruptSpinLock',
  { takes: ['interrupt'], symmetric: true },
  (k, address: Address) => acquire(k, 'KeAcquireInterruptSpinLock', address),
);

/** Lets the ISR in again, and goes back to that IRQL. */
export const KeReleaseInterruptSpinLock = kernelCall(
  'KeReleaseInterruptSpinLock',
  { takes: ['interrupt', 'number'], symmetric: true },
  function* (k, address: Address, irql: number) {
    yield* unlockAndLower((yield* connectionAt(k, address)).lock, irql);
  },
);

/** Runs a routine with the ISR locked out, and gives its result. */
export const KeSynchronizeExecution = kernelCall(
  'KeSynchronizeExecution',
  {
    takes: ['interrupt', 'handler'],
    scenario: <Argument = undefined>(
      ...args: [interrupt: Interrupt, routine: Taking<[Argument]>, context?: Argument]
    ): Call<boolean> => perform(KeSynchronizeExecution, ...args),
    symmetric: true,
  },
  function* (k, address: Address, routine: string, context?: Value) {
    const irql = yield* acquire(k, 'KeSynchronizeExecution', address);
    const object = k.space.actorAt('interrupt', address);
    const result = yield* runChecked(routine, [context], {
      kind: 'SynchCritSection',
      object,
      cpu: yield* knownCpu(),
    });
    // The routine's return may be merged with its last call, and the lock must be seen held.
    yield* pause();
    yield* KeReleaseInterruptSpinLock(address, irql);
    return Boolean(result);
  },
);
