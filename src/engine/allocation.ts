/** The life of a block, and of the kernel objects in it. */
import { MAX_BLOCK_SIZE, type Address, type Block, type Layout } from './address-space.js';
import { InputError } from './errors.js';
import { evict, toBlock, validate } from './memory.js';
import { procedure, UNSEEN, type Steps } from './procedure.js';
import type { Context } from './program.js';
import { choose, fail, kindOf, nameOf, note, send, share, warn } from './steps.js';

const MAX_BLOCKS_PER_SITE = 100_000;

/** Records something that the driver must give back before it goes, such as `buf is never freed`. */
export const owe = (leak: string): Steps => send(`owed:${leak}`, { type: 'SET', value: true });

export const repay = (leak: string): Steps => send(`owed:${leak}`, { type: 'SET', value: null });

export function* reportLeaks(): Steps {
  for (const leak of (yield { op: 'leaks' }) as string[])
    yield* warn('leak', leak, { whole: true });
}

export function* allocationFails(k: Context): Steps<boolean> {
  if (!k.config.failAlloc) k.program.caveats.skip('allocations that fail', '--fail-alloc');
  return k.config.failAlloc && (yield* choose([false, true]));
}

/** Makes a block like `layout` under the first name that this run has not used. */
export function* allocateAs(
  k: Context,
  layout: Layout,
  size: number,
  zeroed: boolean,
): Steps<Address> {
  if (size > MAX_BLOCK_SIZE)
    throw new InputError(`an allocation may have at most ${MAX_BLOCK_SIZE} bytes, not ${size}`);
  // On dedicated CPUs, handlers that allocate at one line must not share its count.
  const isOwn = k.config.dedicated && layout.storage === 'heap' && !k.self.central;
  const name = isOwn ? `${layout.name}@${k.self.id}` : layout.name;
  // Only a local's name is used again. Any other site keeps count from its second block on.
  const count = layout.storage === 'stack' ? undefined : `variable:blocks called ${name}`;
  for (let n = 1; n <= MAX_BLOCKS_PER_SITE; n++) {
    if (count && n === 2) n += (yield* send<number | null>(count, { type: 'GET' })) ?? 0;
    const block = k.space.declare({ ...layout, name: n === 1 ? name : `${name}#${n}` });
    if (!(yield* toBlock<boolean>(block, { type: 'ALLOCATE', size, zeroed }))) continue;
    if (n > MAX_BLOCKS_PER_SITE) break;
    if (count && n > 1) yield* send(count, { type: 'SET', value: n - 1 });
    if (block.storage === 'heap') yield* owe(`${block.name} is never freed`);
    return block.base;
  }
  throw new InputError(`a run may allocate ${layout.name} at most ${MAX_BLOCKS_PER_SITE} times`);
}

/** Allocates by the name of a layout that the program has declared. */
export const allocate = procedure(
  'allocate',
  (k, layout: string, size: number, zeroed: boolean) =>
    allocateAs(k, k.space.named(layout), size, zeroed),
  UNSEEN,
);

/** Ends a block's life without asking whose it is. */
export function* release(block: Block): Steps {
  const size = yield* toBlock<number | null>(block, { type: 'SIZE' });
  if (size === null)
    return yield* fail('double-free', `frees ${block.name}`, { freed: block.name });
  const access = { address: block.base, size, write: true, mode: 'kernel' } as const;
  yield { op: 'pause', merge: 'always', access };
  yield* evict(block, 0, size);
  yield* toBlock(block, { type: 'FREE', reusable: block.storage === 'stack' });
  if (block.storage === 'heap') yield* repay(`${block.name} is never freed`);
  yield* note({ type: 'free', block: block.name });
}

export function* free(k: Context, address: Address): Steps {
  const block = k.space.blockAt(address);
  if (block?.storage === 'heap' && block.base === address) return yield* release(block);
  yield* fail('api-misuse', `frees ${k.space.nameOf(address)}, which no allocation returned`);
}

const localsOf = (k: Context): string => `set:locals of ${k.self.id}`;

/** Makes room for a variable whose address is taken. `layout` has `stack` storage. */
export const pushLocal = procedure(
  'local',
  function* (k, layout: string, size: number, zeroed: boolean): Steps<Address> {
    const local = { ...k.space.named(layout), name: `${layout}@${k.self.id}` };
    const address = yield* allocateAs(k, local, size, zeroed);
    if (k.self.unwinds)
      yield* send(localsOf(k), { type: 'ADD', item: k.space.blockAt(address)!.name });
    return address;
  },
  UNSEEN,
);

export const popLocal = procedure(
  'local',
  function* (k, address: Address) {
    const block = k.space.blockAt(address)!;
    if (k.self.unwinds) yield* send(localsOf(k), { type: 'REMOVE', item: block.name });
    yield* release(block);
  },
  UNSEEN,
);

export function* popAllLocals(k: Context): Steps {
  for (const name of yield* send<string[]>(localsOf(k), { type: 'LIST' }))
    yield* popLocal(k.space.named(name).base);
}

/** The actor of a kernel object that the driver names, once its memory is known to be usable. */
export function* objectAt(k: Context, kind: string, address: Address): Steps<string> {
  const block = yield* validate(k, address, 1, 'uses');
  if (block.guard) yield { op: 'call', routine: block.guard, args: [address] };
  return k.space.actorAt(kind, address);
}

/** Like `objectAt`, for an object that must have been initialised. */
export function* initialisedAt(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* objectAt(k, kind, address);
  if (yield* toBlock<boolean>(k.space.blockAt(address)!, { type: 'HOUSES', actor })) return actor;
  return yield* fail('api-misuse', `uses the ${kind} ${nameOf(actor)} before it is initialised`);
}

/** Like `objectAt`, for an object being initialised: its machine gets `FREE` with the memory. */
export function* createAt(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* objectAt(k, kind, address);
  const block = k.space.blockAt(address)!;
  if (yield* toBlock<boolean>(block, { type: 'HOUSES', actor })) yield* share(actor, k.self.id);
  yield* toBlock(block, { type: 'LODGE', offset: address - block.base, actor });
  return actor;
}

/** The kernel touches an object of the driver's on its own account. */
export function* touch(k: Context, actor: string): Steps {
  const address = k.space.addressOf(actor);
  const block = yield* validate(k, address, 1, 'uses');
  if (block.storage === 'static' && (yield* send<boolean>('module:driver', { type: 'GONE?' })))
    yield* fail('run-after-unload', `uses ${kindOf(actor)} ${nameOf(actor)} after the unload`);
}
