/** Allocation and user copies. */
import type { Address } from '../../engine/address-space.js';
import { InputError } from '../../engine/errors.js';
import { memcpy } from '../../engine/memory.js';
import { warn } from '../../engine/steps.js';
import { kernelCall, type InScenario, type KernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import { allocateStruct, type Struct, type StructType } from '../../scenario/handles.js';
import { isKernelThread } from '../cpu/placement.js';
import { perhapsSleep } from '../sched/sleep.js';
import { ALLOCATES, giveBack, isSlab, obtain } from './allocators.js';
import { GFP_MAY_SLEEP, GFP_ZERO } from './gfp.js';

type Allocation = KernelCall<[layout: string, size: number, flags: number], Address> &
  InScenario<<T>(type: StructType<T>, flags: number) => Call<Struct<T> | null>>;

function allocating(name: string, always: number): Allocation {
  const allocation: Allocation = kernelCall(
    name,
    {
      scenario<T>(type: StructType<T>, flags: number): Call<Struct<T> | null> {
        if (!Number.isInteger(flags))
          throw new InputError(`argument 2 of ${name}() must be flags, such as k.GFP_KERNEL`);
        return allocateStruct(type, (layout, size) => perform(allocation, layout, size, flags));
      },
      ...ALLOCATES,
      show: ([, , flags], result, space) =>
        `${name}(${(flags as number) & GFP_MAY_SLEEP ? 'GFP_KERNEL' : 'GFP_ATOMIC'})${result === undefined ? '' : ` = ${space.showData(result || null)}`}`,
    },
    (k, layout: string, size: number, flags: number) =>
      obtain(k, name, 'kmalloc', layout, size, flags | always),
  );
  return allocation;
}

/** Allocates a struct, or gives null. With `GFP_KERNEL` it may sleep. */
export const kmalloc = allocating('kmalloc', 0);
/** Like `kmalloc`, and the memory is zeroed. */
export const kzalloc = allocating('kzalloc', GFP_ZERO);
/** Like `kzalloc`; a scenario's has room for one struct. */
export const kcalloc = allocating('kcalloc', GFP_ZERO);

/** Frees an allocation, and with it the kernel objects in it. NULL does nothing. */
export const kfree = kernelCall(
  'kfree',
  {
    takes: ['pointer'],
    symmetric: true,
    show: ([address], _, space) => `kfree(${space.showData(address)})`,
  },
  (k, address: Address) => giveBack(k, 'kfree', address, isSlab),
);

type Copy = KernelCall<[to?: Address, from?: Address, size?: number], number> &
  InScenario<() => Call<number>>;

/** With no addresses, only the context is checked. */
function copying(name: string): Copy {
  const copy: Copy = kernelCall(
    name,
    { scenario: (): Call<number> => perform(copy), entry: 'private' },
    function* (k, to?: Address, from?: Address, size?: number) {
      yield* perhapsSleep(k, name);
      if (isKernelThread(k))
        yield* warn('api-misuse', `calls ${name}() in a kernel thread, which has no user memory`);
      if (size) yield* memcpy(to!, from!, Number(size));
      return 0;
    },
  );
  return copy;
}

/** May sleep, and needs a process. Gives the bytes that were not copied. */
export const copy_to_user = copying('copy_to_user');
/** May sleep, and needs a process. Gives the bytes that were not copied. */
export const copy_from_user = copying('copy_from_user');
