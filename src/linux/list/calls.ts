/** Circular lists, made of plain loads and stores, so that an unlocked one races as it would. */
import type { Address } from '../../engine/address-space.js';
import { load, store, type Mode } from '../../engine/memory.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { fail } from '../../engine/steps.js';
import { kernelCall, scenarioMacro, type InScenario } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { Code } from '../../scenario/common.js';
import type { KernelObject, Pointer, Struct } from '../../scenario/handles.js';

export type List<T = unknown> = KernelObject<'list'> & { readonly entries?: T };

const LOCAL = { entry: 'local', symmetric: true } as const;

const [NEXT, PREV] = [0, 8];
const [POISON_NEXT, POISON_PREV] = [0x100, 0x122];

const get = (node: Address, link: number, mode: Mode = 'plain'): Steps<Address> =>
  load(node + link, 8, mode) as Steps<Address>;
const set = (node: Address, link: number, to: Address, mode: Mode = 'plain'): Steps =>
  store(node + link, 8, to, mode);

/** Makes the list empty. */
export const INIT_LIST_HEAD = kernelCall(
  'INIT_LIST_HEAD',
  { takes: ['list'], ...LOCAL },
  function* (_, head: Address) {
    yield* set(head, NEXT, head, 'marked');
    yield* set(head, PREV, head, 'marked');
  },
);

function* insert(node: Address, prev: Address, next: Address): Steps {
  if (node === prev || node === next)
    yield* fail('api-misuse', 'adds a node to a list that it is already on');
  yield* set(next, PREV, node);
  yield* set(node, NEXT, next);
  yield* set(node, PREV, prev);
  yield* set(prev, NEXT, node, 'marked');
}

/** Links a struct in at the front. */
export const list_add = kernelCall(
  'list_add',
  { takes: ['pointer', 'list'], ...LOCAL },
  function* (_, node: Address, head: Address) {
    yield* insert(node, head, yield* get(head, NEXT));
  },
);

/** Links a struct in at the back. */
export const list_add_tail = kernelCall(
  'list_add_tail',
  { takes: ['pointer', 'list'], ...LOCAL },
  function* (_, node: Address, head: Address) {
    yield* insert(node, yield* get(head, PREV), head);
  },
);

function* unlink(node: Address): Steps {
  const [next, prev] = [yield* get(node, NEXT), yield* get(node, PREV)];
  yield* set(next, PREV, prev);
  yield* set(prev, NEXT, next, 'marked');
}

/** Unlinks a struct, and poisons its links. */
export const list_del = kernelCall(
  'list_del',
  { takes: ['pointer'], ...LOCAL },
  function* (_, node: Address) {
    yield* unlink(node);
    yield* set(node, NEXT, POISON_NEXT);
    yield* set(node, PREV, POISON_PREV);
  },
);

/** Unlinks a struct, and leaves it as an empty list. */
export const list_del_init = kernelCall(
  'list_del_init',
  { takes: ['pointer'], ...LOCAL },
  function* (_, node: Address) {
    yield* unlink(node);
    yield* INIT_LIST_HEAD(node);
  },
);

const moving = (name: string, add: typeof list_add): typeof list_add =>
  kernelCall(
    name,
    { takes: ['pointer', 'list'], ...LOCAL },
    function* (_, node: Address, head: Address) {
      yield* unlink(node);
      yield* add(node, head);
    },
  );

/** Moves a struct to the front of a list. */
export const list_move = moving('list_move', list_add);
/** Moves a struct to the back of a list. */
export const list_move_tail = moving('list_move_tail', list_add_tail);

/** A list has no NULL at its end: on an empty one this is `out-of-bounds`. */
export const list_first_entry = kernelCall(
  'list_first_entry',
  {
    takes: ['list'],
    scenario: <T>(head: List<T>): Call<Struct<T>> => perform(list_first_entry, head),
    ...LOCAL,
  },
  function* (k, head: Address) {
    const first = yield* get(head, NEXT);
    if (first !== head) return first;
    return yield* fail(
      'out-of-bounds',
      `takes the head of the empty list ${k.space.nameOf(head)} for an entry`,
    );
  },
);

/** Gives whether the list is empty. It may be called without the list's lock. */
export const list_empty = kernelCall(
  'list_empty',
  { takes: ['list'], ...LOCAL },
  function* (_, head: Address) {
    return (yield* get(head, NEXT, 'marked')) === head;
  },
);

/** `node->next`: the head again after the last node, never NULL. */
const list_next = procedure('list_next', (_, node: Address) => get(node, NEXT), LOCAL);

/** Gives the first struct, or null if the list is empty. */
export const list_first_entry_or_null = scenarioMacro(
  'list_first_entry_or_null',
  ['list'],
  function* <T>(head: List<T>): Call<Struct<T> | null> {
    const first = yield* perform<Struct<T>>(list_next, head);
    return first.address === head.address ? null : first;
  },
);

type Walk = InScenario<<T>(head: List<T>, body: Code<[entry: Struct<T>]>) => Call>;

const walking = (name: string, safe: boolean): Walk =>
  scenarioMacro(name, ['list'], function* <T>(head: List<T>, body: Code<[entry: Struct<T>]>): Call {
    const after = (node: Pointer): Call<Struct<T>> => perform(list_next, node);
    for (let entry = yield* after(head); entry.address !== head.address;) {
      const next = safe ? yield* after(entry) : undefined;
      yield* body(entry);
      entry = next ?? (yield* after(entry));
    }
  });

/** Runs the body on each struct, from the front. */
export const list_for_each_entry = walking('list_for_each_entry', false);
/** Like `list_for_each_entry`, and the body may delete and free its entry. */
export const list_for_each_entry_safe = walking('list_for_each_entry_safe', true);
