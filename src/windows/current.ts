/** The current process and processor. */
import { procedure, type Steps } from '../scenario/procedure.js';
import type { Context } from '../scenario/program.js';
import { choose } from '../scenario/steps.js';
import { toCpu } from './actors.js';
import { cpuId, framesOn, thisCpu } from './placement.js';

const IDLE = 0;
const SYSTEM = 4;
const BYSTANDER = 996;
const FIRST_USER = 1000;

const userProcess = (index: number): number => FIRST_USER + 4 * index;

function processOf({ program }: Context, thread: string): number {
  const index = program.users.findIndex(({ name }) => name === thread);
  return index < 0 ? SYSTEM : userProcess(index);
}

/** A DPC or an ISR runs in whichever process it interrupted: on a quiet machine, Idle. */
export const PsGetCurrentProcessId = procedure(
  'PsGetCurrentProcessId',
  function* (k): Steps<number> {
    const { id, level, cpu } = k.self;
    if (level === 'task') return processOf(k, id);
    const [lowest] = yield* framesOn(cpu!);
    if (lowest.floor === 0) return processOf(k, lowest.thread);
    const known = yield* toCpu<number | null>(cpuId(cpu!), { type: 'PROCESS?' });
    if (known !== null) return known;
    const users = k.program.users.map((_, index) => userProcess(index));
    const process = yield* choose([IDLE, SYSTEM, BYSTANDER, ...users]);
    yield* toCpu(cpuId(cpu!), { type: 'ATTRIBUTE', process });
    return process;
  },
);

export const KeGetCurrentProcessorNumber = procedure('KeGetCurrentProcessorNumber', () =>
  thisCpu(),
);

export const KeQueryActiveProcessorCount = procedure(
  'KeQueryActiveProcessorCount',
  function* (k) {
    return k.config.cpus;
  },
  { entry: 'local' },
);
