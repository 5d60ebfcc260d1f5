/** Random Linux drivers as plain data, and their meaning as scenarios. */
import * as fc from 'fast-check';
import type { WorkqueueOptions } from '../../src/linux/workqueue/index.js';
import { WQ_BH, WQ_UNBOUND } from '../../src/linux/workqueue/flags.js';
import { linux, type LinuxApi } from '../../src/linux/scenario.js';
import { oneOf } from '../../src/engine/config.js';
import { refuseUnknownOptions } from '../../src/engine/options.js';
import type { Scenario } from '../../src/engine/program.js';
import { memo } from '../../src/engine/values.js';
import type { Call } from '../../src/scenario/calls.js';
import { LINUX_FAMILIES } from '../linux/index.js';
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
import type { Declaring, Driver, Statements, Where } from './linux/words.js';

const FAMILIES: readonly Statements[] = LINUX_FAMILIES.map(({ statements }) => statements);

const gathered = <T>(
  pick: (from: Statements) => Readonly<Record<string, T>> | undefined,
): Record<string, T> => Object.assign({}, ...FAMILIES.map(pick));

const OPERATIONS = gathered(({ operations }) => operations);
const DECLARERS = gathered(({ objects }) => objects);

const PRIMITIVES = LINUX_FAMILIES.flatMap(({ primitives }) => primitives);
const DEFERRING = Object.values(OPERATIONS).flatMap(({ primitive, arms }) =>
  arms ? primitive : [],
);

const QUEUES = {
  system: undefined,
  ordered: { ordered: true },
  per_cpu: {},
  unbound: { flags: WQ_UNBOUND },
  bh: { flags: WQ_BH },
} satisfies Record<string, WorkqueueOptions | undefined>;

export interface LinuxProgram extends DriverProgram {
  readonly kernel: LinuxApi['kernel'];
  /** What its work items are queued on. */
  readonly queue: keyof typeof QUEUES;
}

export interface LinuxProgramOptions extends ProgramOptions<(typeof PRIMITIVES)[number]> {
  /** Default: either. */
  readonly kernel?: LinuxApi['kernel'];
}

/** Linux drivers that shrink. Unless `racy` is set, no schedule of one has a violation. */
export function linuxPrograms(options: LinuxProgramOptions = {}): fc.Arbitrary<LinuxProgram> {
  refuseUnknownOptions('linuxPrograms', options);
  const { primitives = PRIMITIVES, racy = false, endless = false } = options;
  for (const primitive of primitives) oneOf('a primitive', primitive, PRIMITIVES);
  const kernels = options.kernel ? [options.kernel] : (['6.12', '2.6.31'] as const);
  return fc
    .tuple(
      sketches(primitives, DEFERRING, options),
      fc.noBias(fc.constantFrom(...kernels)),
      fc.noBias(fc.nat(14)),
    )
    .map(([sketch, kernel, pick]) => {
      const isNew = kernel === '6.12';
      const queue = Object.keys(QUEUES)[pick % (isNew ? 5 : 3)] as LinuxProgram['queue'];
      const places = Object.entries(gathered((family) => family.handlers?.(queue)));
      const handlers = Object.fromEntries(
        places.map(([kind, place]): [string, Where] => [kind, { isNew, racy, ...place }]),
      );
      const task: Where = { isNew, racy, level: 'task' };
      const grammar = { operations: OPERATIONS, task, handlers };
      return { kernel, queue, endless, ...flesh(grammar, sketch) };
    });
}

function declare(k: LinuxApi, program: LinuxProgram): void {
  const statements = statementsOf(program);
  const objects = new Map<string, unknown>();
  const attributes = QUEUES[program.queue];
  const driver: Driver = {
    k,
    queue: attributes ? k.workqueue('queue', attributes) : k.system_wq,
    device: k.heap('device', { field: 0 }),
    object: <T>(name: string) => objects.get(name) as T,
    log: (line) => k.printk(line),
  };

  function handlerOf(name: string): () => Call {
    const body = program.handlers[name] ?? [];
    const arms = flatten(body).some(({ call }) => OPERATIONS[call].arms);
    const ran = arms && !program.endless ? k.atomic(`${name} ran`) : undefined;
    return function* () {
      yield* k.printk(`${name} runs`);
      const arming = !ran || (yield* k.atomic_xchg(ran, 1)) === 0;
      yield* interpret(OPERATIONS, driver, body, arming);
    };
  }

  const placed = statements.some(({ call }) => call === 'kfree') ? { in: driver.device } : {};
  const once: Declaring['once'] = (name, make) => memo(objects, name, () => make(name)) as never;
  for (const name of new Set(statements.flatMap(({ on }) => on ?? []))) {
    const keep: Declaring['keep'] = (role, value) => once(`${name} ${role}`, () => value);
    const handler = (): (() => Call) => handlerOf(name);
    const using = { k, placed, endless: program.endless, handler, keep, once };
    objects.set(name, DECLARERS[kindOfObject(name)](name, using));
  }
  for (const [index, body] of program.tasks.entries())
    k.task(`task${index}`, function* () {
      yield* interpret(OPERATIONS, driver, body, true);
    });
}

/** Each handler and each result goes to the log, so outcomes tell schedules apart. */
export const linuxScenario = (program: LinuxProgram): Scenario =>
  linux.scenario('a generated driver', (k) => declare(k, program), { kernel: program.kernel });
