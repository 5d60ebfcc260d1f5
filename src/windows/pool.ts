/** Paged and non-paged pool. */
import type { Address } from '../engine/address-space.js';
import { allocateAs, allocationFails, free } from '../engine/allocation.js';
import { toBlock } from '../engine/memory.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { fail, send, warn } from '../engine/steps.js';
import type { Integer } from '../engine/values.js';
import { APC_LEVEL, DISPATCH_LEVEL, PagedPool } from './constants.js';
import { checkIrql, type Rule } from './irql.js';

const BAD_CALLER = 'bug check 0xC2 BAD_POOL_CALLER';
const PAGE_FAULT: Rule = [
  APC_LEVEL,
  'bug check 0xD1 DRIVER_IRQL_NOT_LESS_OR_EQUAL',
  'sleep-in-atomic',
];

const tagOf = (block: string): string => `variable:the tag of ${block}`;

/** A page might always be out, so any touch at a raised IRQL is reported. */
const pagedGuard = procedure('paged', (k, address: Address) =>
  checkIrql(`touches ${k.space.blockAt(address)!.name}`, PAGE_FAULT),
);

export const PAGED_CODE = procedure(
  'PAGED_CODE',
  () => checkIrql('runs pageable code', PAGE_FAULT),
  {
    entry: 'private',
    show: () => null,
  },
);

const checkPoolIrql = (verb: string, paged: boolean): Steps =>
  paged
    ? checkIrql(`${verb} paged pool`, [APC_LEVEL, BAD_CALLER, 'sleep-in-atomic'])
    : checkIrql(`${verb} non-paged pool`, [DISPATCH_LEVEL, BAD_CALLER]);

type Allocation = Procedure<[layout: string, size: Integer, type: number, tag?: number], Address>;

const allocating = (name: string, zeroed: boolean): Allocation =>
  procedure(
    name,
    function* (k, layout: string, size: Integer, type: number, tag?: number) {
      const paged = (type & PagedPool) !== 0;
      yield* checkPoolIrql('allocates', paged);
      if (size === 0) yield* warn('api-misuse', `allocates no bytes (${BAD_CALLER})`);
      if (yield* allocationFails(k)) return 0;
      const like = k.space.named(layout);
      const where = paged ? { ...like, name: `${layout}@paged`, guard: pagedGuard } : like;
      const address = yield* allocateAs(k, where, Number(size), zeroed);
      yield* send(tagOf(k.space.blockAt(address)!.name), { type: 'SET', value: tag ?? 0 });
      return address;
    },
    {
      // Only the block's name depends on who allocates first.
      entry: 'private',
      show: ([, , type], result, space) =>
        `${name}(${(type as number) & PagedPool ? 'PagedPool' : 'NonPagedPool'})${result === undefined ? '' : ` = ${space.blockAt(result)?.name ?? 'NULL'}`}`,
    },
  );

export const ExAllocatePool = allocating('ExAllocatePool', false);
export const ExAllocatePoolWithTag = allocating('ExAllocatePoolWithTag', false);
export const ExAllocatePoolZero = allocating('ExAllocatePoolZero', true);
export const ExAllocatePool2 = allocating('ExAllocatePool2', true);

/** A tag of 0, on either side, matches any. */
function* freePool(k: Context, address: Address, tag?: number): Steps {
  const block = k.space.blockAt(address);
  if (!address) return yield* fail('api-misuse', `frees NULL (${BAD_CALLER})`);
  yield* checkPoolIrql('frees', block?.guard !== undefined);
  if (
    block?.base === address &&
    (yield* toBlock<number | null>(block, { type: 'SIZE' })) !== null
  ) {
    const own = yield* send<number | null>(tagOf(block.name), { type: 'GET' });
    yield* send(tagOf(block.name), { type: 'SET', value: null });
    if (own && tag && own !== tag)
      yield* warn('api-misuse', `frees ${block.name} with the wrong tag (${BAD_CALLER})`);
  }
  yield* free(k, address);
}

const freeing = (name: string): Procedure<[address: Address, tag?: number], void> =>
  procedure(name, freePool, {
    show: ([address], _, space) =>
      `${name}(${space.blockAt(address)?.base === address ? space.blockAt(address)!.name : space.show(address)})`,
  });

export const ExFreePool = freeing('ExFreePool');
export const ExFreePoolWithTag = freeing('ExFreePoolWithTag');
