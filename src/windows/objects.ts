/** Where the kernel's objects may live, and how they are found there. */
import type { Value } from '../../machines/core/protocol.js';
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt, objectAt } from '../engine/allocation.js';
import { toBlock, validate } from '../engine/memory.js';
import type { Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { nameOf, warn } from '../engine/steps.js';
import type { Integer } from '../engine/values.js';

/** Like `createAt`, for an object that the kernel touches at DISPATCH_LEVEL. */
export function* createResident(k: Context, kind: string, address: Address): Steps<string> {
  const actor = yield* createAt(k, kind, address);
  const rule =
    kind === 'work_item' ? 'Verifier 0xC4/0x131' : 'bug check 0xA IRQL_NOT_LESS_OR_EQUAL';
  if (k.space.blockAt(address)!.guard)
    yield* warn(
      'api-misuse',
      `puts the ${kind} ${nameOf(actor)} in paged pool, though it must be resident (${rule})`,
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

/** The kernel's own access, which its own locks make part of the step. It races with nothing. */
export function* kernelAccess(
  k: Context,
  address: Address,
  size: number,
  value?: Integer,
): Steps<Value> {
  const write = value !== undefined;
  yield { op: 'pause', merge: 'always', access: { address, size, write, mode: 'kernel' } };
  const block = yield* validate(k, address, size, write ? 'writes' : 'reads');
  const offset = address - block.base;
  return yield* toBlock<Value>(
    block,
    write ? { type: 'STORE', offset, size, value } : { type: 'LOAD', offset, size },
  );
}
