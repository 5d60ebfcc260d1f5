/** Mappings of a device's registers. */
import { MAX_BLOCK_SIZE, type Address } from '../../engine/address-space.js';
import { allocateAs, owe } from '../../engine/allocation.js';
import { validate } from '../../engine/memory.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { fail } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { dispose, unreleased } from './resources.js';

const MAPPING = 'the mapping of ';
const PAGE_SIZE = 4096;

const plainAccess = procedure(
  'guard',
  function* ({ program }) {
    program.caveats.assume(
      'a register that is read through a plain pointer holds what was written',
    );
  },
  UNSEEN,
);

export const map_registers = procedure(
  'map_registers',
  function* (k, start: Integer, size: Integer) {
    const name = `${MAPPING}0x${start.toString(16)}`;
    const pages = Math.min(MAX_BLOCK_SIZE, Math.ceil(Number(size) / PAGE_SIZE) * PAGE_SIZE);
    const base = yield* allocateAs(k, { name, storage: 'kernel', guard: plainAccess }, pages, true);
    yield* owe(unreleased(k.space.blockAt(base)!.name));
    return base;
  },
  { ...UNSEEN, show: ([start]) => `ioremap(0x${(start as Integer).toString(16)})` },
);

export const unmap_registers = procedure(
  'unmap_registers',
  function* (k, address: Address) {
    const block = k.space.blockAt(address);
    if (block?.name.startsWith(MAPPING) && address - block.base < PAGE_SIZE)
      return yield* dispose(k, address);
    yield* fail('api-misuse', `unmaps ${k.space.nameOf(address)}, which ioremap() did not give`);
  },
  { symmetric: true, show: ([address], _, space) => `iounmap(${space.showData(address)})` },
);

/** Registers hold no state, so a write is like a read: it only needs the mapping to be there. */
export const access_register = procedure(
  'access_register',
  function* (k, address: Address, size: number, write: boolean) {
    yield {
      op: 'pause',
      merge: 'private',
      access: { address, size, write: false, mode: 'marked' },
    };
    yield* validate(k, address, size, write ? 'writes' : 'reads');
  },
  {
    ...UNSEEN,
    show: ([address, size, write], _, space) =>
      `${write ? 'write' : 'read'} ${space.nameOf(address as Address, size as number)}`,
  },
);
