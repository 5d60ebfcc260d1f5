/** The end of what a driver keeps only for its init. */
import type { ViolationKind } from '../../../machines/core/protocol.js';
import type { Address, Layout } from '../../engine/address-space.js';
import { release } from '../../engine/allocation.js';
import { toBlock } from '../../engine/memory.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import type { Routine } from '../../engine/program.js';
import { call, fail, pause } from '../../engine/steps.js';
import type { Value } from '../../engine/values.js';

export const INIT_CODE: Layout = { name: 'the init code', storage: 'static', size: 1 };

/** Fails once the init is over. */
export const duringInit = procedure(
  'during_init',
  function* (k, kind: ViolationKind, message: string) {
    const block = k.space.named(INIT_CODE.name);
    const access = { address: block.base, size: 1, write: false, mode: 'marked' } as const;
    yield { op: 'pause', merge: 'private', access };
    if ((yield* toBlock<number | null>(block, { type: 'SIZE' })) === null)
      yield* fail(kind, message);
  },
  UNSEEN,
);

/** The init, followed by the freeing of those blocks if it succeeds. */
export function freeingAfter(init: Routine, blocks: readonly Address[]): Routine {
  if (blocks.length === 0) return init;
  const { start } = procedure(init.name, function* (k, ...args: Value[]) {
    const status = yield* call(init, args);
    if (Number(status) < 0) return status;
    yield* pause();
    for (const address of blocks) yield* release(k.space.blockAt(address)!);
    return status;
  });
  return { ...init, start };
}
