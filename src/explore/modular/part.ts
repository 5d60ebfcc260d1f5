/** One part of a driver: its threads, and the states of the slots that only they and the centre use. */
import type { Touch } from '../contention.js';
import type { Agent } from '../linker.js';
import { Flag } from '../tabled.js';
import { memo } from '../../engine/values.js';
import type { Group, Partition } from './partition.js';
import { Projection } from './projection.js';
import { giveUp, type Stepper } from './stepper.js';

export interface Edge {
  readonly to: number;
  readonly agent: Agent;
  /** The thread keeps its CPU, in the driver's code. */
  readonly spins: boolean;
}

/** What a part's threads can do from one of its states. */
export interface Moves {
  readonly within: Edge[];
  /** The steps that go past a bound. */
  readonly beyond: Edge[];
  faultsBeyond: boolean;
  /** No thread is in the driver, and none has anything that it must do. */
  rests: boolean;
}

export type States = ReadonlySet<number>;

/** A part's steps while all that it reads of the centre stays the same. */
export class Environment {
  /** By state. */
  readonly moves: Moves[] = [];
  readonly closures = new WeakMap<States, States>();
}

const enum Slot {
  Read = 1,
  Owned,
}

export class Part {
  readonly states: Projection;
  /** The states in which it has looked at its threads' steps. */
  expanded = 0;
  private readonly slots: Slot[] = [];
  private readonly environments = new Map<string, Environment>();
  private readonly rivals = new Map<Touch, boolean>();

  constructor(
    private readonly stepper: Stepper,
    private readonly partition: Partition,
    readonly group: Group,
  ) {
    this.states = new Projection(stepper.tabled, group.owned);
    this.states.intern();
    for (const slot of group.read) this.slots[slot] = Slot.Read;
    for (const slot of group.owned) this.slots[slot] = Slot.Owned;
  }

  /** `poised` are the accesses that central threads are about to make, and could race with its own. */
  environment(poised: readonly Touch[]): [Environment, rivals: Touch[]] {
    const { vector } = this.stepper.tabled;
    const rivals = poised.filter((touch) =>
      memo(this.rivals, touch, () => this.conflictsWith(touch)),
    );
    const key = `${this.group.read.map((slot) => vector[slot]).join()} ${rivals.map(({ id }) => id).join()}`;
    return [memo(this.environments, key, () => new Environment()), rivals];
  }

  /** Whether an access that seemed to be of no concern to it has turned out to be. */
  get hasNewRival(): boolean {
    return [...this.rivals].some(([touch, known]) => !known && this.conflictsWith(touch));
  }

  /** All that its threads can reach from these states. Past a bound they go only from `overdrawn`. */
  *close(
    from: States,
    environment: Environment,
    rivals: readonly Touch[],
    overdrawn?: States,
  ): Generator<number, States> {
    const known = overdrawn ? undefined : environment.closures.get(from);
    if (known) return known;
    const reached = new Set(from);
    for (const state of reached) {
      if (!environment.moves[state]) {
        environment.moves[state] = this.expand(state, environment, rivals);
        yield 1;
      }
      const { within, beyond, faultsBeyond } = environment.moves[state];
      for (const { to } of within) reached.add(to);
      if (!overdrawn?.has(state)) continue;
      if (faultsBeyond) giveUp('a violation');
      for (const { to } of beyond) reached.add(to);
    }
    this.states.install(0);
    const closure = reached.size === from.size ? from : reached;
    environment.closures.set(closure, closure);
    if (!overdrawn) environment.closures.set(from, closure);
    return closure;
  }

  private conflictsWith(touch: Touch): boolean {
    const isOurs = (user: string): boolean =>
      this.group.agents.some(({ thread }) => thread.id === user);
    const { index } = this.stepper.tabled.linker.contention;
    return index.conflictsOf(touch).some(({ users }) => users.some(isOurs));
  }

  private expand(state: number, environment: Environment, rivals: readonly Touch[]): Moves {
    const { stepper, group } = this;
    const { tabled } = stepper;
    this.expanded++;
    this.states.install(state);
    stepper.checkRaces();
    const moves: Moves = { within: [], beyond: [], faultsBeyond: false, rests: true };
    for (const agent of group.agents) {
      const shadow = tabled.vector[agent.shadowSlot];
      if (shadow !== 0) for (const touch of rivals) tabled.linker.contention.meet(touch, shadow);
      moves.rests &&= !tabled.unfinished(agent) && !tabled.inDriver(agent);
      stepper.stepsOf(agent, {
        uses: (slot) => this.slots[slot] !== undefined || this.learn(agent, slot, 'read'),
        step: (flags, spins) => {
          const foreign = tabled.writtenSlots().filter((slot) => this.slots[slot] !== Slot.Owned);
          for (const slot of foreign) this.learn(agent, slot, 'write');
          if (foreign.length > 0) return;
          (flags & Flag.Beyond ? moves.beyond : moves.within).push({
            to: this.states.intern(),
            agent,
            spins,
          });
          moves.rests &&= (flags & Flag.Optional) !== 0;
        },
        fault(flags) {
          if (!(flags & Flag.Beyond)) giveUp('a violation');
          moves.faultsBeyond = true;
          moves.rests &&= (flags & Flag.Optional) !== 0;
        },
      });
    }
    return moves;
  }

  /** The pass is of no use after this, and starts again. */
  private learn(agent: Agent, slot: number, use: 'read' | 'write'): false {
    this.partition.admit(this.stepper.tabled.linker.agents);
    this.partition.record(agent, slot, use);
    return false;
  }
}
