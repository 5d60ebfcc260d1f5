/** What a token holds, in either format. */
import type { ViolationKind } from '../../../machines/core/protocol.js';
import type { Config } from '../../engine/config.js';
import type { Ending } from '../../explore/finding.js';

/** A point that a thread passed: the `times`-th deed with this hash since its turn began. */
export interface Mark {
  readonly deed: number;
  readonly times: number;
}

/** Steps in a row by one thread, of which only the first makes choices. */
export interface Leg {
  readonly thread: number;
  readonly length: number;
  readonly choices: readonly number[];
  /** What the thread has done by the end of the leg. Format 1 has none. */
  readonly marks: readonly Mark[];
}

/** Threads are numbered from 1 in the order of their spawning; 0 is the end of the run. */
interface Schedule {
  readonly config: Config;
  readonly ending: Ending | 'none';
  /** The threads that race. */
  readonly threads: readonly number[];
  readonly legs: readonly Leg[];
  /** A hash of what the driver did. Each format has its own. */
  readonly fingerprint: number;
}

export interface Format1 extends Schedule {
  readonly format: 1;
}

export interface Format2 extends Schedule {
  readonly format: 2;
  /** A hash of the name of each thread that moves, by its number. */
  readonly names: ReadonlyMap<number, number>;
  /** A hash of a C driver's text, or 0 for a scenario. */
  readonly source: number;
  readonly kind: ViolationKind | undefined;
  /** A hash of where the violation happens. */
  readonly place: number;
}

export type Recording = Format1 | Format2;
