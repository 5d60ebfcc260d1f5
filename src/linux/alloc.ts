/** Allocation and user copies. */
import type { Address } from '../engine/address-space.js';
import { allocate, allocationFails, free } from '../engine/allocation.js';
import { memcpy } from '../engine/memory.js';
import { procedure, type Procedure } from '../engine/procedure.js';
import { warn } from '../engine/steps.js';
import { GFP_MAY_SLEEP, GFP_ZERO } from './constants.js';
import { isKernelThread } from './placement.js';
import { perhapsSleep } from './sleep.js';

const allocating = (
  name: string,
  always: number,
): Procedure<[layout: string, size: number, flags: number], Address> =>
  procedure(
    name,
    function* (k, layout: string, size: number, flags: number) {
      if (flags & GFP_MAY_SLEEP) yield* perhapsSleep(k, name);
      if (yield* allocationFails(k)) return 0;
      return yield* allocate(layout, Number(size), ((flags | always) & GFP_ZERO) !== 0);
    },
    {
      // Only the block's name depends on who allocates first.
      entry: 'private',
      show: ([, , flags], result, space) =>
        `${name}(${(flags as number) & GFP_MAY_SLEEP ? 'GFP_KERNEL' : 'GFP_ATOMIC'})${result === undefined ? '' : ` = ${space.showData(result || null)}`}`,
    },
  );

export const kmalloc = allocating('kmalloc', 0);
export const kzalloc = allocating('kzalloc', GFP_ZERO);
export const kcalloc = allocating('kcalloc', GFP_ZERO);

export const kfree = procedure(
  'kfree',
  function* (k, address: Address) {
    if (address !== 0 && address !== null) yield* free(k, address);
  },
  {
    show: ([address], _, space) => `kfree(${space.showData(address)})`,
  },
);

/** With no addresses, only the context is checked. Gives the bytes that were not copied. */
const copying = (name: string): Procedure<[to?: Address, from?: Address, size?: number], number> =>
  procedure(
    name,
    function* (k, to?: Address, from?: Address, size?: number) {
      yield* perhapsSleep(k, name);
      if (isKernelThread(k))
        yield* warn('api-misuse', `calls ${name}() in a kernel thread, which has no user memory`);
      if (size) yield* memcpy(to!, from!, Number(size));
      return 0;
    },
    { entry: 'private' },
  );

export const copy_to_user = copying('copy_to_user');
export const copy_from_user = copying('copy_from_user');
