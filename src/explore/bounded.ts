/**
 * Every schedule with at most so many pre-emptions, those with fewer first (Musuvathi and Qadeer,
 * 2007). A switch is a pre-emption if the thread that moved last could have gone on at once.
 */
import type { Move } from '../engine/world.js';
import { scheduleTo, type Finding } from './finding.js';
import type { Agent } from './linker.js';
import { PartialSearch } from './partial.js';
import { isComplete } from './shorten.js';
import { StateStore } from './state-store.js';
import { grown } from './state-vector.js';
import { Flag, type Tabled } from './tabled.js';

const NOBODY = -1;

export class BoundedSearch extends PartialSearch {
  private readonly store: StateStore;
  /** Pairs of a state and the thread that moved last, which take `level` pre-emptions to reach. */
  private frontier: number[];
  /** Such pairs, whose thread is still to be pre-empted. */
  private deferred: number[] = [];
  private preempting: number[] = [];
  private level = 0;
  private current = 0;
  /** By 32 threads and by state: a bit for each that has been the last to move there. */
  private readonly seen: Int32Array[] = [];

  constructor(
    tabled: Tabled,
    all: boolean,
    private readonly preemptions: number,
  ) {
    super(tabled, all);
    this.store = new StateStore(tabled);
    tabled.restore(tabled.initial);
    this.frontier = [this.store.add(0), NOBODY];
  }

  get states(): number {
    return this.store.size;
  }

  get bytes(): number {
    return this.seen.reduce((sum, bits) => sum + bits.byteLength, this.store.bytes);
  }

  /** Every schedule with up to this many pre-emptions has been tried; -1 if not even those with none. */
  get covered(): number {
    const isDone = this.frontier.length + this.preempting.length === 0;
    return isDone ? this.level : this.level - 1;
  }

  get extent(): string {
    const { preemptions } = this;
    return `only schedules with at most ${preemptions} pre-emption${preemptions === 1 ? '' : 's'} were tried`;
  }

  advance(steps: number): boolean {
    for (let left = steps; left > 0 && !this.satisfied; left--) {
      if (this.frontier.length + this.preempting.length === 0) {
        if (this.deferred.length === 0) return true;
        [this.preempting, this.deferred] = [this.deferred, []];
        this.level++;
      }
      const preempts = this.frontier.length === 0;
      const pairs = preempts ? this.preempting : this.frontier;
      const last = this.tabled.linker.agents[pairs.pop()!];
      this.store.load((this.current = pairs.pop()!));
      if (preempts) this.expand();
      else this.visit(last);
    }
    return this.satisfied;
  }

  protected schedule(): Move[] {
    const moves = scheduleTo(this.tabled, this.store, this.current);
    this.store.load(this.current);
    return moves;
  }

  private visit(last: Agent | undefined): void {
    this.lookForRaces();
    if (last && this.goesOn(last)) {
      if (this.level < this.preemptions) this.deferred.push(this.current, last.index);
      this.expand(last);
      return;
    }
    const moves = this.expand();
    if (isComplete(this.tabled)) this.conclude();
    else if (!moves) this.giveUp();
  }

  /** A thread that has finished its job, or waits for time to pass, has given up its turn. */
  private goesOn(agent: Agent): boolean {
    let goesOn = false;
    const step = (_: Agent, flags: number): void => void (goesOn ||= flags === 0);
    if (this.tabled.vector[agent.slot] !== 0) this.tabled.stepsOf(agent, { step, fault: step });
    return goesOn;
  }

  /** Follows the steps of one thread, or of all. Gives whether there were any within the bounds. */
  private expand(only?: Agent): boolean {
    const faults: Finding[] = [];
    const before = this.transitions;
    const sink = {
      step: (agent: Agent, flags: number) =>
        flags & Flag.Beyond ? this.reachBound() : this.push(agent),
      fault: (...step: Parameters<BoundedSearch['faultOf']>) =>
        step[1] & Flag.Beyond ? this.reachBound() : faults.push(this.faultOf(...step)),
    };
    if (only) this.tabled.stepsOf(only, sink);
    else this.tabled.expand(sink);
    for (const fault of faults) this.found(fault);
    return this.transitions > before || faults.length > 0;
  }

  private push({ index }: Agent): void {
    const state = this.store.add(this.current);
    const [group, bit] = [index >> 5, 1 << (index & 31)];
    this.transitions++;
    while (this.seen.length <= group) this.seen.push(new Int32Array(1024));
    while (this.seen[group].length <= state) this.seen[group] = grown(this.seen[group]);
    if (this.seen[group][state] & bit) return;
    this.seen[group][state] |= bit;
    this.frontier.push(state, index);
  }
}
