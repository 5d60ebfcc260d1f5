/** Paged and non-paged pool. */
import { APC_LEVEL, DISPATCH_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { allocateAs, allocationFails, free } from '../../engine/allocation.js';
import { toBlock, validate } from '../../engine/memory.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, send, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import {
  kernelCall,
  type DirectCall,
  type InScenario,
  type KernelCall,
} from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import { allocateStruct, type Struct, type StructType } from '../../scenario/handles.js';
import { checkIrql, PAGE_FAULT } from '../irql/rules.js';

export const PagedPool = 1;

const BAD_CALLER = 'bug check 0xC2 BAD_POOL_CALLER';

const tagOf = (block: string): string => `variable:the tag of ${block}`;

const pagedGuard = procedure('paged', (k, address: Address) =>
  checkIrql(`touches ${k.space.blockAt(address)!.name}`, PAGE_FAULT),
);

/** Says that this code may be paged out, so it must not run at DISPATCH_LEVEL. */
export const PAGED_CODE = kernelCall(
  'PAGED_CODE',
  { takes: [], symmetric: true, entry: 'private', show: () => null },
  () => checkIrql('runs pageable code', PAGE_FAULT),
);

/** The compiler calls this in a function of a PAGE section: at its start, and after each of its calls. */
export const runs_paged = kernelCall('runs_paged', UNSEEN, (_, name: string) =>
  checkIrql(`runs the pageable code of ${name}()`, PAGE_FAULT),
);

/** For memory that the kernel keeps using at DISPATCH_LEVEL. */
export const check_resident = kernelCall(
  'check_resident',
  UNSEEN,
  function* (k, address: Address, size: number) {
    const { name, guard } = yield* validate(k, address, size, 'writes');
    if (guard) yield* warn('api-misuse', `gives the kernel ${name}, though it must be resident`);
  },
);

const checkPoolIrql = (verb: string, paged: boolean): Steps =>
  paged
    ? checkIrql(`${verb} paged pool`, [APC_LEVEL, BAD_CALLER, 'sleep-in-atomic'])
    : checkIrql(`${verb} non-paged pool`, [DISPATCH_LEVEL, BAD_CALLER]);

type Allocation = KernelCall<[layout: string, size: Integer, type: number, tag?: number], Address> &
  InScenario<<T>(pool: number, type: StructType<T>, tag?: number) => Call<Struct<T> | null>>;

function allocating(name: string, zeroed: boolean): Allocation {
  const allocation: Allocation = kernelCall(
    name,
    {
      takes: ['number', 'any', 'any?'],
      scenario: <T>(pool: number, type: StructType<T>, tag?: number): Call<Struct<T> | null> =>
        allocateStruct(type, (layout, size) => perform(allocation, layout, size, pool, tag)),
      symmetric: true,
      // Only the block's name depends on who allocates first.
      entry: 'private',
      show: ([, , type], result, space) =>
        `${name}(${(type as number) & PagedPool ? 'PagedPool' : 'NonPagedPool'})${result === undefined ? '' : ` = ${space.blockAt(result)?.name ?? 'NULL'}`}`,
    },
    function* (k, layout: string, size: Integer, type: number, tag?: number) {
      const paged = (type & PagedPool) !== 0;
      yield* checkPoolIrql('allocates', paged);
      if (size === 0) yield* warn('api-misuse', `allocates no bytes (${BAD_CALLER})`);
      if (name === 'ExAllocatePool2' && tag === 0)
        yield* warn('api-misuse', `gives ${name}() the tag 0`);
      if (yield* allocationFails(k)) return 0;
      const like = k.space.named(layout);
      const where = paged ? { ...like, name: `${layout}@paged`, guard: pagedGuard } : like;
      const address = yield* allocateAs(k, where, Number(size), zeroed);
      yield* send(tagOf(k.space.blockAt(address)!.name), { type: 'SET', value: tag ?? 0 });
      return address;
    },
  );
  return allocation;
}

/** Gives a block of pool, or null. */
export const ExAllocatePool = allocating('ExAllocatePool', false);
/** Gives a block of pool, or null. A free with another tag is an error. */
export const ExAllocatePoolWithTag = allocating('ExAllocatePoolWithTag', false);
/** Like `ExAllocatePoolWithTag`, zeroed. */
export const ExAllocatePoolZero = allocating('ExAllocatePoolZero', true);
/** The newer form of `ExAllocatePoolZero`. */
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

const freeing = (
  name: string,
): DirectCall<[block: Address, tag?: number], void, ['pointer', 'any?']> =>
  kernelCall(
    name,
    {
      takes: ['pointer', 'any?'],
      symmetric: true,
      show: ([address], _, space) =>
        `${name}(${space.blockAt(address)?.base === address ? space.blockAt(address)!.name : space.show(address)})`,
    },
    freePool,
  );

/** Frees a block of pool. */
export const ExFreePool = freeing('ExFreePool');
/** Frees a block of pool, which must have that tag. */
export const ExFreePoolWithTag = freeing('ExFreePoolWithTag');
