import { mutexMachine } from '../../../machines/linux/mutex.js';
import { advising } from '../../primitive/hints.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './mutex.h';

export const mutexes = primitive({
  name: 'mutex',
  system: 'linux',
  dedicable: true,
  machines: { mutex: mutexMachine },
  calls,
  objects: {
    /** A lock for tasks, whose holder may sleep. */
    mutex: plainObject('mutex', calls.mutex_init),
  },
  headers: [header],
  hint: advising([
    [
      ['api-misuse'],
      /returned to user space with/,
      'Only the task that took a lock may release it. Between calls, keep a flag or a semaphore.',
    ],
  ]),
});
