/** The memory of a process, which the kernel may reach only through the copying functions. */
import { MAX_BLOCK_SIZE, type Address } from '../../engine/address-space.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { choose, warn } from '../../engine/steps.js';
import type { Action } from '../ir.js';

const PREFIX = 'the user memory ';

const guard = procedure(
  'guard',
  () => warn('api-misuse', 'follows a __user pointer itself, without copy_from_user() or its kin'),
  UNSEEN,
);

/** Takes a constant string, and gives a pointer to user memory that holds it. */
export const user_memory: Action = ([text], { space }) => {
  const { name, cells } = space.blockAt(text)!;
  const layout = { name: PREFIX + name, storage: 'kernel', size: MAX_BLOCK_SIZE } as const;
  return { value: space.declare({ ...layout, cells, guard }).base };
};

/** The reverse: the string that a user pointer points to, or 0 if it is no such pointer. */
export const user_text: Action = ([pointer], { space }) => {
  const block = space.blockAt(pointer);
  if (!block?.name.startsWith(PREFIX)) return { value: 0 };
  const { base, size } = space.named(block.name.slice(PREFIX.length));
  const offset = (pointer as Address) - block.base;
  return { value: base + (offset >= 0 && offset < size! ? offset : size! - 1) };
};

const fault = procedure('fault', () => choose([false, true]), {
  ...UNSEEN,
  show: (_, faults) => (faults ? 'the copy faults' : null),
});

/** Gives whether a copy finds its user memory missing. */
export const user_fault: Action = (_, { config, caveats }) => {
  if (config.thorough) return { routine: fault, args: [] };
  caveats.skip('copies to or from user memory that fault', '--thorough');
  return { value: false };
};
