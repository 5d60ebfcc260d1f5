/** The routines and actions that only the headers of files, devices and hardware call. */
import type { Value } from '../../../machines/core/protocol.js';
import { assertionFailed, runHandler } from '../../engine/module.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { send } from '../../engine/steps.js';
import { runChecked } from '../../linux/cpu/handlers.js';
import { knownCpu } from '../../linux/cpu/placement.js';
import { jiffies_unobserved } from '../../linux/time/calls.js';
import type { Action } from '../ir.js';
import { HIDDEN, loadScalar } from '../run/actions.js';
import * as company from './company.js';
import * as entries from './entries.js';
import { opens_are_inert } from './inert-opens.js';
import { calls_of, choose_argument, choose_length, choose_text } from './inputs.js';
import { drop_name, keep_name } from './kept-names.js';
import { lock_misc, unlock_misc } from './misc-lock.js';
import { refuse_parameter } from './parameters.js';
import { review_poll } from './poll.js';
import * as registers from './registers.js';
import * as resources from './resources.js';
import * as sessions from './sessions.js';
import * as userMemory from './user-memory.js';

const iterating = (thread: string): string => `variable:the iteration of ${thread}`;

/** Between a seq_file's `start` and its `stop`, handlers may return with locks held. */
const set_iterating = procedure(
  'iterate',
  ({ self }, on: boolean) => send(iterating(self.id), { type: 'SET', value: on || null }),
  UNSEEN,
);

export const bindings = {
  ...company,
  ...entries,
  ...registers,
  ...resources,
  ...sessions,
  lock_misc,
  unlock_misc,
  set_iterating,
  assertion_failed: assertionFailed,
  jiffies_unobserved,
};

export const actions: Readonly<Record<string, Action>> = {
  calls_of,
  choose_argument,
  choose_length,
  choose_text,
  drop_name,
  keep_name,
  ...userMemory,
  opens_are_inert,
  refuse_parameter,
  review_poll,
  peek([address, size], host, instruction) {
    const outcome = loadScalar([address, size, 'marked'], host, instruction);
    return 'value' in outcome ? outcome : { routine: resources.peek, args: [address, size] };
  },
  /** The address of a function if the driver defines it, and else 0. */
  drivers_own: ([address], host) => ({ value: host.functionAt(address)?.site ? address : 0 }),
  is_list: ([value]) => ({ value: Array.isArray(value) }),
  is_kernels: ([address], { space }) => ({ value: space.blockAt(address)?.storage === 'kernel' }),
  is_static: ([address], { space }) => ({
    value: ['static', 'constant'].includes(space.blockAt(address)?.storage ?? ''),
  }),
  /** The address of a block of this name and size, which exists from the start and is zero. */
  kernel_variable: ([name, size], { space }) => ({
    value: space.declare({ name: name as string, storage: 'kernel', size: size as number }).base,
  }),
};

export const enter = procedure(
  'enter',
  function* ({ self }, handler: string, args: readonly Value[]) {
    const occasion = { kind: 'call', object: null, cpu: yield* knownCpu() };
    const mayHold = yield* send<true | null>(iterating(self.id), { type: 'GET' });
    return yield* (mayHold ? runHandler : runChecked)(handler, args, occasion);
  },
  HIDDEN,
);
