/** When a search must give up. */
import { MAX_STORE_BYTES } from '../explore/state-store.js';
import { wholeNumber } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import { freeBytes, heapShare } from '../host/index.js';

export interface BudgetOptions {
  /** In seconds. */
  readonly timeout?: number;
  readonly maxStates?: number;
}

/** The arrays of a search are indexed by 31 bits, with three buckets for each state. */
const MOST_STATES = 300_000_000;
const HEAP_SHARE = 0.7;
/** The visited set doubles when it grows, so it must leave this much more free than it uses. */
const GROWTH = 1.5;

const MEASURE_EVERY = 2 ** 24;

export class Budget {
  readonly maxStates: number;
  private readonly started = performance.now();
  private readonly timeout: number;
  private measuredAt = 0;

  constructor({ timeout = Infinity, maxStates = MOST_STATES }: BudgetOptions) {
    if (!(timeout > 0))
      throw new InputError(`timeout must be a number of seconds above 0, not ${timeout}`);
    this.timeout = timeout;
    this.maxStates = wholeNumber('the limit on states', maxStates, 1, MOST_STATES);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Asking the system is slow, so it is asked only when the search has grown by a good deal. */
  private outgrows(bytes: number): boolean {
    if (bytes < this.measuredAt + MEASURE_EVERY) return false;
    this.measuredAt = bytes;
    return GROWTH * bytes > freeBytes();
  }

  /** Why the search must stop, if it must. */
  exhausted(states: number, bytes: number): string | undefined {
    if (states >= this.maxStates) return `the search reached its limit of ${this.maxStates} states`;
    if (this.seconds >= this.timeout) return `the search reached its limit of ${this.timeout} s`;
    if (heapShare() > HEAP_SHARE || bytes > MAX_STORE_BYTES || this.outgrows(bytes))
      return 'the search ran out of memory';
    return undefined;
  }
}
