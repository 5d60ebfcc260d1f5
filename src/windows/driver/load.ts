/** DriverEntry and DriverUnload, and the threads and processes that call into a driver. */
import type { Value } from '../../../machines/core/protocol.js';
import { endTask, joinTasks } from '../../engine/dedicated.js';
import { toBlock } from '../../engine/memory.js';
import { beforeUnload, beginUnload, invoke, MODULE, toModule, unmap } from '../../engine/module.js';
import { procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Invocation, Routine } from '../../engine/program.js';
import { call, pause, spawn } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { flush } from '../dpc/calls.js';
import {
  checkedCpu,
  cpuId,
  knownCpu,
  thread,
  threadId,
  toCpu,
  toThread,
} from '../irql/placement.js';
import { checkReturn, NEVER_LOADS, NOTHING_HELD } from '../irql/routines.js';
import { NT_SUCCESS } from '../status.js';
import { dpcThread } from '../timer/expiry.js';
import { joinWorkItems } from '../work-item/dedicated.js';

export const LOADER = 'System/load';

const leave = (k: Context): Steps => toThread(threadId(k.self.id), { type: 'LEAVE' });

function* enter(k: Context, invocation: Invocation, kind: string): Steps<Value> {
  const result = yield* invoke(k, invocation, { kind, object: null, cpu: yield* knownCpu() });
  yield* checkReturn(invocation.routine.name, kind, NOTHING_HELD);
  yield* leave(k);
  return result;
}

const pins = (k: Context, group: 'tasks' | 'users'): boolean =>
  !k.config.dedicated || group === 'users';

/** These threads are not the driver's own, so they keep its code from being unmapped. */
const caller = procedure('task', function* (k, group: 'tasks' | 'users', index: number) {
  yield* pause('lead');
  yield* enter(k, k.program[group][index], group === 'tasks' ? 'task' : 'user');
  yield* pins(k, group) ? toModule(MODULE, { type: 'UNPIN' }) : endTask(k);
});

const processes = new WeakMap<Routine, Routine>();

const companion = procedure('task', function* (k, body: string, args: readonly Value[]) {
  yield* pause('lead');
  const routine = k.program.routine(body);
  if (!processes.has(routine)) processes.set(routine, { ...routine, name: 'process' });
  yield* enter(k, { routine: processes.get(routine)!, args }, 'user');
  yield* toModule(MODULE, { type: 'UNPIN' });
});

/** Starts another thread of a process that has the device open, or another process. */
export function* startCompanion(id: string, body: string, args: readonly Value[]): Steps {
  yield* toModule(MODULE, { type: 'PIN' });
  yield* spawn(thread(id, 'foreground', companion, [body, args], { central: true }));
}

/** Windows waits for references and flushes DPCs; it stops no timer, interrupt or thread. */
const unloadImage = procedure('unload', function* (k) {
  yield* pause();
  yield* toModule(MODULE, { type: 'UNPINNED?' });
  if (k.config.dedicated) yield* joinWorkItems();
  yield* flush(k);
  if (k.config.dedicated) yield* joinWorkItems();
  yield* unmap();
});

const unload = procedure('unload', function* (k) {
  yield* beforeUnload(k);
  yield* beginUnload();
  const exit = k.program.exit!;
  // A C driver's unload routine is found at run time, by built-in code that then enters it.
  if (exit.routine.site) yield* enter(k, exit, 'exit');
  else yield* call(exit.routine, exit.args);
  yield* leave(k);
  if (k.config.dedicated) yield* joinTasks();
  yield* unloadImage();
});

/** A device cannot be opened until DriverEntry has returned. */
function* goLive(k: Context): Steps {
  yield* toModule(MODULE, { type: 'LOADED' });
  for (const group of ['tasks', 'users'] as const)
    for (const [index, { name, cpu }] of k.program[group].entries()) {
      if (pins(k, group)) yield* toModule(MODULE, { type: 'PIN' });
      const more = {
        cpu: cpu === undefined ? cpu : checkedCpu(k, cpu),
        central: group === 'users',
      };
      yield* spawn(thread(name, 'foreground', caller, [group, index], more));
    }
  if (k.program.exit)
    yield* spawn(
      thread('System/unload', 'foreground', unload, [], { follows: LOADER, central: true }),
    );
}

/** A C driver's second argument is a UNICODE_STRING that lasts only for the call. */
function* freeRegistryPath(k: Context, [, path]: readonly Value[]): Steps {
  if (typeof path !== 'number') return;
  // Unlike `release`, this adds no row to every report.
  for (const block of [k.space.blockAt(path)!, k.space.named('RegistryPathText')]) {
    const access = { address: block.base, size: block.size!, write: true, mode: 'kernel' } as const;
    yield { op: 'pause', merge: 'always', access };
    yield* toBlock(block, { type: 'FREE', reusable: false });
  }
}

const load = procedure('load', function* (k) {
  yield* pause('lead');
  const status = yield* enter(k, k.program.init!, 'init');
  yield* freeRegistryPath(k, k.program.init!.args);
  const loaded = typeof status !== 'number' || NT_SUCCESS(status);
  k.program.caveats[loaded ? 'dispel' : 'doubt'](NEVER_LOADS);
  if (loaded) return yield* goLive(k);
  yield* toModule(MODULE, { type: 'FAILED' });
  yield* unloadImage();
});

export const boot = procedure('boot', function* (k) {
  for (const cpu of k.config.dedicated ? [] : range(k.config.cpus)) {
    yield* toCpu(cpuId(cpu), { type: 'ONLINE', cpu });
    yield* spawn(dpcThread(cpu));
  }
  for (const { routine, args } of k.program.statics) yield* call(routine, args);
  if (k.program.init) yield* spawn(thread(LOADER, 'foreground', load, [], { central: true }));
  else yield* goLive(k);
});
