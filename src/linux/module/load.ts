/** Loading and unloading, and the tasks and processes that call into a driver. */
import type { Value } from '../../../machines/core/protocol.js';
import { endTask, joinTasks } from '../../engine/dedicated.js';
import { beforeUnload, beginUnload, invoke, MODULE, toModule, unmap } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Invocation } from '../../engine/program.js';
import { call, pause, spawn } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { checkMasks, checkUnlocked, NOTHING_RAN } from '../cpu/handlers.js';
import {
  checkedCpu,
  cpuId,
  knownCpu,
  task,
  taskOf,
  toCpu,
  toTask,
  unclaim,
} from '../cpu/placement.js';
import { addressOfTask } from '../sched/current.js';
import { exitProcess } from '../sched/process.js';
import { softirqThread } from '../softirq/loop.js';

type Entry = 'init' | 'exit' | 'tasks' | 'users';

const enter = procedure('enter', function* (k, entry: Entry, index: number): Steps<Value> {
  const declared = k.program[entry]!;
  const invocation = 'length' in declared ? declared[index] : (declared as Invocation);
  const kind = entry.replace(/s$/, '');
  const result = yield* invoke(k, invocation, { kind, object: null, cpu: yield* knownCpu() });
  yield* checkMasks(invocation.routine.name, false);
  if (entry === 'init' || entry === 'exit')
    yield* checkUnlocked(k, `${invocation.routine.name}() returns`);
  return entry === 'init' ? result : undefined;
});

/** The end of a process, or of a task that a scenario declared. */
export function* leave(k: Context): Steps {
  yield* exitProcess(k);
  yield* unclaim();
  yield* toTask(taskOf(k), { type: 'EXIT' });
}

const pins = (k: Context, entry: Entry): boolean => !k.config.dedicated || entry === 'users';

/** These threads are not the driver's own, so they keep its code from being unmapped. */
const caller = procedure('task', function* (k, entry: Entry, index: number) {
  yield* pause('lead');
  yield* enter(entry, index);
  yield* pins(k, entry) ? toModule(MODULE, { type: 'UNPIN' }) : endTask(k);
  yield* leave(k);
});

function* spawnAll(k: Context, entry: 'tasks' | 'users'): Steps {
  for (const [index, { name, cpu }] of k.program[entry].entries()) {
    if (pins(k, entry)) yield* toModule(MODULE, { type: 'PIN' });
    yield* spawn(
      task(name, 'foreground', caller, [entry, index], {
        cpu: cpu === undefined ? cpu : checkedCpu(k, cpu),
        central: entry === 'users',
      }),
    );
  }
}

function* unload(k: Context): Steps {
  yield* unclaim();
  yield* unmap();
  yield* leave(k);
}

const rmmod = procedure('rmmod', function* (k) {
  yield* beforeUnload(k);
  yield* beginUnload();
  yield* enter('exit', 0);
  if (k.config.dedicated) yield* joinTasks();
  yield* unload(k);
});

function* goLive(k: Context): Steps {
  yield* toModule(MODULE, { type: 'LOADED' });
  yield* spawnAll(k, 'tasks');
  if (k.program.exit)
    yield* spawn(task('rmmod', 'foreground', rmmod, [], { follows: 'insmod', central: true }));
}

const insmod = procedure('insmod', function* (k) {
  yield* pause('lead');
  const result = yield* enter('init', 0);
  if (typeof result === 'number' && result < 0) {
    k.program.caveats.doubt(NOTHING_RAN);
    yield* toModule(MODULE, { type: 'FAILED' });
    return yield* unload(k);
  }
  k.program.caveats.dispel(NOTHING_RAN);
  yield* goLive(k);
  yield* leave(k);
});

export const boot = procedure('boot', function* (k) {
  const { statics, init, tasks, users } = k.program;
  for (const name of ['insmod', 'rmmod', ...[...tasks, ...users].map((declared) => declared.name)])
    addressOfTask(k, name);
  for (const cpu of range(k.config.cpus)) {
    yield* toCpu(cpuId(cpu), { type: 'ONLINE', cpu });
    yield* spawn(softirqThread(cpu));
  }
  for (const { routine, args } of statics) yield* call(routine, args);
  if (init) yield* spawn(task('insmod', 'foreground', insmod, [], { central: true }));
  else yield* goLive(k);
  yield* spawnAll(k, 'users');
});
