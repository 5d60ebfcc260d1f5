import { seqcountMachine } from '../../../machines/linux/seqcount.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './seqlock.h';

export const seqlocks = primitive({
  name: 'seqlock',
  system: 'linux',
  dedicable: true,
  machines: { seqcount: seqcountMachine },
  calls,
  objects: {
    /** A lock whose readers never hold up a writer, and try again if one came. */
    seqlock: plainObject('seqlock', calls.seqlock_init),
    /** The count of a seqlock alone, for writers that have a lock of their own. */
    seqcount: plainObject('seqcount', calls.seqcount_init),
  },
  headers: [header],
  hint: ({ message }) =>
    /another writer is at work|with pre-emption enabled/.test(message)
      ? 'A seqcount locks nothing: write under a spinlock, or use a seqlock_t or a seqcount_mutex_t.'
      : undefined,
});
