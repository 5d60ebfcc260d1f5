/** Names that the kernel does not copy. It prints them in /proc for as long as it has their owner. */
import type { Address } from '../../engine/address-space.js';
import { load } from '../../engine/memory.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { send } from '../../engine/steps.js';
import type { Action } from '../ir.js';

/** An owner is a kind of resource, and the two numbers that its release is given. */
type Owner = [kind: string, first: number, second: number];

const nameOf = (owner: Owner): string => `variable:the name of ${owner.join(' ')}`;

const keep = procedure(
  'keep_name',
  (_, name: Address, ...owner: Owner) => send(nameOf(owner), { type: 'SET', value: name }),
  UNSEEN,
);

const drop = procedure(
  'drop_name',
  function* (_, ...owner: Owner) {
    const name = yield* send<Address | null>(nameOf(owner), { type: 'GET' });
    if (name === null) return null;
    yield* send(nameOf(owner), { type: 'SET', value: null });
    yield* load(name, 1, 'kernel');
    return null;
  },
  {
    ...UNSEEN,
    show: ([kind], done) =>
      done === undefined ? `the kernel still has the name of the ${kind as string}` : null,
  },
);

/** Takes a name and its owner. Only one on a stack or the heap can go too soon. */
export const keep_name: Action = (args, { space }) =>
  ['stack', 'heap'].includes(space.blockAt(args[0])?.storage ?? '')
    ? { routine: keep, args }
    : { value: 0 };

/** Takes an owner that is being released, whose name must have lasted until now. */
export const drop_name: Action = (args) => ({ routine: drop, args });
