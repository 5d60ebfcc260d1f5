/** How a sampled run picks its threads. Nothing here depends on the order in which threads were met. */
import { hashText, range } from '../engine/values.js';

/** A number from 0 up to 1 that depends on nothing but its arguments. */
export function noise(seed: number, a: number, b = 0): number {
  const mix = (value: number): number => {
    value = Math.imul(value ^ (value >>> 16), 0x7feb352d);
    value = Math.imul(value ^ (value >>> 15), 0x846ca68b);
    return value ^ (value >>> 16);
  };
  return (mix(mix(mix(seed + 0x9e3779b9) + a) + b) >>> 0) / 2 ** 32;
}

/** Of the threads that can move, the one with the highest priority does. */
export interface Strategy {
  priority(thread: string): number;
  /** Hears of each step. Gives true if priorities have changed. */
  stepped(thread: string): boolean;
  /** The thread is going round in circles, and must let the others move. */
  yields(thread: string): void;
}

export interface Plan {
  /** Of this one run. */
  readonly seed: number;
  /** About how many steps a run has. */
  readonly length: number;
  readonly preemptions: number | undefined;
}

/** A thread keeps its turn with a likelihood that varies by run, from none to 31 in 32. */
export function random({ seed, preemptions = Infinity }: Plan): Strategy {
  const switching = 2 ** -Math.floor(6 * noise(seed, -1));
  let [steps, draws] = [0, 0];
  let current: string | undefined;
  let yielded: string | undefined;
  return {
    priority: (thread) =>
      thread === current ? 1 : thread === yielded ? -1 : noise(seed, draws, hashText(thread)),
    stepped(thread) {
      const before = current;
      const preempts = noise(seed, -2, steps++) < switching && preemptions-- > 0;
      [current, yielded] = [preempts ? undefined : thread, undefined];
      if (current === before && !preempts) return false;
      draws++;
      return true;
    },
    yields: (thread) => void ([current, yielded] = [undefined, thread]),
  };
}

/**
 * Probabilistic concurrency testing (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010): fixed
 * random priorities, and a few random steps after which the running thread drops below all others.
 * Unless it is given, the number of those steps varies by run, from 0 to 3.
 */
export function pct({ seed, length, preemptions }: Plan): Strategy {
  const count = preemptions ?? Math.floor(4 * noise(seed, -1));
  const changes = new Set(range(count).map((n) => Math.floor(length * noise(seed, -2, n))));
  const lowered = new Map<string, number>();
  let [steps, lowest] = [0, 0];
  const lower = (thread: string): void => void lowered.set(thread, --lowest);
  return {
    priority: (thread) => lowered.get(thread) ?? noise(seed, 0, hashText(thread)),
    stepped(thread) {
      const changed = changes.has(steps++);
      if (changed) lower(thread);
      return changed;
    },
    yields: lower,
  };
}
