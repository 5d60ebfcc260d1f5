/** User processes: which threads they are, and how long their tasks last. */
import type { processMachine } from '../../../machines/linux/process.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { census, fail, sender } from '../../engine/steps.js';
import { atomicity, readsUnderRcu } from '../cpu/placement.js';

export const toProcess = sender<typeof processMachine>();

export const processId = (thread: string): string => `process:${thread}`;

/** Stands for every process that makes no call into the driver. */
export const OTHER = 'other';

/** The processes that may call the driver. In C, the default one may start a second. */
export function usersOf({ program }: Context): string[] {
  const names = program.users.map(({ name }) => name);
  return names.join() === 'user' ? ['user', 'user2'] : names;
}

export const isUser = (k: Context, thread = k.self.id): boolean => usersOf(k).includes(thread);

export const isProcess = (k: Context, thread = k.self.id): boolean =>
  ['insmod', 'rmmod', OTHER].includes(thread) || isUser(k, thread);

/** The end of a process matters only if the driver may have kept a pointer to its task. */
export function* exitProcess(k: Context): Steps {
  const process = processId(k.self.id);
  if (isProcess(k) && (yield* toProcess<boolean>(process, { type: 'KEPT?' })))
    yield* toProcess(process, { type: 'EXIT', readers: yield* census() });
}

/** A dead task is freed after an RCU grace period, so a reader that had begun by then may use it. */
export function* checkTaskLives(k: Context, thread: string): Steps {
  if (thread === k.self.id || !isProcess(k, thread)) return;
  const readers = yield* toProcess<string[] | null>(processId(thread), { type: 'READERS?' });
  if (readers === null) return;
  if (readers.includes(k.self.id) && ((yield* atomicity()) || (yield* readsUnderRcu(k)))) return;
  yield* fail(
    'use-after-free',
    `uses task(${thread}) without a reference, after its process has exited`,
  );
}
