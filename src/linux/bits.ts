/** Atomic operations on one of 32 flags. */
import type { Address } from '../engine/address-space.js';
import { wholeNumber } from '../engine/config.js';
import { load, modify } from '../engine/memory.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';

/** Gives the word as it was. */
type Access = (flags: Address, mask: number) => Steps<unknown>;

const set: Access = (flags, mask) => modify(flags, 4, 'or', mask);
const clear: Access = (flags, mask) => modify(flags, 4, 'and', ~mask >>> 0);
const read: Access = (flags) => load(flags, 4, 'marked');

const onBit = (
  name: string,
  access: Access,
): Procedure<[bit: number, flags: Address], boolean | undefined> =>
  procedure(
    name,
    function* (_, bit: number, flags: Address) {
      const mask = 2 ** wholeNumber('a bit', bit, 0, 31);
      const was = (((yield* access(flags, mask)) as number) & mask) !== 0;
      return name.startsWith('test') ? was : undefined;
    },
    { entry: 'local' },
  );

export const set_bit = onBit('set_bit', set);
export const clear_bit = onBit('clear_bit', clear);
export const test_bit = onBit('test_bit', read);
export const test_and_set_bit = onBit('test_and_set_bit', set);
export const test_and_clear_bit = onBit('test_and_clear_bit', clear);
