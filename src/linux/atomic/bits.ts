/** Atomic operations on one of 32 flags. */
import type { Address } from '../../engine/address-space.js';
import { wholeNumber } from '../../engine/config.js';
import { load, modify, toBlock } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import { fail } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { ACCESSES } from './calls.js';

/** Gives the word as it was. */
type Access = (flags: Address, mask: number) => Steps<unknown>;

const set: Access = (flags, mask) => modify(flags, 4, 'or', mask);
const clear: Access = (flags, mask) => modify(flags, 4, 'and', ~mask >>> 0);
const read: Access = (flags) => load(flags, 4, 'marked');

const onBit = <Result>(
  name: string,
  access: Access,
  result: (wasSet: boolean) => Result,
): DirectCall<[bit: number, flags: Address], Result, ['number', 'bits']> =>
  kernelCall(
    name,
    { takes: ['number', 'bits'], ...ACCESSES },
    function* (_, bit: number, flags: Address) {
      const mask = 2 ** wholeNumber('a bit', bit, 0, 31);
      return result((((yield* access(flags, mask)) as number) & mask) !== 0);
    },
  );

/** Sets a flag. */
export const set_bit = onBit<void>('set_bit', set, () => undefined);
/** Clears a flag. */
export const clear_bit = onBit<void>('clear_bit', clear, () => undefined);
/** Gives whether a flag is set. */
export const test_bit = onBit('test_bit', read, Boolean);
/** Sets a flag, and gives whether it was set. */
export const test_and_set_bit = onBit('test_and_set_bit', set, Boolean);
/** Clears a flag, and gives whether it was set. */
export const test_and_clear_bit = onBit('test_and_clear_bit', clear, Boolean);

/** Gives back the address of the word that C is about to use, unless only a part of it is there. */
export const bit_word = kernelCall(
  'bit_word',
  { ...ACCESSES, show: () => null },
  function* (k, word: Address) {
    const block = k.space.blockAt(word);
    const size = block && (block.size ?? (yield* toBlock<number | null>(block, { type: 'SIZE' })));
    const left = size ? block.base + size - word : 0;
    if (left > 0 && left < 8)
      yield* fail(
        'out-of-bounds',
        `makes a bit operation on ${k.space.nameOf(word)}, which has ${left} bytes; it takes a whole unsigned long of 8`,
      );
    return word;
  },
);
