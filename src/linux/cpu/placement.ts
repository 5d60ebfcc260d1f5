/** Which CPU a thread is on. A pre-emptible task is on none until something depends on it. */
import type { Value } from '../../../machines/core/protocol.js';
import type { cpuMachine, Frame } from '../../../machines/linux/cpu.js';
import type { Placement, taskMachine } from '../../../machines/linux/task.js';
import { cpusOf, needsRealCpus } from '../../engine/dedicated.js';
import { InputError } from '../../engine/errors.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Routine, Thread } from '../../engine/program.js';
import { choose, note, refuse, sender, share } from '../../engine/steps.js';
import { range } from '../../engine/values.js';

export const toCpu = sender<typeof cpuMachine>();
export const toTask = sender<typeof taskMachine>();

export const cpuId = (cpu: number): string => `cpu:${cpu}`;
export const taskOf = (k: Context): string => `task:${k.self.id}`;
export const isNew = (k: Context): boolean => k.config.kernel === '6.12';

/** A kthread, a worker or an IRQ thread: a task with no process behind it. */
export const isKernelThread = ({ self }: Context): boolean =>
  self.level === 'task' && self.role !== 'foreground';

export function checkedCpu(k: Context, cpu: number): number {
  if (Number.isInteger(cpu) && cpu >= 0 && cpu < k.config.cpus) return cpu;
  throw new InputError(`there is no CPU ${cpu} among ${k.config.cpus}; raise --cpus`);
}

function* placement(k: Context): Steps<Placement> {
  if (k.self.level !== 'task') return { cpu: k.self.cpu!, affinity: null };
  const { cpu, affinity } = yield* toTask<Placement>(taskOf(k), { type: 'WHERE?' });
  return { cpu, affinity: k.self.cpu ?? affinity };
}

function allowed(k: Context, affinity: number | null): number[] {
  if (k.config.dedicated) return cpusOf(k, k.self.id).slice(0, 1);
  return affinity === null ? range(k.config.cpus) : [affinity];
}

/** Whether a task is neither tied to a CPU nor holding on to one. */
export function* mayMigrate(k: Context): Steps<boolean> {
  const { cpu, affinity } = yield* placement(k);
  return cpu === null && affinity === null;
}

export const isAvailable = (cpu: number): Steps<boolean> =>
  toCpu<boolean>(cpuId(cpu), { type: 'AVAILABLE?' });

/** The CPU that the thread has claimed, if any. */
export const claimed = procedure('claimed', function* (k) {
  return (yield* placement(k)).cpu;
});

const place = procedure('thisCpu', function* (k): Steps<number> {
  const { cpu, affinity } = yield* placement(k);
  if (cpu !== null) return cpu;
  const available: number[] = [];
  for (const other of allowed(k, affinity)) if (yield* isAvailable(other)) available.push(other);
  const chosen = yield* choose(available);
  yield* note({ type: 'placed', cpu: chosen });
  return chosen;
});

/** The thread's CPU at this instant. */
export const thisCpu = procedure('thisCpu', (k) => {
  needsRealCpus(k, 'a call depends on which CPU makes it');
  return place();
});

/** The thread's CPU, or null if it could be any. */
export const knownCpu = procedure('knownCpu', function* (k) {
  const { cpu, affinity } = yield* placement(k);
  return cpu ?? affinity ?? (k.config.cpus === 1 ? 0 : null);
});

/** Makes the thread stay on its CPU until `unclaim`. */
export const claim = procedure('claim', function* (k): Steps<number> {
  const held = yield* claimed();
  if (held !== null) return held;
  const cpu = yield* place();
  yield* toCpu(cpuId(cpu), { type: 'CLAIM', thread: k.self.id });
  yield* toTask(taskOf(k), { type: 'PLACE', cpu });
  return cpu;
});

export function* framesOn(cpu: number | null): Steps<Frame[]> {
  return cpu === null ? [] : yield* toCpu<Frame[]>(cpuId(cpu), { type: 'FRAMES?' });
}

/** Why the thread may not sleep here, or null if it may. */
export const atomicity = procedure('atomicity', function* (k): Steps<string | null> {
  if (k.self.level !== 'task') return k.self.level === 'softirq' ? 'in a softirq' : 'in a hard IRQ';
  const [frame] = yield* framesOn(yield* claimed());
  if (frame?.bh) return 'with softirqs disabled';
  if (frame?.irqsOff) return 'with interrupts off';
  return frame?.preempt ? 'under a spinlock or with pre-emption disabled' : null;
});

/** Whether a task is between `rcu_read_lock` and `rcu_read_unlock`. */
export function* readsUnderRcu(k: Context): Steps<boolean> {
  return (
    k.self.level === 'task' && (yield* toTask<number>(taskOf(k), { type: 'RCU_NESTING?' })) > 0
  );
}

/** Gives the CPU up, unless something is still masked. */
export const unclaim = procedure('unclaim', function* (k) {
  const cpu = yield* claimed();
  if (cpu === null || (yield* atomicity())) return;
  yield* toCpu(cpuId(cpu), { type: 'RELEASE' });
  yield* toTask(taskOf(k), { type: 'PLACE', cpu: null });
});

export function* unclaimIfPreemptible(k: Context): Steps {
  if (k.config.preempt === 'full' && k.self.level === 'task') yield* unclaim();
}

/** Records who links to a CPU's softirq lists; with no name, that they are run at a fixed point. */
export function* useSoftirqs(cpu: number, by?: string): Steps {
  yield* share('softirqs', by);
  yield* share(`softirqs/${cpu}`, by);
}

const taskGate = procedure('gate', function* (k): Steps<number | null> {
  const { cpu, affinity } = yield* placement(k);
  if (cpu !== null) {
    yield* toCpu(cpuId(cpu), { type: 'TURN?', thread: k.self.id });
    return cpu;
  }
  const cpus = allowed(k, affinity);
  for (const other of cpus)
    if (yield* isAvailable(other)) return k.config.preempt === 'full' ? affinity : yield* claim();
  return yield* refuse(cpus.length === 1 ? cpuId(cpus[0]) : undefined);
});

const interruptGate = procedure('gate', function* ({ self }) {
  yield* toCpu(cpuId(self.cpu!), { type: 'TURN?', thread: self.id });
  return self.cpu;
});

/** A thread that the scheduler runs. Its first step waits for a CPU. */

export function task(
  id: string,
  role: Thread['role'],
  body: Routine,
  args: readonly Value[],
  more?: Partial<Thread>,
): Thread {
  return { id, actor: `task:${id}`, level: 'task', role, gate: taskGate, body, args, ...more };
}

/** What a CPU runs over whatever it was doing. `idOn` names its like on each CPU. */
export function interrupt(
  idOn: (cpu: number) => string,
  level: Thread['level'],
  cpu: number,
  body: Routine,
  args: readonly Value[],
): Thread {
  const onCpu = (other: number): Thread => interrupt(idOn, level, other, body, args);
  return {
    id: idOn(cpu),
    actor: cpuId(cpu),
    level,
    role: 'service',
    cpu,
    onCpu,
    gate: interruptGate,
    body,
    args,
  };
}
