/** When a search must give up. */
import { MAX_STORE_BYTES } from '../explore/state-store.js';
import { wholeNumber } from '../engine/config.js';
import { InputError } from '../engine/errors.js';
import { freeBytes, heapShare } from '../host/index.js';

export interface BudgetOptions {
  /** In seconds. */
  readonly timeout?: number;
  readonly maxStates?: number;
  /** @internal The seconds of `timeout` that loading has used. */
  readonly spent?: number;
  /** @internal Whether the user has asked to stop. It can turn true in the middle of a step. */
  readonly interrupted?: () => boolean;
}

export const INTERRUPTED = 'the search was interrupted';
export const OUT_OF_MEMORY = 'the search ran out of memory';
export const outOfTime = (timeout: number): string =>
  `the search reached its limit of ${timeout} s`;

/** The arrays of a search are indexed by 31 bits, with three buckets for each state. */
const MOST_STATES = 300_000_000;
const HEAP_SHARE = 0.7;
/** The visited set doubles when it grows, so it must leave this much more free than it uses. */
const GROWTH = 1.5;

const MEASURE_EVERY_BYTES = 2 ** 24;
const MEASURE_EVERY_SECONDS = 0.004;

/** What is left for making a report, once a search has had to stop. */
const GRACE_SECONDS = 0.5;

/** Ends a search in the middle of a step. Its message is the reason. */
export class Stopped extends Error {}

export class Budget {
  readonly maxStates: number;
  private readonly started = performance.now();
  private readonly timeout: number;
  private readonly spent: number;
  private readonly interrupted: () => boolean;
  private measuredAtBytes = 0;
  private measuredAtSeconds = 0;
  private heapIsFull = false;
  private graceUntil = 0;

  constructor(options: BudgetOptions) {
    const {
      timeout = Infinity,
      maxStates = MOST_STATES,
      spent = 0,
      interrupted = () => false,
    } = options;
    if (!(timeout > 0))
      throw new InputError(`timeout must be a number of seconds above 0, not ${timeout}`);
    this.timeout = timeout;
    this.spent = spent;
    this.interrupted = interrupted;
    this.maxStates = wholeNumber('the limit on states', maxStates, 1, MOST_STATES);
  }

  /** Since the search began. */
  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Why the search must stop, if it must. It is cheap enough to ask every millisecond. */
  exhausted(states: number, bytes: number): string | undefined {
    const { seconds } = this;
    if (this.interrupted()) return INTERRUPTED;
    if (states >= this.maxStates) return `the search reached its limit of ${this.maxStates} states`;
    if (this.spent + seconds >= this.timeout) return outOfTime(this.timeout);
    if (this.fillsHeap(seconds) || bytes > MAX_STORE_BYTES || this.outgrows(bytes))
      return OUT_OF_MEMORY;
    return undefined;
  }

  /** For long steps and for shortening. */
  check(): void {
    const reason = this.seconds < this.graceUntil ? undefined : this.exhausted(0, 0);
    if (reason) throw new Stopped(reason);
  }

  /** The search is over, and `check` lets its findings be shortened for a moment whatever it has left. */
  windDown(): void {
    this.graceUntil = this.seconds + GRACE_SECONDS;
  }

  private fillsHeap(seconds: number): boolean {
    if (seconds < this.measuredAtSeconds + MEASURE_EVERY_SECONDS) return this.heapIsFull;
    this.measuredAtSeconds = seconds;
    return (this.heapIsFull = heapShare() > HEAP_SHARE);
  }

  /** Asking the system is slow, so it is asked only when the search has grown by a good deal. */
  private outgrows(bytes: number): boolean {
    if (bytes < this.measuredAtBytes + MEASURE_EVERY_BYTES) return false;
    this.measuredAtBytes = bytes;
    return GROWTH * bytes > freeBytes();
  }
}
