/** Which pool serves a queue on a CPU, and what its threads are called. */
import type { delayedWorkMachine } from '../../../machines/linux/delayed-work.js';
import type { poolMachine } from '../../../machines/linux/pool.js';
import type { workMachine } from '../../../machines/linux/work.js';
import type { Attributes, workqueueMachine } from '../../../machines/linux/workqueue.js';
import type { Address } from '../../engine/address-space.js';
import { cpusOf } from '../../engine/dedicated.js';
import { InputError } from '../../engine/errors.js';
import { validate } from '../../engine/memory.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, nameOf, sender, unwrapped } from '../../engine/steps.js';
import { range } from '../../engine/values.js';
import { isNew } from '../cpu/placement.js';

export const toDelayedWork = sender<typeof delayedWorkMachine>();
export const toPool = sender<typeof poolMachine>();
export const toWork = sender<typeof workMachine>();
export const toWorkqueue = sender<typeof workqueueMachine>();

export const PER_CPU: Attributes = {
  type: 'percpu',
  maxActive: 256,
  ordered: true,
  highpri: false,
  cpuIntensive: false,
};

const SYSTEM_QUEUES: Record<string, Attributes> = {
  events: PER_CPU,
  events_highpri: { ...PER_CPU, highpri: true },
  events_long: PER_CPU,
  events_freezable: PER_CPU,
  events_power_efficient: { ...PER_CPU, type: 'unbound' },
  events_freezable_pwr_efficient: { ...PER_CPU, type: 'unbound' },
  events_unbound: { ...PER_CPU, type: 'unbound' },
  events_bh: { ...PER_CPU, type: 'bh' },
  events_bh_highpri: { ...PER_CPU, type: 'bh', highpri: true },
};

export const isSystemQueue = (name: string): boolean => Object.hasOwn(SYSTEM_QUEUES, name);

/** The address of one of the kernel's own queues, by its name: `events`, `events_unbound`... */
export function systemQueue(k: Pick<Context, 'space' | 'config'>, name = 'events'): Address {
  if (name !== 'events' && k.config.kernel !== '6.12')
    throw new InputError(`Linux 2.6.31 has no ${name} queue`);
  return k.space.declare({ name: `wq(${name})`, storage: 'kernel', size: 8 }).base;
}

export function* queueAt(k: Context, address: Address): Steps<string> {
  const block = yield* validate(k, address, 1, 'uses');
  if (!block.name.startsWith('wq(')) yield* fail('api-misuse', `uses ${block.name} as a workqueue`);
  return `workqueue:${unwrapped(block.name)}`;
}

/** The kernel follows a pointer of its own to a queue, which may have been destroyed. */
export function* touchQueue(k: Context, queue: string): Steps {
  yield* validate(
    k,
    k.space.named(nameOf(queue).replace(/^(.*?)(#\d+)?$/s, 'wq($1)$2')).base,
    1,
    'uses',
  );
}

export function* attributesOf(k: Context, queue: string): Steps<Attributes> {
  const name = nameOf(queue);
  if (!isSystemQueue(name)) return yield* toWorkqueue<Attributes>(queue, { type: 'ATTRIBUTES?' });
  return isNew(k) ? SYSTEM_QUEUES[name] : { ...PER_CPU, maxActive: 1 };
}

export const cpuPool = (cpu: number, highpri: boolean): string =>
  `pool:${cpu}${highpri ? 'H' : ''}`;

export const bhPool = (cpu: number, highpri: boolean): string =>
  `pool:bh/${cpu}${highpri ? 'H' : ''}`;

export function poolOf(
  k: Context,
  queue: string,
  { type, highpri }: Attributes,
  cpu: number,
): string {
  if (!isNew(k)) return `pool:${nameOf(queue)}/${type === 'percpu' ? cpu : 'single'}`;
  if (type === 'bh') return bhPool(cpu, highpri);
  return type === 'unbound' ? `pool:u-${nameOf(queue)}` : cpuPool(cpu, highpri);
}

export const poolsOf = (k: Context, queue: string, attributes: Attributes): string[] => [
  ...new Set(
    (k.config.dedicated ? cpusOf(k, queue) : range(k.config.cpus)).map((cpu) =>
      poolOf(k, queue, attributes, cpu),
    ),
  ),
];

/** The CPU that a pool is tied to, if any. */
export function cpuOfPool(k: Context, pool: string): number | undefined {
  const digits = (isNew(k) ? /^(?:bh\/)?(\d+)H?$/ : /\/(\d+)$/).exec(nameOf(pool));
  return digits ? Number(digits[1]) : undefined;
}

export function workerId(k: Context, pool: string, index: number): string {
  if (!isNew(k)) return nameOf(pool);
  const highpri = /^\d+H$/.test(nameOf(pool));
  return highpri ? `kworker/${cpuOfPool(k, pool)}:${index}H` : `kworker/${nameOf(pool)}:${index}`;
}
