/** One open file: what the kernel checks and holds round each call that a process makes on it. */
import type { Address } from '../../engine/address-space.js';
import { toBlock, validate } from '../../engine/memory.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, fail, pause, refuse } from '../../engine/steps.js';
import { checkUnlocked } from '../../linux/cpu/handlers.js';
import { unclaim } from '../../linux/cpu/placement.js';
import { waitFor } from '../../linux/sched/sleep.js';
import { entryOf, moduleState, openableFiles, toEntry, TRAITS, type File } from './entries.js';
import { lockForOpen, unlock_misc } from './misc-lock.js';

const { __PINS_MODULE, __UNOWNED, __DRAINED, __REVOKED, __SERIAL_OPEN } = TRAITS;

/** The kernel does this under the lock that also guards the device's removal, so there is no pause. */
function* reach(k: Context, { device, references }: File): Steps {
  if (device) yield* validate(k, device, 1, 'uses');
  if (!references) return;
  const block = k.space.blockAt(references)!;
  const count = { offset: references - block.base, size: 4 };
  yield {
    op: 'pause',
    merge: 'always',
    access: { address: references, size: 4, write: true, mode: 'marked' },
  };
  const value = (yield* toBlock<number>(block, { type: 'LOAD', ...count })) + 1;
  yield* toBlock(block, { type: 'STORE', ...count, value });
}

/** A process keeps the module mapped, except while it has a file open that really does not. */
export function* beginOpen(k: Context, file: File): Steps {
  const { id, traits } = file;
  if (traits & __SERIAL_OPEN) yield* lockForOpen(k);
  yield* reach(k, file);
  if (traits & __PINS_MODULE) yield* toModule(MODULE, { type: 'GET' });
  if (traits & __UNOWNED) yield* toModule(MODULE, { type: 'UNPIN' });
  if (traits & __DRAINED) yield* toEntry(entryOf(id), { type: 'ENTER', thread: k.self.id });
}

/** Begins to open any file, and gives it; or null once there will be none. */
export const open_any = procedure(
  'open',
  function* (k): Steps<File | null> {
    yield* unclaim();
    yield* pause('entry');
    const [state, files] = [yield* moduleState(), yield* openableFiles()];
    if (state === 'coming' && files.length === 0) yield* refuse();
    if (state === 'going' || state === 'gone' || files.length === 0) return null;
    const file = yield* choose(files);
    yield* beginOpen(k, file);
    return file;
  },
  UNSEEN,
);

/**
 * A system call may not return with a lock. Any call can be the last, so it is enough to look round
 * the close, and a later call that hangs on the lock is still found.
 */
const checkKeptLocks = (k: Context): Steps =>
  checkUnlocked(k, 'a system call has returned to user space');

/** Follows the driver's `open`. `opened` is the `struct file`, or 0 if that failed. */
export const end_open = procedure(
  'open',
  function* (k, { id, traits }: File, opened: Address) {
    if (traits & __SERIAL_OPEN) yield* unlock_misc();
    if (traits & __REVOKED && opened) yield* toEntry(entryOf(id), { type: 'OPENED', file: opened });
    yield* end_call(id, traits);
  },
  UNSEEN,
);

/** Gives whether the call reaches the driver. */
export const begin_call = procedure(
  'call',
  function* (k, id: string, traits: number) {
    if (traits & __UNOWNED) yield* needModule(k, id);
    if (!(traits & __DRAINED)) return true;
    return yield* toEntry<boolean>(entryOf(id), { type: 'ENTER', thread: k.self.id });
  },
  UNSEEN,
);

export const end_call = procedure(
  'call',
  function* (k, id: string, traits: number): Steps {
    if (traits & __DRAINED) yield* toEntry(entryOf(id), { type: 'LEAVE', thread: k.self.id });
  },
  UNSEEN,
);

function* needModule({ self }: Context, id: string): Steps {
  if (yield* toModule<boolean>(MODULE, { type: 'GONE?' }))
    yield* fail(
      'run-after-unload',
      `${self.id} still has the file or device ${id} open after the unload, because its file_operations have no .owner`,
      { whole: true },
    );
}

/**
 * Gives whether the process itself runs `release`, which the removal of a /proc entry may have done.
 * Which of them does matters only if the release `isSeen` by the driver.
 */
export const begin_release = procedure(
  'close',
  function* (k, id: string, traits: number, file: Address, isSeen: boolean) {
    yield* checkKeptLocks(k);
    if (traits & __UNOWNED || (traits & __REVOKED && isSeen)) yield* pause();
    if (traits & __UNOWNED) yield* needModule(k, id);
    if (!(traits & __REVOKED)) return true;
    const entry = entryOf(id);
    if (yield* toEntry<boolean>(entry, { type: 'RELEASE', thread: k.self.id, file })) return true;
    const attempt = (): Steps<boolean> => toEntry(entry, { type: 'REMOVED?' });
    if (!(yield* attempt())) yield* waitFor(k, { attempt, on: entry });
    return false;
  },
  UNSEEN,
);

/** Gives back what `beginOpen` took of the module. */
export const close_any = procedure(
  'close',
  function* (k, { traits }: File) {
    yield* checkKeptLocks(k);
    if (traits & __PINS_MODULE) yield* toModule(MODULE, { type: 'CLOSE' });
    if (traits & __UNOWNED) yield* toModule(MODULE, { type: 'PIN' });
  },
  UNSEEN,
);

/** Lets other threads run, between two things that the kernel does for a process. */
export const linger = procedure('linger', () => pause(), UNSEEN);
