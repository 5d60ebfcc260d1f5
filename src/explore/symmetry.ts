/**
 * CPUs are alike unless the driver tells them apart, so states that differ only in the numbering of
 * CPUs need be explored once. Machines' states are renamed field by field. A thread's place cannot
 * be, so its image is found by running the renamed step that first led there.
 *
 * This serves only to reach "verified" sooner. Whatever else happens (a finding, a call that names a
 * CPU, a spot check that fails) breaks it, and the search starts again without.
 */
import type { AnyMachineSnapshot } from 'xstate';
import type { CpuNaming } from '../engine/program.js';
import { kindOf } from '../engine/steps.js';
import { hashText, keyOf, range } from '../engine/values.js';
import { mix } from './chunks.js';
import type { Agent } from './linker.js';
import { familiesOf, Renaming, siblingsOf, type Families, type Order } from './renaming.js';
import type { Tabled } from './tabled.js';

const NO_IMAGE = -1;
const NOTHING = new Int32Array(0);
/** Every state is spot-checked at first, and then one in this many. */
const [CHECK_FIRST, CHECK_EVERY] = [30, 5000];

interface Permutation {
  readonly renaming: Renaming;
  readonly slots: number[];
  /** By slot and value. */
  readonly values: number[][];
  source: Int32Array;
  image: Int32Array;
}

interface Witness {
  readonly before: Int32Array;
  readonly after: Int32Array;
}

/** Copies of states, in buffers that are used again. */
export class HeldStates {
  private readonly buffers: Int32Array[] = [];
  private count = 0;
  private view: Int32Array = NOTHING;

  hold({ vector, width }: Tabled): void {
    if (this.buffers[this.count]?.length !== width)
      this.buffers[this.count] = new Int32Array(width);
    if (this.view.length !== width) this.view = vector.subarray(0, width);
    this.buffers[this.count++].set(this.view);
  }

  /** What it gives stays good until the next `hold`. */
  take(): Int32Array | undefined {
    return this.count > 0 ? this.buffers[--this.count] : undefined;
  }
}

export class Symmetry {
  broken = false;
  private readonly cpus: number;
  private families: Families | undefined;
  private knownAgents = 0;
  private knownCalls = 0;
  private knownUses = 0;
  private permutations: Permutation[] = [];
  /** By slot, value and CPU: a hash of the part that the CPU plays there; empty if none plays one. */
  private roles: Int32Array[][] = [];
  private readonly order: number[] = [];
  private readonly witnesses: (Witness | undefined)[][] = [];
  private readonly owners = new Map<number, Agent>();
  private readonly signature: Int32Array;
  private signed = NOTHING;
  private checks = 0;
  private loaderNamesCpus = false;
  private hasRenamed = false;

  constructor(
    private readonly tabled: Tabled,
    private readonly naming: CpuNaming,
  ) {
    this.cpus = tabled.world.config.cpus;
    this.signature = new Int32Array(this.cpus);
  }

  /** Notes how a thread got to where it is in the current state, if this is the first time. */
  witness(agent: Agent): void {
    const { tabled } = this;
    const places = (this.witnesses[agent.index] ??= []);
    places[tabled.vector[agent.slot]] ??= { before: tabled.saveOrigin(), after: tabled.save() };
  }

  /** Takes in the threads, calls and sharing that the last expansion found. */
  update(): void {
    const { linker } = this.tabled;
    if (linker.calls.length > this.knownCalls) {
      const { loader } = this.naming;
      for (const [thread, { symmetric }] of linker.calls.slice(this.knownCalls)) {
        if (symmetric || (thread === loader && this.loaderNamesCpus)) continue;
        if (thread === loader && !this.hasRenamed) this.loaderNamesCpus = true;
        else this.broken = true;
      }
      this.knownCalls = linker.calls.length;
    }
    if (linker.agents.length > this.knownAgents) {
      for (const { thread } of linker.agents.slice(this.knownAgents))
        for (const sibling of siblingsOf(thread, this.cpus)) linker.agentOf(sibling);
      this.knownAgents = linker.agents.length;
      for (const agent of linker.agents) this.owners.set(agent.slot, agent);
      this.families = familiesOf(
        linker.agents.map(({ thread }) => thread),
        this.naming,
        this.cpus,
      );
      [this.permutations, this.roles, this.signed, this.knownUses] = [[], [], NOTHING, 0];
    }
    if (this.families && linker.contention.uses > this.knownUses) this.spreadUses();
  }

  /** Replaces the runtime's current state, of which `state` is a copy, by the one that stands for it. */
  rename(state: Int32Array): void {
    const permutation = this.applies(state) ? this.sorting(state) : undefined;
    if (!permutation) return;
    if (this.loadImage(state, permutation)) this.hasRenamed = true;
    else this.tabled.restore(state);
  }

  /** Checks now and then that each thread's steps from a renamed state are its renamed steps. */
  spotCheck(state: Int32Array): void {
    if (!this.applies(state) || (++this.checks > CHECK_FIRST && this.checks % CHECK_EVERY !== 0))
      return;
    const { tabled, cpus } = this;
    const shift = 1 + (this.checks % (cpus - 1));
    const permutation = this.permutation(range(cpus).map((cpu) => (cpu + shift) % cpus));
    if (!this.loadImage(state, permutation)) return;
    const image = tabled.save();
    for (const agent of tabled.linker.agents.slice(0, this.knownAgents)) {
      const theirs = this.successors(this.imageOf(agent, permutation), image);
      const ours = this.successors(agent, state);
      const matched = (next: Int32Array): boolean =>
        theirs.some((other) => this.agree(next, other, permutation));
      const differ = theirs.length !== ours.length || !ours.every(matched);
      // The check itself may come upon a new thread or new sharing, which changes the steps.
      const { agents, contention } = tabled.linker;
      if (agents.length > this.knownAgents || contention.uses > this.knownUses) return;
      this.broken ||= differ;
    }
  }

  /** If the loader names CPUs, nothing is renamed until it has ended. */
  private applies(state: Int32Array): boolean {
    if (this.families === undefined || this.broken) return false;
    return !this.loaderNamesCpus || !state[this.tabled.linker.named(this.naming.loader)!.slot];
  }

  /** What one thread is seen to do to a resource, its like do to theirs in the states left out. */
  private spreadUses(): void {
    const { contention } = this.tabled.linker;
    const swaps = range(this.cpus).map((cpu) =>
      this.permutation(range(this.cpus).with(0, cpu).with(cpu, 0)),
    );
    while (contention.uses > this.knownUses) {
      this.knownUses = contention.uses;
      for (const [name, { user, shared }] of [...contention.resources])
        for (const { renaming } of user !== undefined || shared ? swaps : [])
          contention.use(
            contention.resource(renaming.name(name)),
            shared ? undefined : renaming.name(user!),
          );
    }
  }

  private permutation(order: Order): Permutation {
    let index = 0;
    for (const cpu of order) index = index * this.cpus + cpu;
    return (this.permutations[index] ??= {
      renaming: new Renaming(this.naming, this.families!, [...order]),
      slots: [],
      values: [],
      source: NOTHING,
      image: NOTHING,
    });
  }

  /** The permutation that puts the CPUs in the order of their signatures; none if they are in it. */
  private sorting(state: Int32Array): Permutation | undefined {
    const { cpus, signature, order, roles } = this;
    // Successive states differ in few slots, so the signatures are only brought up to date.
    if (this.signed.length !== state.length) {
      this.signed = new Int32Array(state.length);
      signature.fill(0);
    }
    const { signed } = this;
    for (let slot = 0; slot < state.length; slot++) {
      const value = state[slot];
      const old = signed[slot];
      if (value === old) continue;
      signed[slot] = value;
      const gained = value === 0 ? NOTHING : (roles[slot]?.[value] ?? this.learnRole(slot, value));
      const lost = old === 0 ? NOTHING : roles[slot][old];
      for (let cpu = 0; cpu < gained.length; cpu++) signature[cpu] += gained[cpu];
      for (let cpu = 0; cpu < lost.length; cpu++) signature[cpu] -= lost[cpu];
    }
    let sorted = true;
    for (let cpu = 0; cpu < cpus; cpu++) {
      let rank = 0;
      for (let other = 0; other < cpu; other++) if (signature[other] <= signature[cpu]) rank++;
      for (let other = cpu + 1; other < cpus; other++)
        if (signature[other] < signature[cpu]) rank++;
      order[cpu] = rank;
      sorted &&= rank === cpu;
    }
    return sorted ? undefined : this.permutation(order);
  }

  private learnRole(slot: number, value: number): Int32Array {
    const { tables, slotNames } = this.tabled.linker;
    const table = tables[slot];
    const place = value > 1 ? this.owners.get(slot)?.places[value] : undefined;
    const hashes = range(this.cpus).map((cpu) => {
      const { renaming } = this.permutation(range(this.cpus).map((other) => Number(other !== cpu)));
      const content = table
        ? keyOf(this.renamed(slot, value, renaming))
        : (place?.stack.outline ?? value);
      return mix(1, hashText(`${renaming.slot(slotNames[slot], table !== undefined)} ${content}`));
    });
    return ((this.roles[slot] ??= [])[value] = Int32Array.from(
      new Set(hashes).size > 1 ? hashes : [],
    ));
  }

  private renamed(slot: number, value: number, renaming: Renaming): unknown {
    const { tables, slotNames } = this.tabled.linker;
    const state = tables[slot]!.states[value];
    if (kindOf(slotNames[slot]) === 'set') return (renaming.value(state) as string[]).sort();
    if (!tables[slot]!.behaviour.machine) return state;
    const snapshot = state as AnyMachineSnapshot;
    return { value: snapshot.value, context: renaming.value(snapshot.context) };
  }

  private imageOf(agent: Agent, { renaming }: Permutation): Agent {
    return this.tabled.linker.named(renaming.name(agent.thread.id))!;
  }

  private slotImage(slot: number, { slots, renaming }: Permutation): number {
    const { linker } = this.tabled;
    const isActor = linker.tables[slot] !== undefined;
    while (slots.length <= slot) slots.push(NO_IMAGE);
    if (slots[slot] < 0)
      slots[slot] = linker.slotOf(renaming.slot(linker.slotNames[slot], isActor), isActor);
    return slots[slot];
  }

  private valueImage(slot: number, value: number, permutation: Permutation): number {
    const images = (permutation.values[slot] ??= []);
    const known = images[value];
    if (known !== undefined) return known;
    const target = this.tabled.linker.tables[this.slotImage(slot, permutation)];
    const owner = this.owners.get(slot);
    let image = value;
    if (target) image = target.internPlain(this.renamed(slot, value, permutation.renaming));
    else if (owner && value > 1) image = this.placeImage(owner, value, permutation);
    return (images[value] = image);
  }

  private placeImage(agent: Agent, place: number, permutation: Permutation): number {
    const witness = this.witnesses[agent.index]?.[place];
    if (!witness) return NO_IMAGE;
    const before = witness.before.map((value, slot) =>
      this.isThreads(slot) && slot !== agent.slot ? 0 : value,
    );
    if (!this.loadImage(before, permutation)) return NO_IMAGE;
    const other = this.imageOf(agent, permutation);
    const { outline } = agent.places[place]!.stack;
    const origin = this.tabled.save();
    const [after, ...more] = this.successors(other, origin).filter(
      (next) =>
        other.places[next[other.slot]]?.stack.outline === outline &&
        this.agree(witness.after, next, permutation),
    );
    if (!after || more.some((next) => next[other.slot] !== after[other.slot])) return NO_IMAGE;
    (this.witnesses[other.index] ??= [])[after[other.slot]] ??= { before: origin, after };
    return after[other.slot];
  }

  private isThreads(slot: number): boolean {
    return this.owners.has(slot) || this.owners.has(slot - 1);
  }

  /** Whether the machines, memory and counts of `image` are those of `state`, renamed. */
  private agree(state: Int32Array, image: Int32Array, permutation: Permutation): boolean {
    const used = (vector: Int32Array): number =>
      vector.filter((value, slot) => value !== 0 && !this.isThreads(slot)).length;
    const matches = (value: number, slot: number): boolean =>
      value === 0 ||
      this.isThreads(slot) ||
      image[this.slotImage(slot, permutation)] === this.valueImage(slot, value, permutation);
    return used(state) === used(image) && state.every(matches);
  }

  private successors(agent: Agent, from: Int32Array): Int32Array[] {
    const { tabled } = this;
    const found: Int32Array[] = [];
    tabled.restore(from);
    tabled.stepsOf(agent, { step: () => found.push(tabled.save()), fault() {} });
    return found;
  }

  /** Gives false if some thread's place has no image. */
  private loadImage(state: Int32Array, permutation: Permutation): boolean {
    if (permutation.source.length !== state.length && !this.learnImage(state, permutation))
      return false;
    const { values, slots, source, image } = permutation;
    // A permutation keeps the last state that it renamed, and its image.
    for (let slot = 0; slot < state.length; slot++) {
      const value = state[slot];
      if (value === source[slot]) continue;
      const renamed = value === 0 ? 0 : values[slot]?.[value];
      if (renamed === undefined || slots[slot] >= image.length)
        return this.learnImage(state, permutation) && this.loadImage(state, permutation);
      if (renamed === NO_IMAGE) return false;
      source[slot] = value;
      image[slots[slot]] = renamed;
    }
    this.tabled.restore(image);
    return true;
  }

  private learnImage(state: Int32Array, permutation: Permutation): boolean {
    const found = state.every(
      (value, slot) => value === 0 || this.valueImage(slot, value, permutation) !== NO_IMAGE,
    );
    permutation.source = new Int32Array(state.length);
    permutation.image = new Int32Array(this.tabled.width);
    return found;
  }
}
