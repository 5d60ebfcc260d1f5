/** `misc_mtx`, which the misc driver holds round each `open` and takes to change its list. */
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { refuse, share } from '../../engine/steps.js';
import { waitFor } from '../../linux/sched/sleep.js';
import { toLock } from '../../linux/spinlock/calls.js';
import {
  CHANGING_FILES,
  moduleState,
  noteCaller,
  openableFiles,
  REGISTRY_CALL,
  TRAITS,
} from './entries.js';

const MISC_MTX = 'mutex:misc_mtx';

const tryLock = ({ self }: Context): Steps<boolean> =>
  toLock<boolean>(MISC_MTX, { type: 'TRYLOCK', thread: self.id });

export function* lockForOpen(k: Context): Steps {
  if (!(yield* tryLock(k))) yield* refuse(MISC_MTX);
}

export const lock_misc = procedure(
  'lock_misc_mtx',
  function* (k) {
    yield* noteCaller(k);
    const contends = (yield* openableFiles()).some(({ traits }) => traits & TRAITS.__SERIAL_OPEN);
    if (contends && (yield* moduleState()) !== 'going') yield* share(CHANGING_FILES);
    const attempt = (): Steps<boolean> => tryLock(k);
    if (!(yield* attempt())) yield* waitFor(k, { attempt, on: MISC_MTX });
    return true;
  },
  { ...REGISTRY_CALL, show: (_, done) => (done ? null : 'mutex_lock(misc_mtx)') },
);

export const unlock_misc = procedure(
  'unlock_misc_mtx',
  ({ self }) => toLock(MISC_MTX, { type: 'UNLOCK', thread: self.id }),
  UNSEEN,
);
