/** One modular search under one partition: a fixed point over the states of the centre. */
import { memo } from '../../engine/values.js';
import { Kind, type Agent } from '../linker.js';
import { Flag } from '../tabled.js';
import { Hub, type Passage } from './hub.js';
import { checkLoops } from './loops.js';
import { Part, type States } from './part.js';
import type { Partition } from './partition.js';
import { findStalls } from './progress.js';
import { Projection } from './projection.js';
import { giveUp, type Stepper } from './stepper.js';

/** A step that meets several parts is tried on each mix of their states, up to this many. */
const MAX_MIXES = 20_000;

/** Where a step leads: a state of the centre, and one of each part that it met. */
type Outcome = {
  readonly centre: number;
  readonly states: ReadonlyMap<Part, number>;
  readonly spins: boolean;
};

/** A thread's steps, split by the states of each part that they turn out to meet. */
type Branching =
  | { readonly part?: undefined; readonly outcomes: readonly Outcome[] }
  | { readonly part: Part; readonly byState: ReadonlyMap<number, Branching> };

const leavesOf = (branching: Branching): (readonly Outcome[])[] =>
  branching.part ? [...branching.byState.values()].flatMap(leavesOf) : [branching.outcomes];

export class Pass {
  private readonly parts: readonly Part[];
  /** By slot. */
  private readonly owners: (Part | undefined)[] = [];
  private readonly centre: Projection;
  private readonly hubs: Hub[] = [];
  private readonly pending = new Set<Hub>();
  private readonly refinements: number;
  private knownSlots = 0;
  private mixes = 0;

  constructor(
    private readonly stepper: Stepper,
    private readonly partition: Partition,
  ) {
    const { tabled } = stepper;
    tabled.restore(tabled.initial);
    partition.admit(tabled.linker.agents);
    this.refinements = partition.refinements;
    this.parts = partition.groups().map((group) => new Part(stepper, partition, group));
    for (const part of this.parts) for (const slot of part.group.owned) this.owners[slot] = part;
    this.centre = new Projection(tabled, []);
    this.reach(this.internCentre(), new Map(this.parts.map((part) => [part, new Set([0])])));
  }

  get states(): number {
    return this.parts.reduce((sum, { expanded }) => sum + expanded, this.hubs.length);
  }

  get bytes(): number {
    return this.parts.reduce((sum, { states }) => sum + states.bytes, this.centre.bytes);
  }

  /** Whether the partition has turned out to be wrong, so that the pass must start again. */
  get stale(): boolean {
    this.partition.admit(this.stepper.tabled.linker.agents);
    return this.partition.refinements !== this.refinements;
  }

  /** Yields the work that it does. Gives true if the driver is verified, and false if it is stale. */
  *run(): Generator<number, boolean> {
    const { world, linker } = this.stepper.tabled;
    const merged = linker.contention.refinements;
    for (let round = 0; round <= world.config.bounds.overrun; round++) {
      for (const hub of this.pending) {
        this.pending.delete(hub);
        yield* this.visit(hub);
        if (this.stale) return false;
      }
      if (linker.contention.refinements !== merged || this.parts.some((part) => part.hasNewRival))
        return false;
      const { any, eased } = findStalls(this.hubs);
      if (!any) return yield* this.conclude();
      if (eased.size === 0) break;
      for (const hub of eased) this.pending.add(hub);
    }
    return giveUp('a thread may hang');
  }

  private *conclude(): Generator<number, boolean> {
    checkLoops(this.hubs, this.stepper);
    for (const { centre, states, environments } of this.hubs.filter(({ final }) => final)) {
      const resting = [...states].map(
        ([part, all]) =>
          [
            part,
            new Set([...all].filter((state) => environments.get(part)!.moves[state].rests)),
          ] as const,
      );
      this.installCentre(centre);
      this.mixes = 0;
      yield* this.branch(new Hub(centre, new Map(resting)), this.stepper.tabled.end, []);
    }
    return !this.stale;
  }

  /** Slots that are new since the pass began belong to the centre. */
  private adoptSlots(): void {
    const { width } = this.stepper.tabled;
    for (; this.knownSlots < width; this.knownSlots++)
      if (!this.owners[this.knownSlots]) this.centre.slots.push(this.knownSlots);
  }

  private internCentre(): number {
    this.adoptSlots();
    return this.centre.intern();
  }

  private installCentre(centre: number): void {
    this.adoptSlots();
    this.centre.install(centre);
  }

  private reach(centre: number, states: Map<Part, States>): Hub {
    let hub = this.hubs[centre];
    if (!hub) this.pending.add((hub = this.hubs[centre] = new Hub(centre, states)));
    else for (const [part, more] of states) if (hub.include(part, more)) this.pending.add(hub);
    return hub;
  }

  private *visit(hub: Hub): Generator<number> {
    const { stepper } = this;
    const { tabled } = stepper;
    const central = tabled.linker.agents.filter(({ thread }) => thread.central);
    this.installCentre(hub.centre);
    stepper.checkRaces();
    const poised = central.flatMap((agent) => tabled.placeOf(agent)?.touch ?? []);
    for (const part of this.parts) {
      const [environment, rivals] = part.environment(poised);
      hub.environments.set(part, environment);
      hub.states.set(
        part,
        yield* part.close(hub.states.get(part)!, environment, rivals, hub.overdrawn.get(part)),
      );
    }
    hub.final = !central.some((agent) => tabled.unfinished(agent));
    Object.assign(hub, { free: [], passages: new Map(), successors: new Set() });
    for (const agent of central) {
      this.mixes = 0;
      if (!this.stale) this.follow(hub, yield* this.branch(hub, agent, []));
    }
  }

  /** Runs a central thread's steps, with the parts that are `met` in the states that they are in now. */
  private *branch(hub: Hub, agent: Agent, met: readonly Part[]): Generator<number, Branching> {
    const outcomes: Outcome[] = [];
    const scans = new Set<Kind>();
    let part: Part | undefined;
    this.stepper.stepsOf(agent, {
      uses: (slot) => {
        const owner = this.owners[slot];
        if (owner && !met.includes(owner)) part ??= owner;
        return part === undefined;
      },
      step: (flags, spins) => {
        if (agent === this.stepper.tabled.end || (flags & Flag.Beyond && !hub.overdraws)) return;
        outcomes.push({
          centre: this.internCentre(),
          states: new Map(met.map((each) => [each, each.states.intern()])),
          spins,
        });
      },
      fault: (flags) => (flags & Flag.Beyond && !hub.overdraws) || giveUp('a violation'),
      scan: (kind) => scans.add(kind),
    });
    yield 1;
    if (!part) {
      for (const kind of scans) this.scan(hub, agent, kind, met);
      return { outcomes };
    }
    const byState = new Map<number, Branching>();
    for (const state of hub.states.get(part)!) {
      if (met.length > 0 && ++this.mixes > MAX_MIXES) {
        if (agent === this.stepper.tabled.end) giveUp('the final checks read too many parts');
        this.partition.join(met[0].group.agents[0], part.group.agents[0]);
        break;
      }
      part.states.install(state);
      byState.set(state, yield* this.branch(hub, agent, [...met, part]));
    }
    part.states.install(0);
    return { part, byState };
  }

  /** The step was told that no other thread is in the driver, or that nothing is owed. It must be so. */
  private scan(hub: Hub, asker: Agent, kind: Kind, met: readonly Part[]): void {
    const { tabled } = this.stepper;
    const { linker, world } = tabled;
    if (kind === Kind.Leaks && world.allows({ kind: 'leak' })) return;
    const owed = kind === Kind.Leaks ? world.ledger.map((actor) => linker.slotOf(actor)) : [];
    const others = kind === Kind.Census ? linker.agents.filter((agent) => agent !== asker) : [];
    const check = (part: Part | undefined): void => {
      const owes = (slot: number): boolean =>
        this.owners[slot] === part && tabled.vector[slot] !== 0;
      const isInside = (agent: Agent): boolean =>
        this.owners[agent.slot] === part && tabled.inDriver(agent);
      if (owed.some(owes) || others.some(isInside)) giveUp('a violation');
    };
    for (const part of [undefined, ...met]) check(part);
    for (const part of this.parts.filter((each) => !met.includes(each))) {
      for (const state of hub.states.get(part)!) {
        part.states.install(state);
        check(part);
      }
      part.states.install(0);
    }
  }

  /** Carries the parts' states along a thread's steps, and records where those lead. */
  private follow(hub: Hub, branching: Branching): void {
    const outcomes = leavesOf(branching).flat();
    const byCentre = new Map<number, Outcome[]>();
    for (const outcome of outcomes) memo(byCentre, outcome.centre, () => []).push(outcome);
    for (const [centre, group] of byCentre) {
      const after = (part: Part): States => {
        const met = group.flatMap(({ states }) => states.get(part) ?? []);
        const before = hub.states.get(part)!;
        if (met.length === 0) return before;
        return new Set(met.length < group.length ? [...before, ...met] : met);
      };
      const next = this.reach(centre, new Map(this.parts.map((part) => [part, after(part)])));
      hub.successors.add(next);
      if (group.some(({ spins }) => spins)) hub.spinsTo.add(next);
    }
    const hubOf = ({ centre }: Outcome): Hub => this.hubs[centre];
    if (!branching.part) return void hub.free.push(...outcomes.map(hubOf));
    const { part, byState } = branching;
    for (const [state, next] of byState) {
      const passage = memo(
        memo(hub.passages, part, () => new Map<number, Passage>()),
        state,
        () => ({ to: [], toOneOf: [] }),
      );
      const leaves = leavesOf(next);
      if (!next.part)
        passage.to.push(
          ...next.outcomes.map((one): [Hub, number] => [hubOf(one), one.states.get(part)!]),
        );
      else if (leaves.every((leaf) => leaf.length > 0))
        passage.toOneOf.push([...new Set(leaves.flat().map(hubOf))]);
    }
  }
}
