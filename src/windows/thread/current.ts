/** The current process and thread. */
import { PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import { needsRealCpus } from '../../engine/dedicated.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose } from '../../engine/steps.js';
import { hashText } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { cpuId, framesOn, isSystemThread, toCpu } from '../irql/placement.js';

const IDLE = 0;
const SYSTEM = 4;
const BYSTANDER = 996;
const FIRST_USER = 1000;
const FIRST_THREAD = 2000;
const THREAD_IDS = 10_000;

const userProcess = (index: number): number => FIRST_USER + 4 * index;

/** The threads that a C driver's first process may start, each at the index of its process. */
export const COMPANIONS = ['user/2', 'user2'];

export function processOf({ program }: Context, thread: string): number {
  if (program.tasks.some(({ name }) => name === thread)) return SYSTEM;
  const declared = program.users.findIndex(({ name }) => name === thread);
  const index = declared < 0 ? COMPANIONS.indexOf(thread) : declared;
  return index < 0 ? SYSTEM : userProcess(index);
}

export const isInUserProcess = (k: Context): boolean => processOf(k, k.self.id) !== SYSTEM;

export const processName = (id: number): string =>
  id >= FIRST_USER ? 'user.exe' : id === SYSTEM ? 'System' : id === IDLE ? 'Idle' : 'other.exe';

/** A DPC or an ISR runs in whichever process it interrupted: on a quiet machine, Idle. */
export const PsGetCurrentProcessId = kernelCall(
  'PsGetCurrentProcessId',
  { takes: [] },
  function* (k): Steps<number> {
    const thread = yield* currentThread(k);
    if (thread !== null) return processOf(k, thread);
    const { cpu } = k.self;
    const known = yield* toCpu<number | null>(cpuId(cpu!), { type: 'PROCESS?' });
    if (known !== null) return known;
    const users = k.program.users.map((_, index) => userProcess(index));
    const process = yield* choose([IDLE, SYSTEM, BYSTANDER, ...users]);
    yield* toCpu(cpuId(cpu!), { type: 'ATTRIBUTE', process });
    return process;
  },
);

/** The driver's thread that is running, or was interrupted; null if it is some other. */
function* currentThread(k: Context): Steps<string | null> {
  const { self } = k;
  if (self.level === 'task') return self.id;
  needsRealCpus(k, 'a routine asks which thread it has interrupted');
  const [lowest] = yield* framesOn(self.cpu!);
  return lowest.floor === PASSIVE_LEVEL ? lowest.thread : null;
}

/** Gives the id of the thread that is running, or was interrupted. */
export const PsGetCurrentThreadId = kernelCall('PsGetCurrentThreadId', {}, function* (k) {
  const thread = yield* currentThread(k);
  if (thread !== null) return FIRST_THREAD + 4 * (hashText(thread) % THREAD_IDS);
  // The thread that the model knows nothing of has the id after its process's, or 0 if idle.
  const process = yield* PsGetCurrentProcessId();
  return process && process + 4;
});

/** Gives that thread's object, with no reference. */
export const KeGetCurrentThread = kernelCall(
  'KeGetCurrentThread',
  { entry: 'private' },
  function* (k) {
    if (isSystemThread(k)) return k.space.addressOf(k.self.actor);
    const name = `ETHREAD(${(yield* currentThread(k)) ?? 'other'})`;
    return k.space.declare({ name, storage: 'kernel', size: 1 }).base;
  },
);
