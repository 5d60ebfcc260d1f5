import { ownedLock } from '../core/spinlock.js';

/** A mutex differs from a spinlock only in how its callers wait: they sleep, and in no order. */
export const mutexMachine = ownedLock('mutex');
