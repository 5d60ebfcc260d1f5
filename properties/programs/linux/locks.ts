/** Locks and masks in random drivers. */
import {
  all,
  anywhere,
  around,
  bracket,
  family,
  HOLDING,
  irqsOn,
  mayLock,
  maySpin,
  pair,
  plain,
  SPINNING,
  type Statements,
} from './words.js';

const mask = family('mask');

export const locks: Statements = {
  operations: {
    spin_lock_irqsave: family('spinlock', 'irq_lock')(
      maySpin,
      bracket(plain('spin_lock_irqsave'), (k, lock, flags) =>
        k.spin_unlock_irqrestore(lock, flags),
      ),
      around({ atomic: true, spinning: true, irqsOff: true }),
    ),
    spin_lock_bh: family('spinlock', 'lock')(
      all(maySpin, irqsOn),
      pair('spin_lock_bh', 'spin_unlock_bh'),
      SPINNING,
    ),
    spin_lock: family('spinlock', 'lock')(
      (where) => where.racy || (where.level === 'softirq' && maySpin(where)),
      pair('spin_lock', 'spin_unlock'),
      SPINNING,
    ),
    read_lock_bh: family('rwlock', 'rwlock')(
      all(maySpin, irqsOn),
      pair('read_lock_bh', 'read_unlock_bh'),
      SPINNING,
    ),
    write_lock_bh: family('rwlock', 'rwlock')(
      all(maySpin, irqsOn),
      pair('write_lock_bh', 'write_unlock_bh'),
      SPINNING,
    ),
    mutex_lock: family('mutex', 'mutex')(mayLock, pair('mutex_lock', 'mutex_unlock'), HOLDING),

    local_bh_disable: mask(
      irqsOn,
      bracket(
        (k) => k.local_bh_disable(),
        (k) => k.local_bh_enable(),
      ),
      { weight: 2, ...around({ atomic: true }) },
    ),
    local_irq_save: mask(
      anywhere,
      bracket(
        (k) => k.local_irq_save(),
        (k, _, flags) => k.local_irq_restore(flags),
      ),
      around({ atomic: true, irqsOff: true }),
    ),
    get_cpu: mask(
      anywhere,
      function* (k, _, { body }) {
        const cpu = yield* k.get_cpu();
        yield* body();
        yield* k.put_cpu();
        return cpu;
      },
      around({ atomic: true }),
    ),
  },
  objects: {
    lock: (name, { k }) => k.spinlock(name),
    irq_lock: (name, { k }) => k.spinlock(name),
    rwlock: (name, { k }) => k.rwlock(name),
    mutex: (name, { k }) => k.mutex(name),
  },
};
