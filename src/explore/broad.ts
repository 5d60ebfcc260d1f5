/**
 * Bugs first. A depth-first search that cannot finish stays in one corner, so this looks everywhere
 * else: it takes turns between sampling and every schedule with few pre-emptions.
 */
import type { World } from '../engine/world.js';
import { BoundedSearch } from './bounded.js';
import type { Finding } from './finding.js';
import type { PartialSearch } from './partial.js';
import { Sampler } from './sampler.js';
import { Tabled } from './tabled.js';

export const seededSampler = (
  tabled: Tabled,
  all: boolean,
  strategy: 'pct' | 'random',
  runs = Infinity,
): Sampler =>
  new Sampler(tabled, all, {
    strategy,
    seed: 1,
    preemptions: undefined,
    runs,
    first: 0,
    stride: 1,
  });

export class BroadSearch {
  /** Tables of its own, so that it teaches the exhaustive search nothing. */
  readonly tabled: Tabled;
  private readonly bounded: BoundedSearch;
  private readonly samplers: readonly Sampler[];
  /** Those that have more to do, each with the work that it has had. */
  private readonly turns: Map<PartialSearch, number>;

  constructor(world: World, all: boolean) {
    this.tabled = new Tabled(world);
    this.bounded = new BoundedSearch(this.tabled, all, Infinity);
    this.samplers = (['pct', 'random'] as const).map((strategy) =>
      seededSampler(this.tabled, all, strategy),
    );
    this.turns = new Map([...this.samplers, this.bounded].map((search) => [search, 0]));
  }

  get bytes(): number {
    return this.samplers.reduce((sum, { bytes }) => sum + bytes, this.bounded.bytes);
  }

  /** What has been tried so far. */
  get extent(): string {
    const runs = this.samplers.reduce((sum, sampler) => sum + sampler.runs, 0);
    const { covered } = this.bounded;
    const sampled = `${runs} sampled schedule${runs === 1 ? '' : 's'}`;
    if (covered < 0) return `it had also tried ${sampled}`;
    return `it had tried every schedule with up to ${covered} pre-emption${covered === 1 ? '' : 's'}, and ${sampled}`;
  }

  /** Whether it has the one violation that is wanted. */
  get satisfied(): boolean {
    return [...this.samplers, this.bounded].some(({ satisfied }) => satisfied);
  }

  settled(): Finding[] {
    return [...this.samplers, this.bounded].flatMap((search) => search.settled());
  }

  advance(steps: number): void {
    const [[search, work]] = [...this.turns].sort((a, b) => a[1] - b[1]);
    const before = this.tabled.work;
    if (search.advance(steps)) this.turns.delete(search);
    else this.turns.set(search, work + this.tabled.work - before);
  }
}
