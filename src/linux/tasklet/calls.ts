/** Tasklets. */
import type { Value } from '../../../machines/core/protocol.js';
import type { Callback, taskletMachine } from '../../../machines/linux/tasklet.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt, objectAt, touch } from '../../engine/allocation.js';
import { procedure, type Procedure, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { jump, nameOf, pause, sender, share } from '../../engine/steps.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { onHang } from '../../primitive/hints.js';
import { perform, type Call } from '../../scenario/calls.js';
import type { KernelObject } from '../../scenario/handles.js';
import { softirqCpuOf } from '../cpu/dedicated.js';
import { runChecked } from '../cpu/handlers.js';
import { isNew, knownCpu, thisCpu, useSoftirqs } from '../cpu/placement.js';
import { mightSleep, spinFor, waitFor, type Wait } from '../sched/sleep.js';
import { callbackNow } from '../softirq/fields.js';
import { boundChain, raise, type Vector } from '../softirq/vectors.js';

type Tasklet = KernelObject<'tasklet'>;
type OnTasklet = DirectCall<[tasklet: Address], void, ['tasklet']>;

const toTasklet = sender<typeof taskletMachine>();
const ON_TASKLET = { takes: ['tasklet'], symmetric: true } as const;

/** Until a tasklet's count is seen to change, the steps around the reading of it are one. */
const COUNT = 'tasklet counts';

function* createTasklet(k: Context, tasklet: Address, callback: Callback, count: number): Steps {
  if (count > 0) yield* share(COUNT);
  yield* toTasklet(yield* createAt(k, 'tasklet', tasklet), { type: 'INIT', callback, count });
}

/** Sets a tasklet up. A `count` of 1 is for C's `_DISABLED` declarations. */
export const tasklet_init = kernelCall(
  'tasklet_init',
  {
    ...ON_TASKLET,
    scenario: (tasklet: Tasklet): Call =>
      perform(tasklet_init, tasklet, tasklet.setup.handler, tasklet),
  },
  (k, tasklet: Address, handler: string, data: Value, count?: number) =>
    createTasklet(k, tasklet, { handler, data }, count ?? 0),
);

/** Like `tasklet_init`, for a handler that is given the tasklet. */
export const tasklet_setup = kernelCall(
  'tasklet_setup',
  {
    ...ON_TASKLET,
    scenario: (tasklet: Tasklet): Call => perform(tasklet_setup, tasklet, tasklet.setup.handler),
    only: '6.12',
  },
  (k, tasklet: Address, handler: string, count?: number) =>
    createTasklet(k, tasklet, { handler, data: tasklet }, count ?? 0),
);

const scheduling = (name: string, vector: Vector): OnTasklet =>
  kernelCall(name, ON_TASKLET, function* (k, address: Address) {
    const tasklet = yield* initialisedAt(k, 'tasklet', address);
    if (!(yield* toTasklet<boolean>(tasklet, { type: 'SCHEDULE' }))) return;
    yield* boundChain(k, nameOf(tasklet));
    const known = yield* knownCpu();
    // The gap before the link shows only to another thread that uses the same CPU's softirqs.
    yield* pause('soft', known === null ? 'softirqs' : `softirqs/${known}`);
    yield* touch(k, tasklet);
    const cpu = yield* k.config.dedicated ? softirqCpuOf(k, tasklet) : thisCpu();
    yield* useSoftirqs(cpu, k.self.id);
    yield* raise(vector, cpu, tasklet);
  });

/** Has the handler run once on this CPU. Requests merge until it starts. */
export const tasklet_schedule = scheduling('tasklet_schedule', 'TASKLET');
/** Like `tasklet_schedule`, on the vector that runs first. */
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
    const callback = yield* toTasklet<Callback>(tasklet, { type: 'START' });
    const { handler, data } = yield* callbackNow(k, tasklet, callback);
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

const counting = (name: string, type: 'DISABLE' | 'ENABLE'): OnTasklet =>
  kernelCall(name, ON_TASKLET, function* (k, tasklet: Address) {
    yield* share(COUNT);
    yield* toTasklet(yield* objectAt(k, 'tasklet', tasklet), { type });
  });

/** Keeps the handler from starting. It nests, and does not wait for a running one. */
export const tasklet_disable_nosync = counting('tasklet_disable_nosync', 'DISABLE');
/** Undoes one disable. */
export const tasklet_enable = counting('tasklet_enable', 'ENABLE');

/** Keeps the handler from starting, and waits for a running one. In 6.12 it may sleep. */
export const tasklet_disable = kernelCall(
  'tasklet_disable',
  ON_TASKLET,
  function* (k, tasklet: Address) {
    if (isNew(k)) yield* mightSleep(k, 'tasklet_disable');
    yield* tasklet_disable_nosync(tasklet);
    yield* isNew(k) ? waitFor(k, untilQuiet(k, tasklet)) : spinFor(untilQuiet(k, tasklet));
  },
);

/** Like `tasklet_disable`, and it spins instead of sleeping. */
export const tasklet_disable_in_atomic = kernelCall(
  'tasklet_disable_in_atomic',
  { ...ON_TASKLET, only: '6.12' },
  function* (k, tasklet: Address) {
    yield* tasklet_disable_nosync(tasklet);
    yield* spinFor(untilQuiet(k, tasklet));
  },
);

/** Waits until the tasklet is neither scheduled nor running. It can be scheduled again afterwards. */
export const tasklet_kill = kernelCall(
  'tasklet_kill',
  {
    ...ON_TASKLET,
    hint: onHang(
      'tasklet_kill() waits for the scheduled run: it must be enabled, and not reschedule itself.',
    ),
    entry: 'local',
  },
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
);
