import { plainObject, type ObjectDeclaration } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import * as calls from './calls.js';
import header from './list.h';
import lockless from './llist.h';

export const lists = primitive({
  name: 'list',
  system: 'linux',
  calls,
  objects: {
    /** The head of a list. Every struct has one node, by which it can be on one list. */
    list: plainObject('list', calls.INIT_LIST_HEAD) as ObjectDeclaration<
      <T = unknown>(name: string, options?: Placed) => calls.List<T>
    >,
  },
  headers: [header, lockless],
});
