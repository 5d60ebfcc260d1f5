import { semaphoreMachine } from '../../../machines/linux/semaphore.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import * as calls from './calls.js';
import header from './semaphore.h';

export const semaphores = primitive({
  name: 'semaphore',
  system: 'linux',
  dedicable: true,
  machines: { semaphore: semaphoreMachine },
  calls,
  objects: {
    /** A semaphore that starts with `count` units. */
    semaphore:
      (builder) =>
      (name: string, count: number, options: Placed = {}) =>
        builder.object('semaphore', name, options, {}, (at) => [calls.sema_init, at, count]),
  },
  headers: [header],
});
