import { completionMachine } from '../../../machines/linux/completion.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './completion.h';

export const completions = primitive({
  name: 'completion',
  system: 'linux',
  dedicable: true,
  machines: { completion: completionMachine },
  calls,
  objects: {
    /** An event that is remembered until a task waits for it. */
    completion: plainObject('completion', calls.init_completion),
  },
  headers: [header],
});
