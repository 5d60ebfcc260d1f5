/** The routines that the Linux headers can call. */
import * as kernel from '../../linux/api.js';
import { runChecked } from '../../linux/masks.js';
import { knownCpu } from '../../linux/placement.js';
import { review_kill } from '../../linux/schedule.js';
import { assertionFailed } from '../../engine/module.js';
import { procedure } from '../../engine/procedure.js';
import type { Value } from '../../engine/values.js';
import { HIDDEN } from '../run/actions.js';
import * as devices from './devices.js';

export const api = { ...kernel, ...devices, review_kill, assertion_failed: assertionFailed };

export const enter = procedure(
  'enter',
  function* (_, handler: string, args: readonly Value[]) {
    return yield* runChecked(handler, args, { kind: 'call', object: null, cpu: yield* knownCpu() });
  },
  HIDDEN,
);
