/** `misc_mtx`, which the misc driver holds round each `open` and takes to change its list. */
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { refuse, share } from '../../engine/steps.js';
import { waitFor } from '../../linux/sched/sleep.js';
import { toLock } from '../../linux/spinlock/calls.js';
import { CHANGING_FILES, moduleState, openableFiles, TRAITS } from './entries.js';

const MISC_MTX = 'mutex:misc_mtx';

export function* lockForOpen({ self }: Context): Steps {
  if (!(yield* toLock<boolean>(MISC_MTX, { type: 'TRYLOCK', thread: self.id })))
    yield* refuse(MISC_MTX);
}

export const unlockAfterOpen = ({ self }: Context): Steps =>
  toLock(MISC_MTX, { type: 'UNLOCK', thread: self.id });

function* isFree(): Steps<boolean> {
  return !(yield* toLock<boolean>(MISC_MTX, { type: 'LOCKED?' }));
}

/** Waits for the lock. The change that the caller makes next is part of the same step. */
export const await_misc_mtx = procedure(
  'misc_mtx',
  function* (k) {
    const contends = (yield* openableFiles()).some(({ traits }) => traits & TRAITS.__SERIAL_OPEN);
    if (contends && (yield* moduleState()) !== 'going') yield* share(CHANGING_FILES);
    if (!(yield* isFree())) yield* waitFor(k, { attempt: isFree, on: MISC_MTX });
    return true;
  },
  { symmetric: true, show: (_, done) => (done ? null : 'mutex_lock(misc_mtx)') },
);
