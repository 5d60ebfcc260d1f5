import { plainObject, type ObjectDeclaration } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import * as calls from './calls.js';
import header from './list.h';

export const lists = primitive({
  name: 'list',
  system: 'windows',
  calls,
  objects: {
    /** The head of a list. Every struct has one LIST_ENTRY, by which it can be on one list. */
    list: plainObject('list', calls.InitializeListHead) as ObjectDeclaration<
      <T = unknown>(name: string, options?: Placed) => calls.List<T>
    >,
  },
  headers: [header],
});
