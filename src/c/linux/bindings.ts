/** The routines that only the general Linux headers call. */
import type { Value } from '../../../machines/core/protocol.js';
import { assertionFailed } from '../../engine/module.js';
import { procedure } from '../../engine/procedure.js';
import { runChecked } from '../../linux/cpu/handlers.js';
import { knownCpu } from '../../linux/cpu/placement.js';
import { jiffies_unobserved } from '../../linux/time/calls.js';
import { HIDDEN } from '../run/actions.js';
import * as devices from './devices.js';

export const bindings = { ...devices, assertion_failed: assertionFailed, jiffies_unobserved };

export const enter = procedure(
  'enter',
  function* (_, handler: string, args: readonly Value[]) {
    return yield* runChecked(handler, args, { kind: 'call', object: null, cpu: yield* knownCpu() });
  },
  HIDDEN,
);
