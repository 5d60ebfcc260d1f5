import { VIOLATION_KINDS, type Kernel, type ViolationKind } from '../../machines/core/protocol.js';
import { InputError } from './errors.js';
import type { Scenario } from './program.js';

export const KERNELS = ['6.12', '2.6.31', 'windows'] as const;
export const PREEMPTIONS = ['full', 'voluntary', 'none'] as const;
export const MAX_CPUS = 8;
const MAX_BOUND = 10_000;

export type Preemption = (typeof PREEMPTIONS)[number];

export interface Bounds {
  /** Firings of one timer, requeues of one item by handlers, turns of one waiting loop. */
  readonly repeats: number;
  /** Waits at one line of a driver, where every loop around it counts its turns. */
  readonly turns: number;
  /** Interrupts on one line. */
  readonly interrupts: number;
  /** Times that a reading of the clock finds it far ahead of every deadline. */
  readonly leaps: number;
  /** Steps past the other bounds, taken only when nothing else can make progress. */
  readonly overrun: number;
}

export type BoundName = keyof Bounds;

export const DEFAULT_BOUNDS: Bounds = {
  repeats: 3,
  turns: 20,
  interrupts: 2,
  leaps: 1,
  overrun: 64,
};

/** The options that decide what may happen. A replay token records them. */
export interface ModelOptions {
  readonly kernel?: Kernel;
  /** Default 2. */
  readonly cpus?: number;
  /** Linux only. Default `full`. */
  readonly preempt?: Preemption;
  readonly bounds?: Partial<Bounds>;
  /** Kinds of violation to ignore. */
  readonly allow?: readonly ViolationKind[];
  /** Let allocations fail. */
  readonly failAlloc?: boolean;
  /** Let signals reach user processes. */
  readonly signals?: boolean;
  /** Try what is costly or noisy too. It turns `failAlloc` and `signals` on. */
  readonly thorough?: boolean;
  /** Collect every distinct log of a completed run. */
  readonly outcomes?: boolean;
}

export interface Config extends Required<Omit<ModelOptions, 'bounds'>> {
  readonly bounds: Bounds;
  /** Whether the clock moves. A search keeps it still until the driver is seen to look at it. */
  readonly timed: boolean;
  /** Every handler has CPUs of its own; see `dedicated.ts`. Only the modular search sets it. */
  readonly dedicated?: boolean;
}

export function wholeNumber(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most)
    return value;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function oneOf<T extends string>(name: string, value: unknown, allowed: readonly T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw new InputError(`${name} must be one of ${allowed.join(', ')}, not ${String(value)}`);
}

export function configure(scenario: Scenario, options: ModelOptions, timed: boolean): Config {
  if (typeof scenario?.instantiate !== 'function')
    throw new InputError(
      'expected a scenario, from linux.scenario(), windows.scenario() or load()',
    );
  const { defaults = {}, kernels } = scenario;
  const kernel = oneOf('kernel', options.kernel ?? kernels[0], KERNELS);
  if (!kernels.includes(kernel))
    throw new InputError(`"${scenario.name}" runs on ${kernels.join(' or ')}, not on ${kernel}`);
  const preempt = oneOf('preempt', options.preempt ?? defaults.preempt ?? 'full', PREEMPTIONS);
  if (kernel === 'windows' && preempt !== 'full')
    throw new InputError('Windows threads can always be pre-empted: preempt is for Linux');
  const bounds = { ...DEFAULT_BOUNDS, ...defaults.bounds, ...options.bounds };
  for (const [name, value] of Object.entries(bounds)) {
    oneOf('a bound', name, Object.keys(DEFAULT_BOUNDS));
    wholeNumber(
      `the bound ${name}`,
      value,
      name === 'repeats' || name === 'turns' ? 1 : 0,
      MAX_BOUND,
    );
  }
  const thorough = options.thorough ?? false;
  return {
    kernel,
    cpus: wholeNumber('cpus', options.cpus ?? defaults.cpus ?? 2, 1, MAX_CPUS),
    preempt,
    bounds,
    allow: (options.allow ?? []).map((kind) => oneOf('a kind', kind, VIOLATION_KINDS)),
    failAlloc: options.failAlloc ?? thorough,
    signals: options.signals ?? thorough,
    thorough,
    outcomes: options.outcomes ?? false,
    timed,
  };
}
