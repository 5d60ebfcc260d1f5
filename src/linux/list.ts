/** Circular lists, made of plain loads and stores, so that an unlocked one races as it would. */
import type { Address } from '../engine/address-space.js';
import { load, store, type Mode } from '../engine/memory.js';
import { procedure, type ProcedureOptions, type Steps } from '../engine/procedure.js';
import { fail } from '../engine/steps.js';

const LOCAL: ProcedureOptions = { entry: 'local' };
const [NEXT, PREV] = [0, 8];
const [POISON_NEXT, POISON_PREV] = [0x100, 0x122];

const get = (node: Address, link: number, mode: Mode = 'plain'): Steps<Address> =>
  load(node + link, 8, mode) as Steps<Address>;
const set = (node: Address, link: number, to: Address, mode: Mode = 'plain'): Steps =>
  store(node + link, 8, to, mode);

export const INIT_LIST_HEAD = procedure(
  'INIT_LIST_HEAD',
  function* (_, head: Address) {
    yield* set(head, NEXT, head, 'marked');
    yield* set(head, PREV, head, 'marked');
  },
  LOCAL,
);

function* insert(node: Address, prev: Address, next: Address): Steps {
  if (node === prev || node === next)
    yield* fail('api-misuse', 'adds a node to a list that it is already on');
  yield* set(next, PREV, node);
  yield* set(node, NEXT, next);
  yield* set(node, PREV, prev);
  yield* set(prev, NEXT, node, 'marked');
}

export const list_add = procedure(
  'list_add',
  function* (_, node: Address, head: Address) {
    yield* insert(node, head, yield* get(head, NEXT));
  },
  LOCAL,
);

export const list_add_tail = procedure(
  'list_add_tail',
  function* (_, node: Address, head: Address) {
    yield* insert(node, yield* get(head, PREV), head);
  },
  LOCAL,
);

function* unlink(node: Address): Steps {
  const [next, prev] = [yield* get(node, NEXT), yield* get(node, PREV)];
  yield* set(next, PREV, prev);
  yield* set(prev, NEXT, next, 'marked');
}

export const list_del = procedure(
  'list_del',
  function* (_, node: Address) {
    yield* unlink(node);
    yield* set(node, NEXT, POISON_NEXT);
    yield* set(node, PREV, POISON_PREV);
  },
  LOCAL,
);

export const list_del_init = procedure(
  'list_del_init',
  function* (_, node: Address) {
    yield* unlink(node);
    yield* INIT_LIST_HEAD(node);
  },
  LOCAL,
);

const moving = (name: string, add: typeof list_add): typeof list_add =>
  procedure(
    name,
    function* (_, node: Address, head: Address) {
      yield* unlink(node);
      yield* add(node, head);
    },
    LOCAL,
  );

export const list_move = moving('list_move', list_add);
export const list_move_tail = moving('list_move_tail', list_add_tail);

/** C would give the head in the guise of an entry, and go wrong at its first use. */
export const list_first_entry = procedure(
  'list_first_entry',
  function* (k, head: Address) {
    const first = yield* get(head, NEXT);
    if (first !== head) return first;
    return yield* fail(
      'out-of-bounds',
      `takes the head of the empty list ${k.space.nameOf(head)} for an entry`,
    );
  },
  LOCAL,
);

export const list_empty = procedure(
  'list_empty',
  function* (_, head: Address) {
    return (yield* get(head, NEXT, 'marked')) === head;
  },
  LOCAL,
);

/** `node->next`: the head again after the last node, never NULL. */
export const list_next = procedure('list_next', (_, node: Address) => get(node, NEXT), LOCAL);
