/** The exhaustive search, started again each time that one of its reductions is found wanting. */
import type { CpuNaming } from '../engine/program.js';
import { Search } from './search.js';
import { Symmetry } from './symmetry.js';
import type { Tabled } from './tabled.js';

/** A search that has learnt something goes on a little, to learn more before it starts again. */
const STALE_SLICES = 5;

export class Exhaustive {
  search!: Search;
  private staleSlices = 0;

  /** With a `naming`, CPUs are renamed once the search has `symmetryFrom` states. */
  constructor(
    private readonly tabled: Tabled,
    private readonly all: boolean,
    private naming?: CpuNaming,
    private symmetryFrom = Infinity,
  ) {
    this.restart();
  }

  /** Expands up to that many states. Gives true when there is nothing more to do. */
  advance(states: number): boolean {
    const { search } = this;
    const done = search.advance(states);
    if (done && !search.stale) return true;
    const renames = this.naming && !search.symmetry && search.states >= this.symmetryFrom;
    if (renames) this.symmetryFrom = 0;
    if (done || renames || (search.stale && ++this.staleSlices >= STALE_SLICES)) this.restart();
    return false;
  }

  private restart(): void {
    if (this.search?.symmetry?.broken) this.naming = undefined;
    const { tabled, naming } = this;
    this.search = new Search(
      tabled,
      this.all,
      naming && this.symmetryFrom === 0 ? new Symmetry(tabled, naming) : undefined,
    );
    this.staleSlices = 0;
  }
}
