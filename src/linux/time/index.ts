import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as constants from './ticks.js';
import header from './time.h';

export const timekeeping = primitive({
  name: 'time',
  system: 'linux',
  calls,
  constants,
  headers: [header],
});
