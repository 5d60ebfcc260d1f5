/** Interlocked operations on signed integers in memory. */
import type { Address } from '../engine/address-space.js';
import { load, modify, store, type Update } from '../engine/memory.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';

const LOCAL: ProcedureOptions = { entry: 'local' };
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
): Procedure<[target: Address, value: number, comparand?: number], number> =>
  procedure(
    name,
    (_, target: Address, value: number, comparand?: number) =>
      update(target, how, value, comparand),
    LOCAL,
  );

export const InterlockedIncrement = procedure(
  'InterlockedIncrement',
  (_, target: Address) => add(target, 1),
  LOCAL,
);
export const InterlockedDecrement = procedure(
  'InterlockedDecrement',
  (_, target: Address) => add(target, -1),
  LOCAL,
);
export const InterlockedAdd = procedure(
  'InterlockedAdd',
  (_, target: Address, amount: number) => add(target, amount),
  LOCAL,
);
export const InterlockedExchange = givingOld('InterlockedExchange', 'xchg');
export const InterlockedExchangeAdd = givingOld('InterlockedExchangeAdd', 'add');
export const InterlockedCompareExchange = givingOld('InterlockedCompareExchange', 'cmpxchg');
export const InterlockedAnd = givingOld('InterlockedAnd', 'and');
export const InterlockedOr = givingOld('InterlockedOr', 'or');
export const InterlockedXor = givingOld('InterlockedXor', 'xor');

export const ReadAcquire = procedure(
  'ReadAcquire',
  function* (_, source: Address) {
    return ((yield* load(source, LONG_SIZE, 'marked')) as number) | 0;
  },
  LOCAL,
);

export const WriteRelease = procedure(
  'WriteRelease',
  (_, target: Address, value: number) => store(target, LONG_SIZE, value >>> 0, 'marked'),
  LOCAL,
);
