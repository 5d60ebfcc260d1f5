/** Handles to threads. One that is made without OBJ_KERNEL_HANDLE belongs to the current process. */
import type { Address, Layout } from '../../engine/address-space.js';
import { toBlock } from '../../engine/memory.js';
import { UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, send, share, warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { isInUserProcess, processOf } from './current.js';

/** While one thread has all the handles to itself, nothing can tell when it uses them. */
export const HANDLES = 'handles';

export const handleLayout = (routine: string): Layout => ({
  name: `handle(${routine})`,
  storage: 'kernel',
});

const ownerOf = (k: Context, handle: Address): string =>
  `variable:the process of ${k.space.nameOf(handle)}`;

/** The address of the thread object that an open handle stands for. `rule` is about one that is not. */
export function* resolve(k: Context, handle: Address, rule?: string): Steps<Address> {
  yield* share(HANDLES, k.self.id);
  const refused = (why: string): Steps<never> =>
    fail(
      'api-misuse',
      `uses ${k.space.nameOf(handle ?? 0)}, which ${why}${rule ? ` (${rule})` : ''}`,
    );
  const block = k.space.blockAt(handle);
  if (block?.base !== handle || !block.name.startsWith('handle('))
    return yield* refused('is not a handle');
  if ((yield* toBlock<number | null>(block, { type: 'SIZE' })) === null)
    return yield* refused('is closed');
  const owner = yield* send<number | null>(ownerOf(k, handle), { type: 'GET' });
  if (owner !== null && owner !== processOf(k, k.self.id))
    return yield* refused('another process made without OBJ_KERNEL_HANDLE');
  return k.space.named(block.name.replace('handle', 'thread')).base;
}

/** Puts a new handle in the table of the current process. */
export const confine_handle = kernelCall('confine_handle', UNSEEN, function* (k, handle: Address) {
  if (isInUserProcess(k))
    yield* send(ownerOf(k, handle), { type: 'SET', value: processOf(k, k.self.id) });
});

/** A process can close or replace a handle of its own at any time, so the kernel must not trust one. */
export const check_kernel_handle = kernelCall(
  'check_kernel_handle',
  UNSEEN,
  function* (k, handle: Address) {
    if (
      k.space.blockAt(handle) &&
      (yield* send<number | null>(ownerOf(k, handle), { type: 'GET' }))
    )
      yield* warn(
        'api-misuse',
        `references ${k.space.nameOf(handle)} in KernelMode, but made it in a process without OBJ_KERNEL_HANDLE (Verifier 0xC4/0xF6)`,
      );
  },
);
