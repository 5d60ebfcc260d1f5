/** Each processor's loop that expires timers and retires DPCs. */
import type { timerWheelMachine } from '../../../machines/core/timer-wheel.js';
import type { Callback, DpcSetup } from '../../../machines/windows/dpc.js';
import { dpcThreadId } from '../../../machines/windows/processor.js';
import type { Arming } from '../../../machines/windows/timer.js';
import { touch } from '../../engine/allocation.js';
import { reach } from '../../engine/clock.js';
import { procedure, type Procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Thread } from '../../engine/program.js';
import { choose, jump, pause, send, sender } from '../../engine/steps.js';
import { chainOn, queueFor, toDpc } from '../dpc/calls.js';
import { isFirstFree } from '../dpc/dedicated.js';
import { cpuId, framesOn, toCpu, trap } from '../irql/placement.js';
import { runChecked } from '../irql/routines.js';
import { expire, insert, NO_ARGUMENTS, tableOf, toTimer } from './calls.js';

const toTimerTable = sender<typeof timerWheelMachine>();

/**
 * The KDPC is not touched once its routine has started, so the routine may free it. The loop does not
 * end between a DPC and one that it queued, so a chain without end is seen as a loop without end.
 */
const runDpc = procedure('dpc', function* (k, dpc: string, { routine, args }: Callback): Steps {
  const cpu = k.self.cpu!;
  yield* runChecked(routine, [k.space.addressOf(dpc), ...args], { kind: 'DPC', object: dpc, cpu });
  yield* toCpu(cpuId(cpu), { type: 'DPC_RETURN' });
  if (yield* send<true | null>(chainOn(cpu), { type: 'GET' })) return yield* jump(followChain);
});

const followChain = procedure('dpc', function* ({ self }): Steps {
  yield* send(chainOn(self.cpu!), { type: 'SET', value: null });
  yield* pause();
  if ((yield* framesOn(self.cpu!)).at(-1)?.thread === self.id) return yield* jump(retire);
});

function* dequeue(k: Context): Steps<[dpc: string, Callback]> {
  const dpc = yield* toCpu<string>(cpuId(k.self.cpu!), { type: 'DEQUEUE' });
  yield* touch(k, dpc);
  return [dpc, yield* toDpc<Callback>(dpc, { type: 'DEQUEUE' })];
}

/** Windows may queue a timer's DPC or call it directly: before the queue, and even if it is in one. */
const tick = procedure('timer', function* (k, timer: string, backlog: boolean): Steps {
  const cpu = k.self.cpu!;
  yield* reach(k, (yield* toTimer<Arming>(timer, { type: 'ARMING?' })).due);
  const dpc = yield* expire(timer);
  if (!dpc) return;
  yield* touch(k, dpc);
  if (yield* insert(dpc, yield* queueFor(k, dpc), backlog && (yield* choose([false, true]))))
    return;
  const { routine, context, target } = yield* toDpc<DpcSetup & { target: number | null }>(dpc, {
    type: 'SETUP?',
  });
  if ((target ?? cpu) !== cpu || (yield* choose([true, false]))) return;
  yield* toCpu(cpuId(cpu), { type: 'CALL_DPC' });
  return yield* jump(runDpc, dpc, { routine, args: [context, ...NO_ARGUMENTS] });
});

/** The processor refuses the first question unless it is below DISPATCH_LEVEL, or between DPCs. */
const retire: Procedure<[], void> = procedure('dpc', function* (k): Steps {
  const cpu = k.self.cpu!;
  const backlog = yield* toCpu<boolean>(cpuId(cpu), { type: 'BACKLOG?' });
  const expires = !k.config.dedicated || (yield* isFirstFree(cpu));
  const timers = expires ? yield* toTimerTable<string[]>(tableOf(k, cpu), { type: 'TIMERS?' }) : [];
  const timer = yield* choose([...(backlog ? [null] : []), ...timers]);
  if (timer !== null) return yield* jump(tick, timer, backlog);
  return yield* jump(runDpc, ...(yield* dequeue(k)));
});

export const dpcThread = (cpu: number): Thread => ({
  ...trap(dpcThreadId(cpu), 'softirq', cpu, retire, []),
  awaited: true,
  onCpu: dpcThread,
});
