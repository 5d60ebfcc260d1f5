/** Reference counts. */
import type { Address } from '../../engine/address-space.js';
import { warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { Code } from '../../scenario/common.js';
import type { KernelObject } from '../../scenario/handles.js';
import { ACCESSES, atomic_inc_not_zero, atomic_read, atomic_set, update } from './calls.js';

/** Sets the count to 1. */
export const kref_init = kernelCall(
  'kref_init',
  { takes: ['kref'], ...ACCESSES },
  (_, kref: Address) => atomic_set(kref, 1),
);

/** Gives the count. */
export const kref_read = kernelCall(
  'kref_read',
  { takes: ['kref'], ...ACCESSES },
  (_, kref: Address) => atomic_read(kref),
);

/** Takes a reference. The count must not be 0. */
export const kref_get = kernelCall(
  'kref_get',
  { takes: ['kref'], ...ACCESSES },
  function* (k, kref: Address) {
    if ((yield* update(kref, 'add', 1)) <= 0)
      yield* warn(
        'use-after-free',
        `takes a reference on ${k.space.nameOf(kref)}, which has none left`,
      );
  },
);

/** Takes a reference unless the count is 0. Gives whether it did. */
export const kref_get_unless_zero = kernelCall(
  'kref_get_unless_zero',
  { takes: ['kref'], ...ACCESSES },
  (_, kref: Address) => atomic_inc_not_zero(kref),
);

/** Drops a reference, and gives whether it was the last. Then the caller runs `release`. */
export const kref_put = kernelCall(
  'kref_put',
  {
    takes: ['kref'],
    *scenario(kref: KernelObject<'kref'>, release: Code): Call<boolean> {
      const last = yield* perform<boolean>(kref_put, kref);
      if (last) yield* release();
      return last;
    },
    ...ACCESSES,
  },
  function* (k, kref: Address) {
    const old = yield* update(kref, 'add', -1);
    if (old <= 0)
      yield* warn(
        'use-after-free',
        `drops a reference on ${k.space.nameOf(kref)}, which has none left`,
      );
    return old === 1;
  },
);
