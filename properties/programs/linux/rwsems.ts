/** Reader-writer semaphores in random drivers. */
import {
  bracket,
  family,
  HOLDING,
  mayLock,
  maySleep,
  pair,
  plain,
  type Statements,
} from './words.js';

const rwsem = family('rwsem', 'rwsem');

export const rwsems: Statements = {
  operations: {
    down_read: rwsem(mayLock, pair('down_read', 'up_read'), HOLDING),
    down_write: rwsem(mayLock, pair('down_write', 'up_write'), HOLDING),
    downgrade_write: rwsem(
      mayLock,
      bracket(function* (k, lock) {
        yield* k.down_write(lock);
        yield* k.downgrade_write(lock);
      }, plain('up_read')),
      HOLDING,
    ),
    down_read_trylock: rwsem(maySleep, function* (k, lock) {
      const taken = yield* k.down_read_trylock(lock);
      if (taken) yield* k.up_read(lock);
      return taken;
    }),
  },
  objects: { rwsem: (name, { k }) => k.rwsem(name) },
};
