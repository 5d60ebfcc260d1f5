import { primitive } from '../../primitive/primitive.js';
import { later } from '../later.js';
import * as calls from './calls.js';
import * as constants from './ticks.js';
import header from './time.h';

export const timekeeping = primitive({
  name: 'time',
  system: 'linux',
  calls,
  variables: {
    /** The name is from after 6.12. */
    secs_to_jiffies:
      (builder) =>
      (seconds: number): number => {
        later({ program: builder }, 'secs_to_jiffies');
        return seconds * constants.HZ;
      },
  },
  constants,
  headers: [header],
});
