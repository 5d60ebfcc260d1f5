import { rwsemMachine } from '../../../machines/linux/rwsem.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './rwsem.h';

export const rwsems = primitive({
  name: 'rwsem',
  system: 'linux',
  dedicable: true,
  machines: { rwsem: rwsemMachine },
  calls,
  objects: {
    /** A lock for many readers or one writer, who may sleep. */
    rwsem: plainObject('rwsem', calls.init_rwsem),
  },
  headers: [header],
});
