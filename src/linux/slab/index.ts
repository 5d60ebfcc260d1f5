import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as constants from './gfp.js';
import header from './slab.h';

export const slab = primitive({
  name: 'slab',
  system: 'linux',
  calls,
  constants,
  headers: [header],
});
