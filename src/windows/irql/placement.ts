/** Which processor a thread is on. Below DISPATCH_LEVEL it is on none until something asks. */
import type { Value } from '../../../machines/core/protocol.js';
import { DISPATCH_LEVEL, PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { Frame, processorMachine } from '../../../machines/windows/processor.js';
import type { Placement, threadMachine } from '../../../machines/windows/thread.js';
import { cpusOf } from '../../engine/dedicated.js';
import { InputError } from '../../engine/errors.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Dedication, Routine, Thread } from '../../engine/program.js';
import { choose, kindOf, note, refuse, send, sender } from '../../engine/steps.js';
import { range } from '../../engine/values.js';

export const toCpu = sender<typeof processorMachine>();
export const toThread = sender<typeof threadMachine>();

export const cpuId = (cpu: number): string => `cpu:${cpu}`;
export const threadId = (thread: string): string => `thread:${thread}`;

export const isWorker = (k: Context): boolean => kindOf(k.self.actor) === 'worker';
export const isSystemThread = (k: Context): boolean => kindOf(k.self.actor) === 'system_thread';

export function checkedCpu(k: Context, cpu: number): number {
  if (Number.isInteger(cpu) && cpu >= 0 && cpu < k.config.cpus) return cpu;
  throw new InputError(`there is no processor ${cpu} among ${k.config.cpus}; raise --cpus`);
}

export function* placement({ self }: Context): Steps<Placement> {
  if (self.level !== 'task') return { cpu: self.cpu!, irql: 0 };
  return yield* toThread<Placement>(threadId(self.id), { type: 'WHERE?' });
}

export const framesOn = (cpu: number): Steps<Frame[]> =>
  toCpu<Frame[]>(cpuId(cpu), { type: 'FRAMES?' });

const allowed = ({ self, config }: Context): number[] =>
  self.cpu === undefined ? range(config.cpus) : [self.cpu];

export const isAvailable = (cpu: number): Steps<boolean> =>
  toCpu<boolean>(cpuId(cpu), { type: 'AVAILABLE?' });

/** Brings a dedicated processor up, unless it is busy, and so up already. */
export function* bringOnline(cpu: number): Steps {
  if (yield* isAvailable(cpu)) yield* toCpu(cpuId(cpu), { type: 'ONLINE', cpu });
}

/** The thread's processor at this instant. */
export const thisCpu = procedure('thisCpu', function* (k): Steps<number> {
  const { cpu } = yield* placement(k);
  if (cpu !== null) return cpu;
  if (k.config.dedicated) {
    const [own] = cpusOf(k, k.self.id);
    yield* bringOnline(own);
    return own;
  }
  const available: number[] = [];
  for (const other of allowed(k)) if (yield* isAvailable(other)) available.push(other);
  const chosen = yield* choose(available);
  yield* note({ type: 'placed', cpu: chosen });
  return chosen;
});

/** The thread's processor, or null if it could be any. */
export const knownCpu = procedure('knownCpu', function* (k) {
  return (yield* placement(k)).cpu ?? k.self.cpu ?? (k.config.cpus === 1 ? 0 : null);
});

const gate = procedure('gate', function* (k): Steps<number | null> {
  const { cpu } = yield* placement(k);
  if (cpu !== null) {
    yield* toCpu(cpuId(cpu), { type: 'TURN?', thread: k.self.id });
    return cpu;
  }
  if (k.config.dedicated) return null;
  const cpus = allowed(k);
  for (const other of cpus) if (yield* isAvailable(other)) return k.self.cpu ?? null;
  return yield* refuse(cpus.length === 1 ? cpuId(cpus[0]) : undefined);
});

export function thread(
  id: string,
  role: Thread['role'],
  body: Routine,
  args: readonly Value[],
  more?: Partial<Thread>,
): Thread {
  return { id, actor: threadId(id), level: 'task', role, gate, body, args, ...more };
}

/** What a processor runs in no thread of its own: DPCs, or an ISR. */
export function trap(
  id: string,
  level: Thread['level'],
  cpu: number,
  body: Routine,
  args: readonly Value[],
): Thread {
  return { id, actor: cpuId(cpu), level, role: 'service', cpu, gate, body, args };
}

/** The IRQL, except that APC_LEVEL keeps nothing of the driver's from the processor. */
export const maskLevel: Dedication['maskLevel'] = ({ id, level, cpu }, snapshotOf) => {
  const held = level === 'task' ? (snapshotOf(threadId(id)).context as Placement).cpu : cpu!;
  if (held === null) return PASSIVE_LEVEL;
  const { frames } = snapshotOf(cpuId(held)).context as { frames: Frame[] };
  return frames.at(-1)?.irql ?? DISPATCH_LEVEL;
};

export const spinLocksOf = (thread: string): string => `set:spin locks of ${thread}`;

export const spinLocksHeld = ({ self }: Context): Steps<string[]> =>
  send(spinLocksOf(self.id), { type: 'LIST' });
