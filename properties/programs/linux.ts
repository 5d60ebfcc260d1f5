/** Random Linux drivers as plain data, and their meaning as scenarios. */
import * as fc from 'fast-check';
import type { WorkqueueOptions } from '../../src/linux/workqueue/index.js';
import { WQ_BH, WQ_UNBOUND } from '../../src/linux/workqueue/flags.js';
import { linux, type LinuxApi } from '../../src/linux/scenario.js';
import { oneOf } from '../../src/engine/config.js';
import type { Scenario } from '../../src/engine/program.js';
import type { Call } from '../../src/scenario/calls.js';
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
import { LINUX_OPERATIONS, type Driver, type Ending, type Where } from './linux-operations.js';

const DEFERRING = [
  'timer',
  'tasklet',
  'work',
  'delayed_work',
  'workqueue',
  'irq',
  'kthread',
  'softirq',
] as const;
const PRIMITIVES = [
  ...DEFERRING,
  'memory',
  'spinlock',
  'rwlock',
  'mutex',
  'mask',
  'completion',
  'semaphore',
  'wait_queue',
] as const;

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
      const at = (level: Where['level'], more?: Partial<Where>): Where => ({
        isNew,
        racy,
        level,
        ...more,
      });
      // A handler that may run at either level keeps to what is legal at both.
      const work = queue === 'bh' ? at('thread', { atomic: true }) : at('thread');
      const handlers = {
        timer: at('softirq'),
        tasklet: at('softirq'),
        softirq: at('softirq'),
        irq: at('hardirq'),
        threaded: at('thread'),
        kthread: at('thread'),
        work,
        delayed: work,
      };
      const grammar = { operations: LINUX_OPERATIONS, task: at('task'), handlers };
      return { kernel, queue, endless, ...flesh(grammar, sketch) };
    });
}

function* end(k: LinuxApi, ending: Ending): Call {
  if (typeof ending !== 'string')
    yield* k.kernel === '6.12' ? k.kthread_complete_and_exit(ending) : k.complete_and_exit(ending);
  if (ending !== 'park') return;
  for (;;) {
    yield* k.set_current_state(k.TASK_INTERRUPTIBLE);
    if (yield* k.kthread_should_stop()) break;
    yield* k.schedule();
  }
  yield* k.set_current_state(k.TASK_RUNNING);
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
    const arms = flatten(body).some(({ call }) => LINUX_OPERATIONS[call].arms);
    const ran = arms && !program.endless ? k.atomic(`${name} ran`) : undefined;
    return function* () {
      yield* k.printk(`${name} runs`);
      const arming = !ran || (yield* k.atomic_xchg(ran, 1)) === 0;
      yield* interpret(LINUX_OPERATIONS, driver, body, arming);
    };
  }

  const returning = (name: string, result: number, run?: () => Call): unknown =>
    k.handler(name, function* () {
      if (run) yield* run();
      return result;
    });
  const placed = statements.some(({ call }) => call === 'kfree') ? { in: driver.device } : {};
  const declarers: Record<string, (name: string) => unknown> = {
    timer: (name) => k.timer(name, handlerOf(name), placed),
    tasklet: (name) => k.tasklet(name, handlerOf(name), placed),
    work: (name) => k.work(name, handlerOf(name), placed),
    delayed: (name) => k.delayed_work(name, handlerOf(name), placed),
    irq: (name) => returning(name, k.IRQ_HANDLED, handlerOf(name)),
    threaded(name) {
      objects.set(`${name} waker`, returning(`${name} waker`, k.IRQ_WAKE_THREAD));
      return returning(name, k.IRQ_HANDLED, handlerOf(name));
    },
    kthread(name) {
      const run = handlerOf(name);
      objects.set(`${name} done`, k.completion(`${name} done`));
      return k.kthread(name, function* (ending: Ending) {
        yield* run();
        yield* end(k, ending);
      });
    },
    softirq(name) {
      const vector = name.endsWith('0') ? 'NET_RX' : 'RCU';
      k.open_softirq(vector, handlerOf(name));
      return vector;
    },
    lock: k.spinlock,
    irq_lock: k.spinlock,
    rwlock: k.rwlock,
    mutex: k.mutex,
    completion: k.completion,
    semaphore: (name) => k.semaphore(name, 0),
    wait_queue(name) {
      objects.set(`${name} flag`, k.shared(`${name} flag`, 0));
      return k.wait_queue(name);
    },
    variable: (name) => k.shared(name, 0),
    atomic: k.atomic,
  };
  for (const name of new Set(statements.flatMap(({ on }) => on ?? [])))
    objects.set(name, declarers[kindOfObject(name)](name));
  for (const [index, body] of program.tasks.entries())
    k.task(`task${index}`, function* () {
      yield* interpret(LINUX_OPERATIONS, driver, body, true);
    });
}

/** Each handler and each result goes to the log, so outcomes tell schedules apart. */
export const linuxScenario = (program: LinuxProgram): Scenario =>
  linux.scenario('a generated driver', (k) => declare(k, program), { kernel: program.kernel });
