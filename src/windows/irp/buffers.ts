/** The buffers of a request. They last until it is completed. */
import { APC_LEVEL } from '../../../machines/windows/irql.js';
import type { Address, Block, Layout } from '../../engine/address-space.js';
import { allocateAs, release } from '../../engine/allocation.js';
import { InputError } from '../../engine/errors.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { send, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type KernelCall } from '../../primitive/call.js';
import { checkIrql, PAGE_FAULT, ruledCall } from '../irql/rules.js';
import { processOf } from '../thread/current.js';

const USER_BUFFER = 'user buffer@';

const buffersOf = (irp: Block): string => `set:buffers of ${irp.name}`;
const roomOf = (irp: Block): string => `variable:the room of ${irp.name}`;

export const isRequestBuffer = ({ name }: Block): boolean =>
  name.startsWith('buffer@') || name.startsWith(USER_BUFFER);

/** A process's own memory is pageable, and its addresses mean something else in any other process. */
const userGuard = procedure('user memory', function* (k, address: Address) {
  const { name } = k.space.blockAt(address)!;
  yield* checkIrql(`touches ${name}`, PAGE_FAULT);
  const owner = name.slice(USER_BUFFER.length).replace(/#\d+$/, '');
  if (processOf(k, owner) !== processOf(k, k.self.id))
    yield* warn('api-misuse', `touches ${name} outside the process that it belongs to`);
});

/** Gives a zeroed buffer: the process's own if `user`, and else one that the kernel has made resident. */
export const attach_buffer = kernelCall(
  'attach_buffer',
  UNSEEN,
  function* (k, irp: Address, size: number, user: number) {
    if (size === 0) return 0;
    const layout: Layout = user
      ? { name: USER_BUFFER + k.self.id, storage: 'stack', guard: userGuard }
      : { name: `buffer@${k.self.id}`, storage: 'stack' };
    const buffer = yield* allocateAs(k, layout, size, true);
    yield* send(buffersOf(k.space.blockAt(irp)!), {
      type: 'ADD',
      item: k.space.blockAt(buffer)!.name,
    });
    return buffer;
  },
);

/** Says how many bytes the I/O manager can copy back to the process. */
export const expect_output = kernelCall('expect_output', UNSEEN, (k, irp: Address, size: number) =>
  send(roomOf(k.space.blockAt(irp)!), { type: 'SET', value: size || null }),
);

/** `count` is the IRP's `IoStatus.Information`, which the I/O manager trusts. */
export function* checkOutput(irp: Block, count: Integer): Steps {
  const room = yield* send<number | null>(roomOf(irp), { type: 'GET' });
  if (room !== null && count > room)
    yield* warn(
      'out-of-bounds',
      `completes ${irp.name} with an Information of ${count}, for a buffer of ${room} bytes`,
    );
}

export function* freeBuffers(k: Context, irp: Block): Steps {
  for (const item of yield* send<string[]>(buffersOf(irp), { type: 'LIST' })) {
    yield* send(buffersOf(irp), { type: 'REMOVE', item });
    yield* release(k.space.named(item));
  }
  yield* send(roomOf(irp), { type: 'SET', value: null });
}

const probing = (name: string): KernelCall<[address: Address, size: Integer], void> =>
  ruledCall(name, { ...UNSEEN, irql: [APC_LEVEL] }, function* (k, address: Address, size: Integer) {
    if (size === 0) return;
    if (!k.space.blockAt(address)?.name.startsWith(USER_BUFFER))
      throw new InputError(
        `${name}() raises an exception for ${k.space.nameOf(address)}, and exceptions are not modelled`,
      );
    k.program.caveats.assume('a process keeps its buffers mapped until its request is complete');
    yield* userGuard(address);
  });

/** Checks that a buffer is the process's own. */
export const ProbeForRead = probing('ProbeForRead');
/** Like `ProbeForRead`, for one that is to be written. */
export const ProbeForWrite = probing('ProbeForWrite');
