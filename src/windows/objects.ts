/** Where the kernel's objects may live, and how they are found there. */
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../engine/allocation.js';
import { toBlock } from '../engine/memory.js';
import type { Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { nameOf, warn } from '../engine/steps.js';
import type { Value } from '../engine/values.js';

/** Like `createAt`, for an object that the kernel touches at DISPATCH_LEVEL. */
export function* createResident(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* createAt(k, kind, address);
  if (k.space.blockAt(address)!.guard)
    yield* warn(
      'api-misuse',
      `puts the ${kind} ${nameOf(actor)} in paged pool, though it must be resident (bug check 0xA IRQL_NOT_LESS_OR_EQUAL)`,
    );
  return actor;
}

/** Like `initialisedAt`, for the calls that take zeroed memory for an idle object. */
export function* initialisedOrZeroAt(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* objectAt(k, kind, address);
  const block = k.space.blockAt(address)!;
  const first = yield* toBlock<Value>(block, {
    type: 'LOAD',
    offset: address - block.base,
    size: 1,
  });
  return first === 0 ? actor : yield* initialisedAt(k, kind, address);
}
