/** Results, as data. `--json` prints them as they are. */
import type { Kernel, ViolationKind } from '../../machines/core/protocol.js';
import type { BoundReached } from '../explore/coverage.js';
import type { KernelEvent } from '../runtime/events.js';
import type { LogLine } from '../runtime/live-run.js';
import type { NotTried } from '../engine/caveats.js';
import type { Bounds, Preemption } from '../engine/config.js';
import type { Violation } from '../engine/events.js';
import type { Trace } from './trace.js';

export interface ReportedViolation extends Violation {
  /** A token for `replay`. */
  readonly replay: string;
  readonly trace: Trace;
}

/** Violations that seem to come from one mistake. */
export interface Cause {
  /** The worst of their kinds. */
  readonly kind: ViolationKind;
  /** Their places in the result's `violations`, the worst first. */
  readonly violations: readonly number[];
}

interface Subject {
  readonly scenario: string;
  readonly kernel: Kernel;
  readonly cpus: number;
  readonly violations: readonly ReportedViolation[];
}

export interface CheckResult extends Subject {
  readonly verdict: 'verified' | 'violation' | 'inconclusive';
  /** Why the search is not complete. */
  readonly reason?: string;
  readonly preempt: Preemption;
  /** With the option `all`: the violations by cause, the worst first. */
  readonly causes?: readonly Cause[];
  /** With the option `outcomes`: every distinct log of a completed run. */
  readonly outcomes?: readonly (readonly string[])[];
  readonly bounds: Bounds;
  readonly boundsReached: readonly BoundReached[];
  /** The driver's handlers and functions that ran in no schedule. */
  readonly unreached: readonly string[];
  /** What else the verdict rests on. */
  readonly assumptions: readonly string[];
  /** What a real system may do to this driver, and the search did not try. */
  readonly notTried: readonly NotTried[];
  readonly stats: {
    readonly states: number;
    readonly transitions: number;
    readonly seconds: number;
    /** What the stored states take. */
    readonly bytes: number;
  };
}

export interface RunResult extends Subject {
  /** A run is `cut` if it was still going when it reached its bounds. */
  readonly status: 'completed' | 'violation' | 'cut';
  readonly log: readonly LogLine[];
  readonly replay: string;
  readonly trace: Trace;
  /** Set by `replay` if the token could be matched only in part: what differs, or is in doubt. */
  readonly partialMatch?: string;
  /** All that `events$` published. It is left out of the JSON. */
  readonly events: readonly KernelEvent[];
}
