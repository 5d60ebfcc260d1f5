import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import * as calls from './calls.js';
import header from './interlocked.h';

export const interlocked = primitive({
  name: 'interlocked',
  system: 'windows',
  calls,
  objects: {
    /** A LONG for the Interlocked calls. */
    long:
      (builder) =>
      (name: string, initial: number = 0, options: Placed = {}) =>
        builder.object('long', name, options, {}, (at) => [calls.WriteRelease, at, initial]),
  },
  headers: [header],
});
