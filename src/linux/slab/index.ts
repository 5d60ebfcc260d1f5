import { primitive } from '../../primitive/primitive.js';
import * as allocators from './allocators.js';
import * as calls from './calls.js';
import * as constants from './gfp.js';
import header from './slab.h';

export const slab = primitive({
  name: 'slab',
  system: 'linux',
  calls: { ...calls, ...allocators } as typeof calls,
  constants,
  headers: [header],
});
