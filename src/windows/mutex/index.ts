import { ownedLock } from '../../../machines/core/spinlock.js';
import { mutexMachine } from '../../../machines/windows/mutex.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './mutex.h';

export const mutexes = primitive({
  name: 'mutex',
  system: 'windows',
  dedicable: true,
  machines: { mutex: mutexMachine, fast_mutex: ownedLock('fast_mutex') },
  calls,
  objects: {
    /** A KMUTEX, which is taken by waiting for it. */
    mutex: plainObject('mutex', calls.KeInitializeMutex),
    /** A FAST_MUTEX. */
    fastMutex: plainObject('fast_mutex', calls.ExInitializeFastMutex),
  },
  headers: [header],
});
