/** Interlocked operations on signed integers in memory. */
import type { Address } from '../../engine/address-space.js';
import { load, modify, store, type Update } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';

/** An access makes its own pause. */
const ACCESSES = { entry: 'local', symmetric: true } as const;
/** Any variable will do for a LONG. */
const LONG = 'long|pointer';

const LONG_SIZE = 4;

/** Gives the old value. */
function* update(target: Address, how: Update, operand: number, other = 0): Steps<number> {
  return ((yield* modify(target, LONG_SIZE, how, operand >>> 0, other >>> 0)) as number) | 0;
}

function* add(target: Address, amount: number): Steps<number> {
  return ((yield* update(target, 'add', amount)) + amount) | 0;
}

const givingOld = (
  name: string,
  how: Update,
): DirectCall<[target: Address, value: number], number, [typeof LONG, 'number']> =>
  kernelCall(name, { takes: [LONG, 'number'], ...ACCESSES }, (_, target: Address, value: number) =>
    update(target, how, value),
  );

/** Adds 1, and gives the new value. */
export const InterlockedIncrement = kernelCall(
  'InterlockedIncrement',
  { takes: [LONG], ...ACCESSES },
  (_, target: Address) => add(target, 1),
);
/** Subtracts 1, and gives the new value. */
export const InterlockedDecrement = kernelCall(
  'InterlockedDecrement',
  { takes: [LONG], ...ACCESSES },
  (_, target: Address) => add(target, -1),
);
/** Adds an amount, and gives the new value. */
export const InterlockedAdd = kernelCall(
  'InterlockedAdd',
  { takes: [LONG, 'number'], ...ACCESSES },
  (_, target: Address, amount: number) => add(target, amount),
);
/** Stores a value, and gives the old one. */
export const InterlockedExchange = givingOld('InterlockedExchange', 'xchg');
/** Adds an amount, and gives the old value. */
export const InterlockedExchangeAdd = givingOld('InterlockedExchangeAdd', 'add');
/** Keeps only these bits, and gives the old value. */
export const InterlockedAnd = givingOld('InterlockedAnd', 'and');
/** Sets these bits, and gives the old value. */
export const InterlockedOr = givingOld('InterlockedOr', 'or');
/** Flips these bits, and gives the old value. */
export const InterlockedXor = givingOld('InterlockedXor', 'xor');

/** Stores `value` if it finds `comparand`. Gives what it found. */
export const InterlockedCompareExchange = kernelCall(
  'InterlockedCompareExchange',
  { takes: [LONG, 'number', 'number'], ...ACCESSES },
  (_, target: Address, value: number, comparand: number) =>
    update(target, 'cmpxchg', value, comparand),
);

/** A read that does not race with these calls. */
export const ReadAcquire = kernelCall(
  'ReadAcquire',
  { takes: [LONG], ...ACCESSES },
  function* (_, source: Address) {
    return ((yield* load(source, LONG_SIZE, 'marked')) as number) | 0;
  },
);

/** A write that does not race with these calls. */
export const WriteRelease = kernelCall(
  'WriteRelease',
  { takes: [LONG, 'number'], ...ACCESSES },
  (_, target: Address, value: number) => store(target, LONG_SIZE, value >>> 0, 'marked'),
);
