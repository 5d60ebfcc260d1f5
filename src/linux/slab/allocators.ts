/** The kernel's allocators. Memory must go back to the one that it came from. */
import type { Address } from '../../engine/address-space.js';
import { allocate, allocationFails, free } from '../../engine/allocation.js';
import { toBlock, validate } from '../../engine/memory.js';
import type { ProcedureOptions, Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { send, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type CallOptions, type KernelCall } from '../../primitive/call.js';
import { in_interrupt } from '../cpu/calls.js';
import { isNew } from '../cpu/placement.js';
import { perhapsSleep } from '../sched/sleep.js';
import { __GFP_NOFAIL, __GFP_NOWARN, GFP_MAY_SLEEP, GFP_ZERO } from './gfp.js';

const PAGE_SIZE = 4096;
const SIZE_MAX = 2n ** 64n - 1n;
const KMALLOC_MAX_SIZE = 1024 * PAGE_SIZE;

/** As a report names it: `kmalloc`, `vmalloc`, `kvmalloc`, `__get_free_pages(2)` or a cache. */
type Allocator = string;

const cacheAt = (k: Context, cache: Address): Allocator =>
  `kmem_cache_alloc(${k.space.showData(cache)})`;
const pagesOf = (order: number): Allocator => `__get_free_pages(order ${order})`;

export const isSlab = (from: Allocator): boolean => /^(kmalloc|kmem_cache)/.test(from);
const isVirtual = (from: Allocator): boolean => from === 'vmalloc' || from === 'kvmalloc';

const originOf = (k: Context, address: Address): string =>
  `variable:the allocator of ${k.space.blockAt(address)!.name}`;

function* allocatorOf(k: Context, address: Address): Steps<Allocator | undefined> {
  const block = k.space.blockAt(address);
  if (block?.storage !== 'heap' || block.base !== address) return undefined;
  return (yield* send<Allocator | null>(originOf(k, address), { type: 'GET' })) ?? 'kmalloc';
}

export const ALLOCATES = {
  symmetric: true,
  // Only the block's name depends on who allocates first.
  entry: 'private',
  hint: ({ kind }) =>
    kind === 'sleep-in-atomic'
      ? 'Use kmalloc() with GFP_ATOMIC here, or leave the job to a work item.'
      : undefined,
} as const satisfies CallOptions;

export function* obtain(
  k: Context,
  call: string,
  from: Allocator,
  layout: string,
  size: Integer,
  flags: number,
): Steps<Address> {
  if (flags & GFP_MAY_SLEEP) yield* perhapsSleep(k, call);
  if (size === SIZE_MAX) return 0;
  if (size > KMALLOC_MAX_SIZE && !isVirtual(from)) {
    if (!(flags & __GFP_NOWARN))
      yield* warn(
        'api-misuse',
        `asks ${call}() for ${size} bytes, and it can give ${KMALLOC_MAX_SIZE}`,
      );
    return 0;
  }
  if (!(flags & __GFP_NOFAIL) && (yield* allocationFails(k))) return 0;
  const address = yield* allocate(layout, Number(size), (flags & GFP_ZERO) !== 0);
  if (from !== 'kmalloc') yield* send(originOf(k, address), { type: 'SET', value: from });
  return address;
}

export function* giveBack(
  k: Context,
  call: string,
  address: Address,
  accepts: (from: Allocator) => boolean,
): Steps {
  if (address === 0 || address === null) return;
  const from = yield* allocatorOf(k, address);
  if (from !== undefined && !accepts(from))
    yield* warn(
      'api-misuse',
      `calls ${call}() on ${k.space.showData(address)}, which came from ${from.replace(/^\w+$/, '$&()')}`,
    );
  yield* free(k, address);
}

function allocating<Detail extends number>(
  name: string,
  from: (k: Context, size: Integer, flags: number, detail: Detail) => Allocator,
): KernelCall<[layout: string, size: Integer, flags: number, detail: Detail], Address> {
  const show: ProcedureOptions['show'] = ([, size], result, space) =>
    `${name}(${size})${result === undefined ? '' : ` = ${space.showData(result || null)}`}`;
  return kernelCall(
    name,
    { ...ALLOCATES, show },
    (k, layout: string, size: Integer, flags: number, detail: Detail) =>
      obtain(k, name, from(k, size, flags, detail), layout, size, flags),
  );
}

/** Allocates pages that need not be next to each other. */
export const vmalloc = allocating('vmalloc', () => 'vmalloc');
/** Like `kmalloc`, but more than a page may come from `vmalloc`. */
export const kvmalloc = allocating('kvmalloc', (_, size, flags) =>
  size > PAGE_SIZE && flags & GFP_MAY_SLEEP ? 'kvmalloc' : 'kmalloc',
);
/** Allocates a power of two of pages. */
export const get_free_pages = allocating('__get_free_pages', (_, __, ___, order) => pagesOf(order));
/** Allocates one object of a cache. */
export const cache_alloc = allocating('kmem_cache_alloc', (k, _, __, cache) => cacheAt(k, cache));

const freeing = (name: string): CallOptions => ({
  symmetric: true,
  show: ([address], _, space) => `${name}(${space.showData(address)})`,
});

/** 6.12 leaves the job to a work item if it is in an interrupt, and only then. */
function* unmapping(k: Context, call: string): Steps {
  if (!isNew(k) || !(yield* in_interrupt())) yield* perhapsSleep(k, call);
}

/** Frees what `vmalloc` gave. It may sleep. */
export const vfree = kernelCall('vfree', freeing('vfree'), function* (k, address: Address) {
  yield* unmapping(k, 'vfree');
  yield* giveBack(k, 'vfree', address, (from) => from === 'vmalloc');
});

/** Either `kfree` or `vfree`, as the memory needs. */
export const kvfree = kernelCall('kvfree', freeing('kvfree'), function* (k, address: Address) {
  if (isVirtual((yield* allocatorOf(k, address)) ?? '')) yield* unmapping(k, 'kvfree');
  yield* giveBack(k, 'kvfree', address, (from) => isSlab(from) || isVirtual(from));
});

/** Frees pages, in the order that they were allocated with. */
export const free_pages = kernelCall(
  'free_pages',
  { symmetric: true },
  (k, address: Address, order: number) =>
    giveBack(k, 'free_pages', address, (from) => from === pagesOf(order)),
);

/** Gives an object back to its cache. */
export const cache_free = kernelCall(
  'kmem_cache_free',
  freeing('kmem_cache_free'),
  (k, address: Address, cache: Address) =>
    giveBack(k, 'kmem_cache_free', address, (from) => from === cacheAt(k, cache)),
);

/** The size that an allocation was asked for. */
export const allocated_size = kernelCall(
  'ksize',
  { symmetric: true, show: () => null },
  function* (k, address: Address) {
    return yield* toBlock<number>(yield* validate(k, address, 0, 'uses'), { type: 'SIZE' });
  },
);
