import { gracePeriodMachine } from '../../../machines/linux/grace-period.js';
import { rcuHeadMachine } from '../../../machines/linux/rcu-head.js';
import { rcuMachine } from '../../../machines/linux/rcu.js';
import type { Story } from '../../engine/program.js';
import { LIFETIME, made } from '../../primitive/hints.js';
import { objectWithHandler, plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as lists from './lists.js';
import rculist from './rculist.h';
import rcupdate from './rcupdate.h';
import srcuHeader from './srcu.h';
import * as srcu from './srcu.js';

function hint(story: Story): string | undefined {
  const { kind, message, handlers } = story;
  if (kind === 'sleep-in-atomic' && message.includes('RCU'))
    return 'An RCU reader may not sleep: take a reference and leave the section first, or use SRCU.';
  if (!LIFETIME.includes(kind)) return undefined;
  if (/hands \S+ to RCU|frees the rcu_head/.test(message))
    return 'Until its grace period is over the memory belongs to RCU: let only the one who unlinked it hand it over, once.';
  const wasQueued = made(story, [calls.call_rcu, srcu.call_srcu]);
  const outlived = handlers.includes('rcu callback') || /is called after|rcu_head/.test(message);
  if (kind === 'run-after-unload' && wasQueued && outlived)
    return 'synchronize_rcu() waits for readers, not for callbacks: call rcu_barrier(), or srcu_barrier(), before the exit ends.';
  const isAccess = kind === 'use-after-free' && / (reads|writes) /.test(message);
  if (isAccess && made(story, [calls.rcu_read_lock, srcu.srcu_read_lock]))
    return 'If RCU protects this: unlink it, wait for a grace period of the same kind, then free; and use it only inside the read-side section.';
  return undefined;
}

export const rcu = primitive({
  name: 'rcu',
  system: 'linux',
  machines: {
    rcu: rcuMachine,
    srcu: rcuMachine,
    grace_period: gracePeriodMachine,
    rcu_head: rcuHeadMachine,
  },
  calls: { ...calls, ...srcu, ...lists } as typeof calls & typeof srcu & typeof lists,
  objects: {
    /** A callback for `call_rcu` or `call_srcu`. */
    rcu_head: objectWithHandler('rcu_head', (at) => [calls.init_rcu_head, at]),
    /** A domain of SRCU, whose readers may sleep. */
    srcu: plainObject('srcu', srcu.define_srcu),
  },
  headers: [rcupdate, rculist, srcuHeader],
  hint,
  cpuFields: ['cpus'],
});
