/** LIST_ENTRY, made of plain loads and stores, so that an unlocked list races as it would. */
import type { Address } from '../../engine/address-space.js';
import { load, store } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import { fail } from '../../engine/steps.js';
import {
  kernelCall,
  type DirectCall,
  type InScenario,
  type KernelCall,
} from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject, Struct } from '../../scenario/handles.js';

export type List<T = unknown> = KernelObject<'list'> & { readonly entries?: T };

const ACCESSES = { entry: 'local', symmetric: true } as const;

const [FLINK, BLINK] = [0, 8];

const get = (entry: Address, link: number): Steps<Address> =>
  load(entry + link, 8, 'plain') as Steps<Address>;
const set = (entry: Address, link: number, to: Address): Steps =>
  store(entry + link, 8, to, 'plain');
const opposite = (link: number): number => BLINK - link;

const corrupt = (): Steps =>
  fail(
    'api-misuse',
    'corrupts a list, or finds it corrupt (bug check 0x139 KERNEL_SECURITY_CHECK_FAILURE)',
  );

/** Makes the list empty. */
export const InitializeListHead = kernelCall(
  'InitializeListHead',
  { takes: ['list'], ...ACCESSES },
  function* (_, head: Address) {
    yield* set(head, FLINK, head);
    yield* set(head, BLINK, head);
  },
);

/** Gives whether the list is empty. */
export const IsListEmpty = kernelCall(
  'IsListEmpty',
  { takes: ['list'], ...ACCESSES },
  function* (_, head: Address) {
    return (yield* get(head, FLINK)) === head;
  },
);

const inserting = (
  name: string,
  link: number,
): DirectCall<[head: Address, entry: Address], void, ['list', 'pointer']> =>
  kernelCall(
    name,
    { takes: ['list', 'pointer'], ...ACCESSES },
    function* (_, head: Address, entry: Address) {
      const neighbour = yield* get(head, link);
      if (neighbour === entry || (yield* get(neighbour, opposite(link))) !== head) yield* corrupt();
      yield* set(entry, link, neighbour);
      yield* set(entry, opposite(link), head);
      yield* set(neighbour, opposite(link), entry);
      yield* set(head, link, entry);
    },
  );

/** Links a struct in at the front. */
export const InsertHeadList = inserting('InsertHeadList', FLINK);
/** Links a struct in at the back. */
export const InsertTailList = inserting('InsertTailList', BLINK);

/** Unlinks a struct, and gives whether the list is now empty. */
export const RemoveEntryList = kernelCall(
  'RemoveEntryList',
  { takes: ['pointer'], ...ACCESSES },
  function* (_, entry: Address) {
    const [next, previous] = [yield* get(entry, FLINK), yield* get(entry, BLINK)];
    if ((yield* get(next, BLINK)) !== entry || (yield* get(previous, FLINK)) !== entry)
      yield* corrupt();
    yield* set(previous, FLINK, next);
    yield* set(next, BLINK, previous);
    return next === previous;
  },
);

type Removal = KernelCall<[head: Address], Address> &
  InScenario<<T>(head: List<T>) => Call<Struct<T> | null>>;

function removing(name: string, link: number): Removal {
  function* scenario<T>(head: List<T>): Call<Struct<T> | null> {
    const entry = yield* perform<Struct<T>>(removal, head);
    return entry.address === head.address ? null : entry;
  }
  const removal = kernelCall(
    name,
    { takes: ['list'], scenario, ...ACCESSES },
    function* (_, head: Address) {
      const entry = yield* get(head, link);
      yield* RemoveEntryList(entry);
      return entry;
    },
  );
  return removal;
}

/** Unlinks the first struct and gives it. An empty list gives null, and in C its own head. */
export const RemoveHeadList = removing('RemoveHeadList', FLINK);
/** Like `RemoveHeadList`, from the back. */
export const RemoveTailList = removing('RemoveTailList', BLINK);
