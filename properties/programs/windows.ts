/** Random Windows drivers as plain data, and their meaning as scenarios. */
import type * as fc from 'fast-check';
import { DISPATCH_LEVEL, PASSIVE_LEVEL } from '../../machines/windows/irql.js';
import { oneOf } from '../../src/engine/config.js';
import { refuseUnknownOptions } from '../../src/engine/options.js';
import type { Scenario } from '../../src/engine/program.js';
import type { Call } from '../../src/scenario/calls.js';
import { windows, type WindowsApi } from '../../src/windows/scenario.js';
import {
  flatten,
  flesh,
  interpret,
  kindOfObject,
  sketches,
  statementsOf,
  type DriverProgram,
  type ProgramOptions,
} from './grammar.js';
import { DIRQL, WINDOWS_OPERATIONS, type Driver, type Where } from './windows-operations.js';

const DEFERRING = ['dpc', 'timer', 'interrupt', 'work', 'thread'] as const;
const PRIMITIVES = [
  ...DEFERRING,
  'memory',
  'irql',
  'spinlock',
  'mutex',
  'event',
  'semaphore',
  'interlocked',
] as const;

export interface WindowsProgram extends DriverProgram {
  readonly kernel: 'windows';
}

export type WindowsProgramOptions = ProgramOptions<(typeof PRIMITIVES)[number]>;

/** Windows drivers that shrink. Unless `racy` is set, no schedule of one has a violation. */
export function windowsPrograms(options: WindowsProgramOptions = {}): fc.Arbitrary<WindowsProgram> {
  refuseUnknownOptions('windowsPrograms', options);
  const { primitives = PRIMITIVES, racy = false, endless = false } = options;
  for (const primitive of primitives) oneOf('a primitive', primitive, PRIMITIVES);
  const at = (irql: number): Where => ({ racy, irql });
  const grammar = {
    operations: WINDOWS_OPERATIONS,
    task: { ...at(PASSIVE_LEVEL), inTask: true },
    handlers: {
      dpc: at(DISPATCH_LEVEL),
      timer: at(DISPATCH_LEVEL),
      interrupt: at(DIRQL),
      work: at(PASSIVE_LEVEL),
      ex_work: at(PASSIVE_LEVEL),
      thread: at(PASSIVE_LEVEL),
    },
  };
  return sketches(primitives, DEFERRING, options).map((sketch) => ({
    kernel: 'windows',
    endless,
    ...flesh(grammar, sketch),
  }));
}

function declare(k: WindowsApi, program: WindowsProgram): void {
  const objects = new Map<string, unknown>();
  const driver: Driver = {
    k,
    device: k.device('device', { field: 0 }),
    object: <T>(name: string) => objects.get(name) as T,
    log: (line) => k.DbgPrint(line),
  };

  function routineOf(name: string): (detail?: unknown) => Call {
    const body = program.handlers[name] ?? [];
    const arms = flatten(body).some(({ call }) => WINDOWS_OPERATIONS[call].arms);
    const ran = arms && !program.endless ? k.long(`${name} ran`) : undefined;
    return function* (detail) {
      yield* k.DbgPrint(`${name} runs${typeof detail === 'number' ? ` with ${detail}` : ''}`);
      const arming = !ran || (yield* k.InterlockedExchange(ran, 1)) === 0;
      yield* interpret(WINDOWS_OPERATIONS, driver, body, arming);
    };
  }

  function workRoutineOf(name: string): () => Call {
    const [queued, run] = [k.long(`${name} queued`), routineOf(name)];
    objects.set(`${name} queued`, queued);
    return function* () {
      yield* k.InterlockedExchange(queued, 0);
      yield* run();
    };
  }

  /** The second event, and the second timer, are of the synchronisation type. */
  const typeOf = (name: string): { type: number } => ({ type: Number(name.at(-1)) });
  const declarers: Record<string, (name: string) => unknown> = {
    dpc(name) {
      const run = routineOf(name);
      return k.dpc(name, function* (_, argument) {
        yield* run(argument);
      });
    },
    timer(name) {
      objects.set(`${name} dpc`, k.dpc(`${name} dpc`, routineOf(name)));
      return k.timer(name, typeOf(name));
    },
    interrupt(name) {
      const synchronized = k.routine(`${name} synchronized`, function* () {
        yield* k.DbgPrint(`${name} is synchronized with`);
      });
      objects.set(`${name} synchronized`, synchronized);
      objects.set(`${name} connected`, k.long(`${name} connected`));
      return k.interrupt(name, routineOf(name), { irql: DIRQL + Number(name.at(-1)) });
    },
    work(name) {
      objects.set(`${name} routine`, k.routine(name, workRoutineOf(name)));
      return k.workItem(name, driver.device);
    },
    ex_work: (name) => k.exWorkItem(name, workRoutineOf(name)),
    thread: (name) => k.thread(name, routineOf(name)),
    lock: k.spinLock,
    mutex: k.mutex,
    fast_mutex: k.fastMutex,
    event: (name) => k.event(name, typeOf(name)),
    semaphore: (name) => k.semaphore(name, 0),
    long: k.long,
    variable: (name) => k.shared(name, 0),
  };
  const used = statementsOf(program).flatMap(({ on }) => on ?? []);
  // A wait for several objects takes both events.
  if (used.some((name) => kindOfObject(name) === 'event')) used.push('event0', 'event1');
  for (const name of new Set(used)) objects.set(name, declarers[kindOfObject(name)](name));
  for (const [index, body] of program.tasks.entries())
    k.task(`task${index}`, function* () {
      yield* interpret(WINDOWS_OPERATIONS, driver, body, true);
    });
}

/** Each routine and each result goes to the log, so outcomes tell schedules apart. */
export const windowsScenario = (program: WindowsProgram): Scenario =>
  windows.scenario('a generated driver', (k) => declare(k, program));
