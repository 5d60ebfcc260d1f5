/** LIST_ENTRY, made of plain loads and stores, so that an unlocked list races as it would. */
import type { Address } from '../engine/address-space.js';
import { load, store } from '../engine/memory.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import { fail } from '../engine/steps.js';

const LOCAL: ProcedureOptions = { entry: 'local' };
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

export const InitializeListHead = procedure(
  'InitializeListHead',
  function* (_, head: Address) {
    yield* set(head, FLINK, head);
    yield* set(head, BLINK, head);
  },
  LOCAL,
);

export const IsListEmpty = procedure(
  'IsListEmpty',
  function* (_, head: Address) {
    return (yield* get(head, FLINK)) === head;
  },
  LOCAL,
);

const inserting = (name: string, link: number): Procedure<[head: Address, entry: Address], void> =>
  procedure(
    name,
    function* (_, head: Address, entry: Address) {
      const neighbour = yield* get(head, link);
      if (neighbour === entry || (yield* get(neighbour, opposite(link))) !== head) yield* corrupt();
      yield* set(entry, link, neighbour);
      yield* set(entry, opposite(link), head);
      yield* set(neighbour, opposite(link), entry);
      yield* set(head, link, entry);
    },
    LOCAL,
  );

export const InsertHeadList = inserting('InsertHeadList', FLINK);
export const InsertTailList = inserting('InsertTailList', BLINK);

/** Gives whether the list is now empty. */
export const RemoveEntryList = procedure(
  'RemoveEntryList',
  function* (_, entry: Address) {
    const [next, previous] = [yield* get(entry, FLINK), yield* get(entry, BLINK)];
    if ((yield* get(next, BLINK)) !== entry || (yield* get(previous, FLINK)) !== entry)
      yield* corrupt();
    yield* set(previous, FLINK, next);
    yield* set(next, BLINK, previous);
    return next === previous;
  },
  LOCAL,
);

/** An empty list gives its own head. */
const removing = (name: string, link: number): Procedure<[head: Address], Address> =>
  procedure(
    name,
    function* (_, head: Address) {
      const entry = yield* get(head, link);
      yield* RemoveEntryList(entry);
      return entry;
    },
    LOCAL,
  );

export const RemoveHeadList = removing('RemoveHeadList', FLINK);
export const RemoveTailList = removing('RemoveTailList', BLINK);
