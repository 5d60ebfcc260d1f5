import type { Environment, Part, States } from './part.js';

/** Where a central thread's step leads from one state of one part. */
export interface Passage {
  readonly to: [Hub, state: number][];
  /** For a step that meets other parts too: whatever their states, it leads to one of these. */
  readonly toOneOf: Hub[][];
}

/** A state of the centre, with the states that each part can be in meanwhile. It stands for every mix. */
export class Hub {
  readonly environments = new Map<Part, Environment>();
  /** Where the steps lead that meet no part. */
  free: Hub[] = [];
  /** By part and state: the steps that meet that part. */
  passages = new Map<Part, Map<number, Passage>>();
  successors = new Set<Hub>();
  /** Those of them that a thread reaches while it keeps its CPU, in the driver's code. */
  readonly spinsTo = new Set<Hub>();
  /** Every central thread has ended. */
  final = false;
  /** Nothing else gets on from here, so central threads may go past their bounds. */
  overdraws = false;
  /** The states from which a part may go past its bounds, for the same reason. */
  readonly overdrawn = new Map<Part, Set<number>>();

  constructor(
    readonly centre: number,
    readonly states: Map<Part, States>,
  ) {}

  /** Gives whether any of them is new. */
  include(part: Part, more: States): boolean {
    const known = this.states.get(part)!;
    if (known === more) return false;
    const added = [...more].filter((state) => !known.has(state));
    if (added.length === 0) return false;
    // Hubs that share a set share the work done on it.
    this.states.set(
      part,
      known.size + added.length === more.size ? more : new Set([...known, ...added]),
    );
    return true;
  }
}
