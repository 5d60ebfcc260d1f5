import type { BoundName } from '../engine/config.js';
import { LOG } from '../engine/stores.js';
import type { Node } from './linker.js';
import type { Tabled } from './tabled.js';

export interface BoundReached {
  readonly bound: BoundName;
  readonly limit: number;
  /** What would have gone on. */
  readonly what: string;
}

/** What any search reports besides its findings: how its runs ended, and what cut them. */
export abstract class Coverage {
  readonly bounds = new Map<Node, BoundReached>();
  /** Kinds of allowed violation that ended a run. */
  readonly ended = new Set<string>();
  transitions = 0;
  private readonly logs = new Set<number>();

  constructor(readonly tabled: Tabled) {}

  get outcomes(): string[][] {
    const { linker } = this.tabled;
    const { states } = linker.tables[linker.slotOf(LOG)]!;
    return [...this.logs].map((log) => states[log] as string[]);
  }

  /** The step in progress goes past a bound. */
  protected reachBound(): void {
    const node = this.tabled.overspent!;
    if (!this.bounds.has(node))
      this.bounds.set(node, {
        bound: node.spend.bound,
        limit: this.tabled.world.config.bounds[node.spend.bound],
        what: node.target,
      });
  }

  /** The step in progress completes a run. */
  protected recordOutcome(): void {
    const { linker, world } = this.tabled;
    if (!world.config.outcomes) return;
    const slot = linker.slotOf(LOG);
    this.logs.add(this.tabled.vector[slot]);
  }
}
