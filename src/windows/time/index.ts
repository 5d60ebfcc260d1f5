import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './time.h';

export const timekeeping = primitive({
  name: 'time',
  system: 'windows',
  calls,
  constants: {
    /** A due time or a timeout that many seconds from now. */
    seconds: (count: number): number => -Math.round(count * calls.TICKS_PER_SECOND),
  },
  headers: [header],
});
