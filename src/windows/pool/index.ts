import { advising } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './pool.h';

export const pool = primitive({
  name: 'pool',
  system: 'windows',
  calls,
  constants: { NonPagedPool: 0, PagedPool: calls.PagedPool, NonPagedPoolNx: 512 } as const,
  headers: [header],
  hint: advising([
    [['sleep-in-atomic'], /paged/, 'Use NonPagedPool here, or leave the job to a work item.'],
  ]),
});
