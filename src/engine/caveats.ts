/** What a verdict rests on. The model notes each point when a run comes upon it, so only those that bear on the driver are stated. */

/** Something that a real system may do, and that the search left out. */
export interface NotTried {
  readonly what: string;
  /** The option that tries it, such as `--thorough`. */
  readonly option: string;
}

export class Caveats {
  private readonly assumed = new Set<string>();
  private readonly skipped = new Map<string, NotTried>();
  /** By reason: whether it still stands. */
  private readonly doubts = new Map<string, boolean>();

  get assumptions(): string[] {
    return [...this.assumed];
  }

  get notTried(): NotTried[] {
    return [...this.skipped.values()];
  }

  /** Why a search that finds nothing is still inconclusive, if it is. */
  get reason(): string | undefined {
    return [...this.doubts].find(([, stands]) => stands)?.[0];
  }

  assume(text: string): void {
    this.assumed.add(text);
  }

  skip(what: string, option: string): void {
    this.skipped.set(what, { what, option });
  }

  /** Keeps the verdict from being "verified", unless some run dispels that reason. */
  doubt(reason: string): void {
    if (!this.doubts.has(reason)) this.doubts.set(reason, true);
  }

  dispel(reason: string): void {
    this.doubts.set(reason, false);
  }
}
