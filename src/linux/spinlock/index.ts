import { spinlockMachine } from '../../../machines/core/spinlock.js';
import { rwlockMachine } from '../../../machines/linux/rwlock.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as rwlock from './rwlock.js';
import header from './spinlock.h';

export const spinlocks = primitive({
  name: 'spinlock',
  system: 'linux',
  dedicable: true,
  machines: { spinlock: spinlockMachine, rwlock: rwlockMachine },
  calls: { ...calls, ...rwlock } as typeof calls & typeof rwlock,
  objects: {
    /** A lock whose holder may not sleep. */
    spinlock: plainObject('spinlock', calls.spin_lock_init),
    /** A spinlock for many readers or one writer. */
    rwlock: plainObject('rwlock', rwlock.rwlock_init),
  },
  headers: [header],
});
