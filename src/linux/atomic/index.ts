import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import atomicHeader from './atomic.h';
import atomic64Header from './atomic64.h';
import bitopsHeader from './bitops.h';
import * as bits from './bits.js';
import * as calls from './calls.js';
import * as kref from './kref.js';
import refcountHeader from './refcount.h';

export const atomics = primitive({
  name: 'atomic',
  system: 'linux',
  calls: { ...calls, ...bits, ...kref } as typeof calls & typeof bits & typeof kref,
  objects: {
    /** A 32-bit integer for the `atomic_` calls. */
    atomic:
      (builder) =>
      (name: string, initial: number = 0, options: Placed = {}) =>
        builder.object('atomic', name, options, {}, (at) => [calls.atomic_set, at, initial]),
    /** 32 flags for `set_bit` and the like, all clear. */
    bits: plainObject('bits', calls.atomic_set, 0),
    /** A reference count, which starts at 1. */
    kref: plainObject('kref', kref.kref_init),
  },
  headers: [atomicHeader, atomic64Header, bitopsHeader, refcountHeader],
});
