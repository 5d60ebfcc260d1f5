import type { Callback } from '../../machines/linux/tasklet.js';
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt, objectAt, touch } from '../engine/allocation.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { jump, nameOf, pause, share } from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import { toTasklet } from './actors.js';
import { runChecked } from './masks.js';
import { isNew, knownCpu, thisCpu, useSoftirqs } from './placement.js';
import { mightSleep, spinFor, waitFor, type Wait } from './sleep.js';
import { boundChain, raise, type Vector } from './vectors.js';

/** Until a tasklet's count is seen to change, the steps around the reading of it are one. */
const COUNT = 'tasklet counts';

function* create(k: Context, tasklet: Address, callback: Callback, count: number): Steps {
  if (count > 0) yield* share(COUNT);
  yield* toTasklet(yield* createAt(k, 'tasklet', tasklet), { type: 'INIT', callback, count });
}

/** A `count` of 1 is for the `_DISABLED` declarations. */
export const tasklet_init = procedure(
  'tasklet_init',
  (k, tasklet: Address, handler: string, data: Value, count?: number) =>
    create(k, tasklet, { handler, data }, count ?? 0),
);

export const tasklet_setup = procedure(
  'tasklet_setup',
  (k, tasklet: Address, handler: string, count?: number) =>
    create(k, tasklet, { handler, data: tasklet }, count ?? 0),
  { only: '6.12' },
);

const scheduling = (name: string, vector: Vector): Procedure<[tasklet: Address], void> =>
  procedure(name, function* (k, address: Address) {
    const tasklet = yield* initialisedAt(k, 'tasklet', address);
    if (!(yield* toTasklet<boolean>(tasklet, { type: 'SCHEDULE' }))) return;
    yield* boundChain(k, nameOf(tasklet));
    const known = yield* knownCpu();
    // The gap before the link shows only to another thread that uses the same CPU's softirqs.
    yield* pause('soft', known === null ? 'softirqs' : `softirqs/${known}`);
    yield* touch(k, tasklet);
    const cpu = yield* thisCpu();
    yield* useSoftirqs(cpu, k.self.id);
    yield* raise(vector, cpu, tasklet);
  });

export const tasklet_schedule = scheduling('tasklet_schedule', 'TASKLET');
export const tasklet_hi_schedule = scheduling('tasklet_hi_schedule', 'HI');

const runTasklet = procedure('tasklet', function* (k, tasklet: string): Steps<boolean> {
  const thread = k.self.id;
  yield* pause('soft', 'hardirq');
  yield* touch(k, tasklet);
  if (!(yield* toTasklet<boolean>(tasklet, { type: 'TRYLOCK', thread }))) return false;
  yield* pause('soft', COUNT);
  const enabled = yield* toTasklet<boolean>(tasklet, { type: 'ENABLED?' });
  yield* pause('soft', COUNT);
  if (enabled) {
    const { handler, data } = yield* toTasklet<Callback>(tasklet, { type: 'START' });
    yield* runChecked(handler, [data], { kind: 'tasklet', object: tasklet, cpu: k.self.cpu! });
  }
  yield* touch(k, tasklet);
  yield* toTasklet(tasklet, { type: 'UNLOCK', thread });
  return enabled;
});

/** A tasklet that is running elsewhere or is disabled goes back on the list, to be polled again. */
export const runTasklets: Procedure<[vector: Vector, tasklets: string[]], void> = procedure(
  'tasklets',
  function* (k, vector: Vector, [tasklet, ...rest]: string[]): Steps {
    if (!(yield* runTasklet(tasklet))) {
      yield* pause('soft', 'hardirq');
      yield* raise(vector, k.self.cpu!, tasklet);
    }
    if (rest.length === 0) return;
    yield* pause();
    return yield* jump(runTasklets, vector, rest);
  },
);

function untilQuiet(k: Context, address: Address): Wait {
  function* attempt(): Steps<boolean> {
    return !(yield* toTasklet<boolean>(yield* objectAt(k, 'tasklet', address), {
      type: 'RUNNING?',
    }));
  }
  return { attempt, on: k.space.actorAt('tasklet', address) };
}

const counting = (name: string, type: 'DISABLE' | 'ENABLE'): Procedure<[tasklet: Address], void> =>
  procedure(name, function* (k, tasklet: Address) {
    yield* share(COUNT);
    yield* toTasklet(yield* objectAt(k, 'tasklet', tasklet), { type });
  });

export const tasklet_disable_nosync = counting('tasklet_disable_nosync', 'DISABLE');
export const tasklet_enable = counting('tasklet_enable', 'ENABLE');

export const tasklet_disable = procedure('tasklet_disable', function* (k, tasklet: Address) {
  if (isNew(k)) yield* mightSleep(k, 'tasklet_disable');
  yield* tasklet_disable_nosync(tasklet);
  yield* isNew(k) ? waitFor(k, untilQuiet(k, tasklet)) : spinFor(untilQuiet(k, tasklet));
});

export const tasklet_disable_in_atomic = procedure(
  'tasklet_disable_in_atomic',
  function* (k, tasklet: Address) {
    yield* tasklet_disable_nosync(tasklet);
    yield* spinFor(untilQuiet(k, tasklet));
  },
  { only: '6.12' },
);

export const tasklet_kill = procedure(
  'tasklet_kill',
  function* (k, tasklet: Address) {
    function* attempt(): Steps<boolean> {
      return yield* toTasklet<boolean>(yield* objectAt(k, 'tasklet', tasklet), { type: 'KILL' });
    }
    yield* mightSleep(k, 'tasklet_kill');
    yield* waitFor(k, { attempt });
    yield* isNew(k) ? waitFor(k, untilQuiet(k, tasklet)) : spinFor(untilQuiet(k, tasklet));
    yield* pause('soft');
    yield* toTasklet(yield* objectAt(k, 'tasklet', tasklet), { type: 'KILLED' });
  },
  { entry: 'local' },
);
