/** `atomic_t` and `kref`, as 32-bit integers in memory. */
import type { Address } from '../engine/address-space.js';
import { load, modify, store, type Update } from '../engine/memory.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import { warn } from '../engine/steps.js';

const LOCAL: ProcedureOptions = { entry: 'local' };

function* update(atomic: Address, how: Update, operand: number, other = 0): Steps<number> {
  return ((yield* modify(atomic, 4, how, operand >>> 0, other >>> 0)) as number) | 0;
}

export const atomic_read = procedure(
  'atomic_read',
  function* (_, atomic: Address) {
    return ((yield* load(atomic, 4, 'marked')) as number) | 0;
  },
  LOCAL,
);

export const atomic_set = procedure(
  'atomic_set',
  (_, atomic: Address, value: number) => store(atomic, 4, value >>> 0, 'marked'),
  LOCAL,
);

const stepping = <Result>(
  name: string,
  by: number,
  result: (value: number) => Result,
): Procedure<[atomic: Address], Result> =>
  procedure(
    name,
    function* (_, atomic: Address) {
      return result(((yield* update(atomic, 'add', by)) + by) | 0);
    },
    LOCAL,
  );

const adding = <Result>(
  name: string,
  sign: number,
  result: (value: number) => Result,
): Procedure<[amount: number, atomic: Address], Result> =>
  procedure(
    name,
    function* (_, amount: number, atomic: Address) {
      return result(((yield* update(atomic, 'add', sign * amount)) + sign * amount) | 0);
    },
    LOCAL,
  );

const nothing = (): void => undefined;
const itself = (value: number): number => value;
const isZero = (value: number): boolean => value === 0;

export const atomic_inc = stepping('atomic_inc', 1, nothing);
export const atomic_dec = stepping('atomic_dec', -1, nothing);
export const atomic_inc_return = stepping('atomic_inc_return', 1, itself);
export const atomic_dec_return = stepping('atomic_dec_return', -1, itself);
export const atomic_inc_and_test = stepping('atomic_inc_and_test', 1, isZero);
export const atomic_dec_and_test = stepping('atomic_dec_and_test', -1, isZero);
export const atomic_add = adding('atomic_add', 1, nothing);
export const atomic_sub = adding('atomic_sub', -1, nothing);
export const atomic_add_return = adding('atomic_add_return', 1, itself);
export const atomic_sub_return = adding('atomic_sub_return', -1, itself);

export const atomic_xchg = procedure(
  'atomic_xchg',
  (_, atomic: Address, value: number) => update(atomic, 'xchg', value),
  LOCAL,
);

export const atomic_cmpxchg = procedure(
  'atomic_cmpxchg',
  (_, atomic: Address, old: number, value: number) => update(atomic, 'cmpxchg', value, old),
  LOCAL,
);

/** Gives whether it added. */
export const atomic_add_unless = procedure(
  'atomic_add_unless',
  function* (_, atomic: Address, amount: number, unless: number) {
    return (yield* update(atomic, 'add_unless', amount, unless)) !== unless;
  },
  LOCAL,
);

export const atomic_inc_not_zero = procedure(
  'atomic_inc_not_zero',
  (_, atomic: Address) => atomic_add_unless(atomic, 1, 0),
  LOCAL,
);

export const kref_init = procedure('kref_init', (_, kref: Address) => atomic_set(kref, 1), LOCAL);

export const kref_read = procedure('kref_read', (_, kref: Address) => atomic_read(kref), LOCAL);

export const kref_get = procedure(
  'kref_get',
  function* (k, kref: Address) {
    if ((yield* update(kref, 'add', 1)) <= 0)
      yield* warn(
        'use-after-free',
        `takes a reference on ${k.space.nameOf(kref)}, which has none left`,
      );
  },
  LOCAL,
);

export const kref_get_unless_zero = procedure(
  'kref_get_unless_zero',
  (_, kref: Address) => atomic_inc_not_zero(kref),
  LOCAL,
);

/** Gives true if that was the last reference, and the caller must release the object. */
export const kref_put = procedure(
  'kref_put',
  function* (k, kref: Address) {
    const old = yield* update(kref, 'add', -1);
    if (old <= 0)
      yield* warn(
        'use-after-free',
        `drops a reference on ${k.space.nameOf(kref)}, which has none left`,
      );
    return old === 1;
  },
  LOCAL,
);
