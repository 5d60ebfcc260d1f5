/**
 * The default search. The exhaustive one decides most drivers at once. If it does not, the modular
 * one and the broad one take turns with it. Turns are measured in steps, so results repeat.
 */
import { BroadSearch } from '../explore/broad.js';
import type { Coverage } from '../explore/coverage.js';
import { Exhaustive } from '../explore/exhaustive.js';
import type { Finding } from '../explore/finding.js';
import { ModularSearch } from '../explore/modular/search.js';
import type { Tabled } from '../explore/tabled.js';
import { Stopped, type Budget } from './budget.js';
import type { CheckOptions, Progress } from './check.js';

const SLICE = 200;
const FEW_FORKS = 100;
/** Renaming CPUs costs more than it saves in a search smaller than this, or on two CPUs. */
const SYMMETRY_FROM = 1000;
/** The others begin once the exhaustive search has done this much `Tabled.work`. */
const [MODULAR_FROM, BROAD_FROM] = [100_000, 2_000_000];
/** On more than two CPUs even a driver of one part takes this much longer. */
const MANY_CPUS = 5;
/** The modular search nearly always ends soon, one way or the other, so it gets most of the time. */
const MODULAR_SHARE = 8;
/** The broad search gets half as much work as the exhaustive one until it has had about this, and then a tenth. */
const BROAD_HEAD_START = 1_000_000;

/** What a search has come to. */
export interface Exploration {
  readonly coverage: Coverage;
  /** With the tables that each was found on, and how far to look for a shorter schedule. */
  readonly findings: readonly {
    readonly tabled: Tabled;
    readonly finding: Finding;
    readonly sampled: boolean;
  }[];
  readonly states: number;
  readonly bytes: number;
  /** Why finding nothing would prove nothing. */
  readonly reason?: string;
}

export type Exploring = Generator<Progress, Exploration, string | undefined>;

export const foundOn = (
  tabled: Tabled,
  findings: readonly Finding[],
  sampled: boolean,
): Exploration['findings'] => findings.map((finding) => ({ tabled, finding, sampled }));

export class Portfolio {
  private readonly exhaustive: Exhaustive;
  private modular: ModularSearch | undefined;
  private broad: BroadSearch | undefined;
  private readonly modularFrom: number;

  constructor(
    private readonly tabled: Tabled,
    private readonly options: CheckOptions,
    private readonly budget: Budget,
  ) {
    const { world } = tabled;
    const { platform, config } = world;
    const {
      all = false,
      machines,
      modularFrom = MODULAR_FROM * (config.cpus > 2 ? MANY_CPUS : 1),
    } = options;
    const { symmetryFrom = config.cpus > 2 ? SYMMETRY_FROM : Infinity } = options;
    // What these two reductions assume of the kernel need not hold of a variant.
    const reduces = tabled.merging && !machines;
    const naming = reduces && config.cpus > 1 ? platform.cpuNaming?.(config) : undefined;
    this.exhaustive = new Exhaustive(tabled, all, naming, symmetryFrom);
    this.modularFrom = reduces && ModularSearch.suits(world) ? modularFrom : Infinity;
  }

  private get states(): number {
    return this.exhaustive.search.states + (this.modular?.states ?? 0);
  }

  /** The work that another search might save. None can shorten code that runs in a straight line. */
  private get effort(): number {
    return this.exhaustive.search.forks < FEW_FORKS ? 0 : this.tabled.work;
  }

  private get bytes(): number {
    return this.exhaustive.search.bytes + (this.modular?.bytes ?? 0) + (this.broad?.bytes ?? 0);
  }

  *explore(): Exploring {
    const { budget } = this;
    try {
      for (;;) {
        const slice = Math.min(SLICE, Math.ceil((budget.maxStates - this.states) / 8) || 1);
        if (this.wantsModular()) {
          this.modular ??= new ModularSearch(this.tabled, this.modularFrom > 0);
          this.modular.advance(MODULAR_SHARE * slice);
          if (this.modular.verified) return this.modularResult(this.modular);
        }
        const waits = this.modularFrom === 0 && this.wantsModular();
        if (!waits && this.exhaustive.advance(slice)) return this.result();
        if (this.lookBroadly()) return this.result('a violation was found');
        const stopped =
          budget.exhausted(this.states, this.bytes) ??
          (yield { states: this.states, seconds: budget.seconds });
        if (stopped) return this.result(stopped);
      }
    } catch (error) {
      if (error instanceof Stopped) return this.result(error.message);
      throw error;
    }
  }

  private wantsModular(): boolean {
    if (this.modular) return this.modular.obstacle === undefined;
    const { search } = this.exhaustive;
    return this.effort >= this.modularFrom && !search.hasFindings;
  }

  /** Gives whether that has found what is wanted. */
  private lookBroadly(): boolean {
    const { tabled, options } = this;
    const work = this.effort - (options.broadFrom ?? BROAD_FROM);
    if (!this.broad) {
      if (options.reduction === false || work < 0) return false;
      this.broad = new BroadSearch(tabled.world, options.all ?? false);
      this.broad.tabled.linker.checkpoint = tabled.linker.checkpoint;
    }
    const share = Math.min(work / 2, BROAD_HEAD_START + work / 10);
    while (this.broad.tabled.work <= share && !this.broad.satisfied) this.broad.advance(SLICE);
    return this.broad.satisfied;
  }

  private modularResult({ stepper, states, bytes }: ModularSearch): Exploration {
    return { coverage: stepper, findings: [], states, bytes };
  }

  private result(stopped?: string): Exploration {
    const { tabled, broad, states, bytes } = this;
    const { search } = this.exhaustive;
    this.budget.windDown();
    const findings = [...foundOn(tabled, search.settled(), false)];
    if (!stopped) return { coverage: search, findings, states, bytes, reason: search.doubt };
    const known = new Set(findings.map(({ finding }) => finding.key));
    if (broad)
      findings.push(
        ...foundOn(
          broad.tabled,
          broad.settled().filter(({ key }) => !known.has(key) && known.add(key)),
          true,
        ),
      );
    const reason = broad?.satisfied ? undefined : broad ? `${stopped}; ${broad.extent}` : stopped;
    return { coverage: search, findings, states, bytes, reason };
  }
}
