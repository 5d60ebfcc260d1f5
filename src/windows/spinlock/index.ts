import { spinlockMachine } from '../../../machines/core/spinlock.js';
import { advising, HANGS } from '../../primitive/hints.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './spinlock.h';

export const spinLocks = primitive({
  name: 'spinlock',
  system: 'windows',
  dedicable: true,
  machines: { spinlock: spinlockMachine },
  calls,
  objects: {
    /** A KSPIN_LOCK. */
    spinLock: plainObject('spinlock', calls.KeInitializeSpinLock),
  },
  headers: [header],
  hint: advising([
    [
      HANGS,
      /SpinLock\w*\(.*for itself/,
      'Bug check 0xF SPIN_LOCK_ALREADY_OWNED: a spin lock is not recursive, and must be released on every path.',
    ],
    [
      HANGS,
      /SpinLock.*cannot go on until|cannot go on until.*SpinLock/,
      'Bug check 0x133 DPC_WATCHDOG_VIOLATION: the holder of a lock was interrupted by code that wants it.',
    ],
  ]),
});
