/** Renames the CPUs in slots and values, and with them the threads that come one to a CPU. */
import type { CpuNaming, Thread } from '../engine/program.js';
import { kindOf, nameOf } from '../engine/steps.js';
import { range } from '../engine/values.js';

/** By CPU: its new number. A renaming need not be one-to-one. */
export type Order = readonly number[];

/** These fields hold the driver's own names and data. */
const DRIVERS_FIELDS = new Set(['handler', 'callback', 'data', 'dev', 'result', 'args', 'context']);

/** By thread: the ids of the like threads that it trades places with, and its index among them. */
export type Families = ReadonlyMap<string, readonly [ids: readonly string[], index: number]>;

/** The kernel's own thread for each other CPU; none if the thread is tied to one for another reason. */
export const siblingsOf = ({ cpu, onCpu }: Thread, cpus: number): Thread[] =>
  cpu !== undefined && onCpu ? range(cpus).map(onCpu) : [];

/** A driver's threads are alike if they are `name/0`, `name/1`... or `name`, `name#2`..., one for each CPU. */
function numbering(id: string, cpus: number): string[] {
  const byCpu = range(cpus).map((cpu) => id.replace(/\d+$/, String(cpu)));
  const byOrdinal = range(cpus).map((n) => id.replace(/#\d+$/, '') + (n > 0 ? `#${n + 1}` : ''));
  return /(?<![#\d])\d+$/.test(id) ? byCpu : byOrdinal;
}

/** Gives nothing if some thread is tied to a CPU and has no like on the others. */
export function familiesOf(
  threads: readonly Thread[],
  naming: CpuNaming,
  cpus: number,
): Families | undefined {
  const byId = new Map(threads.map((thread) => [thread.id, thread]));
  const families = new Map<string, [string[], number]>();
  for (const thread of threads) {
    const { id, cpu, body } = thread;
    const isLike = (other: Thread | undefined): boolean =>
      naming.namedAfterThread(id).length > 0 &&
      other?.body === body &&
      other.role === 'background' &&
      other.cpu === undefined &&
      other.args.length === 0;
    const ids =
      cpu === undefined
        ? numbering(id, cpus).filter((member) => isLike(byId.get(member)))
        : siblingsOf(thread, cpus).map((sibling) => sibling.id);
    if (ids.length === cpus && ids.includes(id)) families.set(id, [ids, ids.indexOf(id)]);
    else if (cpu !== undefined) return undefined;
  }
  return families;
}

export class Renaming {
  private readonly names = new Map<string, string>();

  constructor(
    private readonly naming: CpuNaming,
    private readonly families: Families,
    private readonly order: Order,
  ) {
    const pair = (from: readonly string[], to: readonly string[]): void =>
      from.forEach((name, at) => this.names.set(name, to[at]));
    order.forEach((to, from) => pair(naming.namedAfterCpu(from), naming.namedAfterCpu(to)));
    const namesOf = (id: string): string[] => [id, ...naming.namedAfterThread(id)];
    for (const [id, [ids, index]] of families) pair(namesOf(id), namesOf(ids[order[index]]));
  }

  /** A thread, an actor, or anything else that the kernel names after a CPU or a thread. */
  name(text: string): string {
    return this.names.get(text) ?? text;
  }

  /** Slots of threads, shadows and counts end in a thread's id. */
  slot(name: string, isActor: boolean): string {
    if (isActor)
      return kindOf(name) === 'owed' ? `owed:${this.name(nameOf(name))}` : this.name(name);
    const id = [...this.families.keys()].find((member) => name.endsWith(` ${member}`));
    return id === undefined ? name : name.slice(0, -id.length) + this.name(id);
  }

  value(value: unknown, field = ''): unknown {
    if (DRIVERS_FIELDS.has(field)) return value;
    if (typeof value === 'string') return this.name(value);
    if (typeof value === 'number')
      return this.naming.fields.includes(field) ? this.order[value] : value;
    if (Array.isArray(value)) return value.map((item) => this.value(item, field));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [name, this.value(item, name)]),
    );
  }
}
