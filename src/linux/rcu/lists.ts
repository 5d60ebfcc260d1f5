/** Lists that readers walk with no lock, for scenarios. C has them in `rculist.h`. */
import type { Address } from '../../engine/address-space.js';
import { load, store } from '../../engine/memory.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import { kernelCall, scenarioMacro } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { Code } from '../../scenario/common.js';
import type { Struct } from '../../scenario/handles.js';
import { list_add, list_add_tail, type List } from '../list/calls.js';

const LOCAL = { entry: 'local', symmetric: true } as const;
const [NEXT, PREV] = [0, 8];
const POISON_PREV = 0x122;

const get = (link: Address): Steps<Address> => load(link, 8, 'plain') as Steps<Address>;

// The plain forms already publish a node last, with a marked store.
const adding = (name: string, add: typeof list_add): typeof list_add =>
  kernelCall(name, { takes: ['pointer', 'list'], ...LOCAL }, (_, node: Address, head: Address) =>
    add(node, head),
  );

/** Links a struct in at the front, while readers walk the list. */
export const list_add_rcu = adding('list_add_rcu', list_add);
/** Links a struct in at the back, while readers walk the list. */
export const list_add_tail_rcu = adding('list_add_tail_rcu', list_add_tail);

/** Unlinks a struct. A reader that is on it can go on, so free it only after a grace period. */
export const list_del_rcu = kernelCall(
  'list_del_rcu',
  { takes: ['pointer'], ...LOCAL },
  function* (_, node: Address) {
    const [next, prev] = [yield* get(node + NEXT), yield* get(node + PREV)];
    yield* store(next + PREV, 8, prev, 'plain');
    yield* store(prev + NEXT, 8, next, 'marked');
    yield* store(node + PREV, 8, POISON_PREV, 'plain');
  },
);

/** Puts the second struct in the first one's place. A reader sees one or the other. */
export const list_replace_rcu = kernelCall(
  'list_replace_rcu',
  { takes: ['pointer', 'pointer'], ...LOCAL },
  function* (_, old: Address, node: Address) {
    const [next, prev] = [yield* get(old + NEXT), yield* get(old + PREV)];
    yield* store(node + NEXT, 8, next, 'plain');
    yield* store(node + PREV, 8, prev, 'plain');
    yield* store(prev + NEXT, 8, node, 'marked');
    yield* store(next + PREV, 8, node, 'plain');
    yield* store(old + PREV, 8, POISON_PREV, 'plain');
  },
);

const list_next_rcu = procedure(
  'list_next_rcu',
  (_, node: Address) => load(node + NEXT, 8, 'marked'),
  LOCAL,
);

/** Gives the first struct, or null if the list is empty. */
export const list_first_or_null_rcu = scenarioMacro('list_first_or_null_rcu', ['list'], function* <
  T,
>(head: List<T>): Call<Struct<T> | null> {
  const first = yield* perform<Struct<T>>(list_next_rcu, head);
  return first.address === head.address ? null : first;
});

/** Runs the body on each struct, while others add and delete. */
export const list_for_each_entry_rcu = scenarioMacro(
  'list_for_each_entry_rcu',
  ['list'],
  function* <T>(head: List<T>, body: Code<[entry: Struct<T>]>): Call {
    let entry = yield* perform<Struct<T>>(list_next_rcu, head);
    for (; entry.address !== head.address; entry = yield* perform<Struct<T>>(list_next_rcu, entry))
      yield* body(entry);
  },
);
