/** Variables and the device in random drivers. */
import type { LinuxApi } from '../../../src/linux/scenario.js';
import { memoryOperations } from '../vocabulary.js';
import {
  all,
  anywhere,
  type Driver,
  family,
  inTask,
  racy,
  type Statements,
  type Where,
} from './words.js';

export const memory: Statements = {
  operations: {
    ...memoryOperations<LinuxApi, Where, Driver>(),
    atomic_inc_return: family('memory', 'atomic')(anywhere, function* (k, counter) {
      return Math.min(yield* k.atomic_inc_return(counter), 3);
    }),
    kfree: family('memory')(all(racy, inTask), (k, _, __, { device }) => k.kfree(device)),
  },
  objects: {
    variable: (name, { k }) => k.shared(name, 0),
    atomic: (name, { k }) => k.atomic(name),
  },
};
