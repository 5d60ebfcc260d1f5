/** `atomic_t`, as a 32-bit integer in memory. */
import type { Address } from '../../engine/address-space.js';
import { load, modify, store, type Update } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';

/** An access makes its own pause. */
export const ACCESSES = { entry: 'local', symmetric: true } as const;

export function* update(atomic: Address, how: Update, operand: number, other = 0): Steps<number> {
  return ((yield* modify(atomic, 4, how, operand >>> 0, other >>> 0)) as number) | 0;
}

/** Gives the value. */
export const atomic_read = kernelCall(
  'atomic_read',
  { takes: ['atomic'], ...ACCESSES },
  function* (_, atomic: Address) {
    return ((yield* load(atomic, 4, 'marked')) as number) | 0;
  },
);

/** Stores a value. */
export const atomic_set = kernelCall(
  'atomic_set',
  { takes: ['atomic', 'number'], ...ACCESSES },
  (_, atomic: Address, value: number) => store(atomic, 4, value >>> 0, 'marked'),
);

const stepping = <Result>(
  name: string,
  by: number,
  result: (value: number) => Result,
): DirectCall<[atomic: Address], Result, ['atomic']> =>
  kernelCall(name, { takes: ['atomic'], ...ACCESSES }, function* (_, atomic: Address) {
    return result(((yield* update(atomic, 'add', by)) + by) | 0);
  });

const adding = <Result>(
  name: string,
  sign: number,
  result: (value: number) => Result,
): DirectCall<[amount: number, atomic: Address], Result, ['number', 'atomic']> =>
  kernelCall(
    name,
    { takes: ['number', 'atomic'], ...ACCESSES },
    function* (_, amount: number, atomic: Address) {
      return result(((yield* update(atomic, 'add', sign * amount)) + sign * amount) | 0);
    },
  );

const nothing = (): void => undefined;
const itself = (value: number): number => value;
const isZero = (value: number): boolean => value === 0;

/** Adds 1. */
export const atomic_inc = stepping('atomic_inc', 1, nothing);
/** Subtracts 1. */
export const atomic_dec = stepping('atomic_dec', -1, nothing);
/** Adds 1, and gives the new value. */
export const atomic_inc_return = stepping('atomic_inc_return', 1, itself);
/** Subtracts 1, and gives the new value. */
export const atomic_dec_return = stepping('atomic_dec_return', -1, itself);
/** Adds 1, and gives whether the new value is 0. */
export const atomic_inc_and_test = stepping('atomic_inc_and_test', 1, isZero);
/** Subtracts 1, and gives whether the new value is 0. */
export const atomic_dec_and_test = stepping('atomic_dec_and_test', -1, isZero);
/** Adds an amount. */
export const atomic_add = adding('atomic_add', 1, nothing);
/** Subtracts an amount. */
export const atomic_sub = adding('atomic_sub', -1, nothing);
/** Adds an amount, and gives the new value. */
export const atomic_add_return = adding('atomic_add_return', 1, itself);
/** Subtracts an amount, and gives the new value. */
export const atomic_sub_return = adding('atomic_sub_return', -1, itself);

/** Stores a value, and gives the old one. */
export const atomic_xchg = kernelCall(
  'atomic_xchg',
  { takes: ['atomic', 'number'], ...ACCESSES },
  (_, atomic: Address, value: number) => update(atomic, 'xchg', value),
);

/** Stores `value` if it finds `old`. Gives what it found. */
export const atomic_cmpxchg = kernelCall(
  'atomic_cmpxchg',
  { takes: ['atomic', 'number', 'number'], ...ACCESSES },
  (_, atomic: Address, old: number, value: number) => update(atomic, 'cmpxchg', value, old),
);

/** Adds an amount unless it finds `unless`. Gives whether it added. */
export const atomic_add_unless = kernelCall(
  'atomic_add_unless',
  { takes: ['atomic', 'number', 'number'], ...ACCESSES },
  function* (_, atomic: Address, amount: number, unless: number) {
    return (yield* update(atomic, 'add_unless', amount, unless)) !== unless;
  },
);

/** Adds 1 unless it finds 0. Gives whether it added. */
export const atomic_inc_not_zero = kernelCall(
  'atomic_inc_not_zero',
  { takes: ['atomic'], ...ACCESSES },
  (_, atomic: Address) => atomic_add_unless(atomic, 1, 0),
);
