/** Timers and tasklets whose handler or data a C driver assigns by hand. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Callback } from '../../../machines/linux/tasklet.js';
import type { Address } from '../../engine/address-space.js';
import { toBlock, validate } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, kindOf, nameOf, send } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';

/** Follows the setting up of an object, and says where its members are. */
export const bind_fields = kernelCall(
  'bind_fields',
  { entry: 'local', symmetric: true, show: () => null },
  (k, kind: string, object: Address, handler: Address, data: Address) =>
    send(k.space.actorAt(kind, object), {
      type: 'FIELDS',
      fields: { handler, data: data || null },
    }),
);

function* read(k: Context, address: Address): Steps<Value> {
  const access = { address, size: 8, write: false, mode: 'kernel' } as const;
  yield { op: 'pause', merge: 'always', access };
  const block = yield* validate(k, address, 8, 'reads');
  return yield* toBlock<Value>(block, { type: 'LOAD', offset: address - block.base, size: 8 });
}

/** The handler and data that an object has at this instant. */
export function* callbackNow(k: Context, object: string, callback: Callback): Steps<Callback> {
  const { fields } = callback;
  if (!fields) return callback;
  // A function's block has no bytes.
  const code = k.space.blockAt(yield* read(k, fields.handler));
  if (code?.size !== 0)
    yield* fail(
      'api-misuse',
      `uses the ${kindOf(object)} ${nameOf(object)}, which has no function`,
    );
  return { handler: code!.name, data: fields.data ? yield* read(k, fields.data) : callback.data };
}
