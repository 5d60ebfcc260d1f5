/** Runs single schedules on the tables, as a strategy picks them. */
import { hashText } from '../engine/values.js';
import type { Move } from '../engine/world.js';
import type { Finding } from './finding.js';
import type { Agent } from './linker.js';
import { PartialSearch } from './partial.js';
import { isComplete } from './shorten.js';
import { noise, pct, random, type Strategy } from './strategy.js';
import { Flag, type Sink, type Tabled } from './tabled.js';

const STRATEGIES = { random, pct };

export interface Sampling {
  readonly strategy: keyof typeof STRATEGIES;
  readonly seed: number;
  readonly preemptions: number | undefined;
  /** The runs are numbered `first`, `first + stride`... below `runs`. */
  readonly runs: number;
  readonly first: number;
  readonly stride: number;
}

const MAX_STEPS = 20_000;
/** A run that has come back to an earlier state this often is cut. */
const MAX_CIRCLES = 40;
const PILOT_RUNS = 5;

/** One of a thread's possible steps: the state after it, or its fault. */
type Step = { readonly move: Move; readonly result: Int32Array | Finding; readonly flags: number };

export class Sampler extends PartialSearch implements Sink {
  runs = 0;
  private next: number;
  private length: number | undefined;
  /** A pilot run only measures. */
  private piloting = false;
  private moves: Move[] = [];
  private seed = 0;
  private overdrawing = false;
  private picked: Step | undefined;
  private offers = 0;

  constructor(
    tabled: Tabled,
    all: boolean,
    private readonly sampling: Sampling,
  ) {
    super(tabled, all);
    this.next = sampling.first;
  }

  get states(): number {
    return this.transitions + this.runs;
  }

  get bytes(): number {
    return this.endings.bytes;
  }

  get extent(): string {
    const { strategy, seed } = this.sampling;
    const schedules = this.runs === 1 ? '1 schedule was' : `${this.runs} schedules were`;
    return `only ${schedules} sampled (strategy ${strategy}, seed ${seed})`;
  }

  advance(steps: number): boolean {
    const { runs, stride, strategy } = this.sampling;
    const length = (this.length ??= strategy === 'pct' ? this.pilot() : 0);
    for (const until = this.states + steps; this.states < until; this.next += stride) {
      if (this.satisfied || this.next >= runs) return true;
      this.run(this.next, strategy, length);
      this.runs++;
      this.transitions += this.moves.length;
    }
    return this.satisfied || this.next >= runs;
  }

  step(_: Agent, flags: number): void {
    if (!this.takes(flags)) return;
    this.picked = { move: this.tabled.moves()[0], result: this.tabled.save(), flags };
  }

  fault(...step: Parameters<Sink['fault']>): void {
    if (!this.takes(step[1])) return;
    this.picked = { move: this.tabled.moves()[0], result: this.faultOf(...step), flags: step[1] };
  }

  protected schedule(): Move[] {
    return this.moves;
  }

  protected override found(finding: Finding): void {
    if (!this.piloting) super.found(finding);
  }

  /** The longest of a few runs, which are the same whichever runs are to follow. */
  private pilot(): number {
    let longest = 1;
    this.piloting = true;
    for (let run = -PILOT_RUNS; run < 0; run++) {
      this.run(run, 'random', 0);
      longest = Math.max(longest, this.moves.length);
    }
    this.piloting = false;
    return longest;
  }

  /** Each of a thread's steps is as likely to be the last that this accepts. */
  private takes(flags: number): boolean {
    const beyond = (flags & Flag.Beyond) !== 0;
    if (beyond) this.reachBound();
    if (beyond !== this.overdrawing) return false;
    return noise(this.seed, ~this.moves.length, this.offers) * ++this.offers < 1;
  }

  private pick(ranked: readonly Agent[], overdrawing: boolean): Step | undefined {
    [this.picked, this.offers, this.overdrawing] = [undefined, 0, overdrawing];
    for (let i = 0; i < ranked.length && !this.picked; i++) this.tabled.stepsOf(ranked[i], this);
    return this.picked;
  }

  private rank(strategy: Strategy): Agent[] {
    return this.tabled.linker.agents
      .map((agent) => ({ agent, priority: strategy.priority(agent.thread.id) }))
      .sort((a, b) => b.priority - a.priority)
      .map(({ agent }) => agent);
  }

  private run(number: number, name: Sampling['strategy'], length: number): void {
    const { tabled, sampling } = this;
    const seed = noise(hashText(`${sampling.seed}`), number) * 2 ** 32;
    const strategy = STRATEGIES[name]({ seed, length, preemptions: sampling.preemptions });
    const moves: Move[] = (this.moves = []);
    this.seed = seed ^ 0x5bd1e995;
    tabled.restore(tabled.initial);
    let ranked: Agent[] = [];
    let overrun = tabled.world.config.bounds.overrun;
    let [landmark, circles, stalled] = [tabled.save(), 0, false];
    while (!this.satisfied && moves.length < MAX_STEPS && circles < MAX_CIRCLES) {
      this.lookForRaces();
      const complete = isComplete(tabled);
      if (complete && !this.piloting) this.conclude();
      if (ranked.length !== tabled.linker.agents.length) ranked = this.rank(strategy);
      // The bounds give way only when nothing within them makes progress.
      const mayOverdraw = !complete && overrun > 0;
      let step = stalled && mayOverdraw ? this.pick(ranked, true) : undefined;
      step ??= this.pick(ranked, false) ?? (mayOverdraw ? this.pick(ranked, true) : undefined);
      if (!step && complete) return;
      if (!step) break;
      if (!(step.result instanceof Int32Array)) return this.found(step.result);
      tabled.restore(step.result);
      moves.push(step.move);
      const { thread } = step.move;
      const beyond = (step.flags & Flag.Beyond) !== 0;
      // Brent's way of finding a cycle: compare with the state at the last power of two.
      const circled = equal(landmark, step.result);
      if (Number.isInteger(Math.log2(moves.length))) landmark = step.result;
      if (strategy.stepped(thread) || circled || beyond) ranked = [];
      if (circled || beyond) strategy.yields(thread);
      overrun -= Number(beyond);
      circles += Number(circled);
      stalled = circled && circles > MAX_CIRCLES / 4;
    }
    if (!this.piloting && !this.satisfied) this.giveUp();
  }
}

function equal(earlier: Int32Array, later: Int32Array): boolean {
  for (let slot = 0; slot < later.length; slot++)
    if (later[slot] !== (slot < earlier.length ? earlier[slot] : 0)) return false;
  return true;
}
