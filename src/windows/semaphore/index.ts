import { semaphoreMachine } from '../../../machines/windows/semaphore.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import * as calls from './calls.js';
import header from './semaphore.h';

const LONG_MAX = 2 ** 31 - 1;

export const semaphores = primitive({
  name: 'semaphore',
  system: 'windows',
  dedicable: true,
  machines: { semaphore: semaphoreMachine },
  calls,
  objects: {
    /** A count that each wait takes one from. */
    semaphore:
      (builder) =>
      (name: string, count: number, options: Placed & { readonly limit?: number } = {}) =>
        builder.object('semaphore', name, options, {}, (at) => [
          calls.KeInitializeSemaphore,
          at,
          count,
          options.limit ?? LONG_MAX,
        ]),
  },
  headers: [header],
});
