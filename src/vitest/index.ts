/** Importing this adds the matchers to vitest's `expect`. */
import { expect } from 'vitest';
import type { ViolationKind } from '../../machines/core/protocol.js';
import type { CheckOptions } from '../library/check.js';
import {
  toHaveNoViolation,
  toHaveOutcomes,
  toVerify,
  toViolate,
  type Outcomes,
} from './matchers.js';

/** A search that is inconclusive fails the first three, with or without `.not`. */
export interface ScenarioMatchers {
  /** No interleaving of the scenario has a violation. */
  toVerify(options?: CheckOptions): void;
  /** Some interleaving of the scenario has a violation of this kind. */
  toViolate(kind: ViolationKind, options?: CheckOptions): void;
  /** The scenario verifies, and these are the logs of its completed runs, in any order. */
  toHaveOutcomes(outcomes: Outcomes, options?: CheckOptions): void;
  /** The result of a run, or of a search that need not be complete, has no violation. */
  toHaveNoViolation(): void;
}

declare module 'vitest' {
  // Its type parameters differ between versions of vitest, and all have defaults.
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Matchers extends ScenarioMatchers {}
}

expect.extend({ toVerify, toViolate, toHaveOutcomes, toHaveNoViolation });
