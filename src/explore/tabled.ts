/** The tabled runtime: a state is a vector of integers, and a step is a few look-ups. */
import type { Emitted } from '../../machines/core/protocol.js';
import { InputError } from '../engine/errors.js';
import type { Fault, Op } from '../engine/program.js';
import { nameOf } from '../engine/steps.js';
import { endlessStep, faultOf, MAX_OPS_PER_STEP, type Move, type World } from '../engine/world.js';
import { Kind, Linker, type Agent, type Node } from './linker.js';
import { declare, leads, MUST_STOP, shadowPast } from './merging.js';
import { StateVector } from './state-vector.js';

/** What is special about a step. */
export const enum Flag {
  /** It goes past a bound. */
  Beyond = 1,
  Optional = 2,
  Rests = 4,
  Last = 8,
}

/** Gets each step out of a state. During a call, `vector` and `moves()` describe that step. */
export interface Sink {
  step(agent: Agent, flags: number): void;
  fault(agent: Agent, flags: number, fault: Fault, node: Node): void;
}

/** Hears what a step looks at, as it runs. */
export interface Footprint {
  /** Comes before each use of a slot. False abandons the step. */
  uses(slot: number): boolean;
  /** The step must wait, for that actor if there is one. */
  waits(actor: string | undefined): void;
  /** Answers in place of the state. */
  scan(kind: Kind): string[];
}

const enum Result {
  Refused = 0,
  Stepped = 1,
  /** A merged step met a fault or a bound, which must be found again as a step of its own. */
  Stopped = 2,
}

const PAUSED = -1;
const ATTEMPTS_PER_CHECKPOINT = 1024;
/** Linking a node takes about as long as this many attempts at a step. */
const WORK_PER_NODE = 40;
const MAX_MERGED_STEPS = 200;
/** Branches can meet again only in a stored state. */
const MAX_MERGED_FORKS = 3;

/** Finds out whether a thread can take a plain step, and only those. */
class Probe implements Sink {
  result: number = Result.Refused;

  step(_: Agent, flags: number): void {
    this.result |= flags === 0 ? Result.Stepped : Result.Stopped;
  }

  fault(): void {
    this.result |= Result.Stopped;
  }
}

export class Tabled extends StateVector {
  readonly linker: Linker;
  /** Whether steps that nothing can tell apart are run as one. */
  merging = false;
  /** Whether an `always` pause ends a step too. No live run could follow that. */
  stopsAtFrees = false;
  footprint: Footprint | undefined;
  /** The `spend` that the current step went past. */
  overspent: Node | undefined;
  readonly initial: Int32Array;
  /** Set if the static initialisers themselves are at fault. */
  readonly bootFault: Fault | undefined;
  readonly end: Agent;
  private forks = 0;
  private attempts = 0;
  private readonly candidates: Agent[] = [];
  /** With full pre-emption a gate claims no CPU, so it changes nothing. */
  private readonly gatesOnlyAsk: boolean;
  private readonly probe = new Probe();
  private passed = false;
  private readonly trail: number[] = [];
  private sink!: Sink;
  private agent!: Agent;
  private place!: Node;

  constructor(readonly world: World) {
    super();
    this.linker = new Linker(world, (width) => this.widen(width));
    this.gatesOnlyAsk = world.config.preempt === 'full';
    let initial: Int32Array | undefined;
    let bootFault: Fault | undefined;
    const boot = this.linker.agentOf(world.boot);
    this.stepsOf(
      boot,
      { step: () => (initial = this.save()), fault: (_, __, fault) => (bootFault = fault) },
      1,
    );
    if (!initial && !bootFault) throw new InputError('a static initialiser waits for something');
    this.initial = initial ?? this.save();
    this.bootFault = bootFault;
    this.end = this.linker.agentOf(world.end);
  }

  /** A measure of the time spent that is the same on every run. */
  get work(): number {
    return this.attempts + WORK_PER_NODE * this.linker.linked;
  }

  isSettled(): boolean {
    return !this.linker.agents.some((agent) => this.unfinished(agent));
  }

  /** Offers every step out of the current state, and leaves that state as it was. */
  expand(sink: Sink): void {
    const { agents } = this.linker;
    const { candidates } = this;
    let count = 0;
    for (let i = 0; i < agents.length; i++) {
      const agent = agents[i];
      const place = this.placeOf(agent);
      if (place === undefined || (this.gatesOnlyAsk && this.isRefused(place))) continue;
      if (place.merge === 'eager' && this.goesFirst(agent, place)) return this.stepsOf(agent, sink);
      candidates[count++] = agent;
    }
    for (let i = 0; i < count; i++) this.stepsOf(candidates[i], sink);
  }

  /** The thread whose step is the only one that `expand` would offer, if there is one. */
  firstMover(): Agent | undefined {
    const { agents } = this.linker;
    for (let i = 0; i < agents.length; i++) {
      const place = this.placeOf(agents[i]);
      if (place?.merge === 'eager' && !this.isRefused(place) && this.goesFirst(agents[i], place))
        return agents[i];
    }
    return undefined;
  }

  /** Most threads are idle or waiting, which a few look-ups show without going through the gate. */
  private isRefused(place: Node): boolean {
    const { vector } = this;
    let node = place.next[0];
    while (node !== undefined && node.kind === Kind.Send) {
      const state = vector[node.slot];
      const row = node.column!.rows[state];
      if (row === undefined || row.effects !== undefined) return false;
      if (row.next !== state) return row.next < 0;
      node = node.next[row.reply];
    }
    return node?.kind === Kind.Refuse;
  }

  private goesFirst(agent: Agent, place: Node): boolean {
    if (
      !this.merging ||
      !this.gatesOnlyAsk ||
      place.resource?.shared ||
      this.vector[agent.shadowSlot] !== 0
    )
      return false;
    this.probe.result = Result.Refused;
    this.stepsOf(agent, this.probe);
    return this.probe.result === Result.Stepped && !place.resource?.shared;
  }

  /** Runs the checks on a completed run. */
  conclude(sink: Sink): void {
    this.stepsOf(this.end, sink, 1);
  }

  stepsOf(agent: Agent, sink: Sink, at = this.vector[agent.slot]): void {
    const place = agent.places[at];
    if (place === undefined) return;
    this.sink = sink;
    this.agent = agent;
    this.place = place;
    if (++this.attempts % ATTEMPTS_PER_CHECKPOINT === 0) this.linker.checkpoint();
    const mark = this.undone;
    this.write(agent.shadowSlot, 0);
    try {
      this.run(agent.gate ?? this.onward(place), 0, 0, leads(place));
    } catch (error) {
      // A search that is stopped in the middle of a step still shortens what it has found.
      this.forks = this.trail.length = 0;
      throw error;
    } finally {
      this.rollBack(mark);
    }
  }

  hasCpu(agent: Agent): boolean {
    this.passed = agent.gate === undefined;
    this.stepsOf(agent, { step() {}, fault() {} });
    return this.passed;
  }

  /** The current step as unmerged moves, which is how a live run takes it. */
  moves(): Move[] {
    const thread = this.agent.thread.id;
    const moves = [{ thread, choices: [] as number[] }];
    for (const entry of this.trail) {
      if (entry === PAUSED) moves.push({ thread, choices: [] });
      else moves.at(-1)!.choices.push(entry);
    }
    return moves;
  }

  private onward(node: Node): Node {
    return node.next[0] ?? this.linker.follow(this.agent, node, 0, undefined);
  }

  private branch(entry: number, node: Node, flags: number, merged: number, lead: boolean): number {
    const mark = this.undone;
    this.trail.push(entry);
    const result = this.run(node, flags, merged, lead);
    this.trail.pop();
    this.rollBack(mark);
    return result;
  }

  /** Runs to the end of a step. `merged` counts the pauses that it has run through. */
  private run(from: Node, flags: number, merged: number, lead: boolean): number {
    const { agent, linker, footprint } = this;
    let node = from;
    for (let ops = 0; ops < MAX_OPS_PER_STEP; ops++) {
      switch (node.kind) {
        case Kind.Send: {
          if (footprint !== undefined && !footprint.uses(node.slot)) return Result.Refused;
          const column = node.column!;
          const state = this.vector[node.slot];
          const row = column.rows[state] ?? column.fill(state);
          if (row.next !== state) {
            if (row.next < 0) return this.refuse(node.target, merged);
            this.write(node.slot, row.next);
          }
          if (row.effects !== undefined) {
            const fault = this.apply(node.target, row.effects);
            if (fault) return this.fail(fault, node, flags, merged);
          }
          node =
            node.next[row.reply] ??
            linker.follow(agent, node, row.reply, column.replies[row.reply]);
          continue;
        }
        case Kind.Pause:
          if (node.merge !== 'always' || this.stopsAtFrees)
            return this.pause(node, flags, merged, lead);
          if (!this.merging) break;
          declare(node.touch!, agent, this, linker);
          // Another thread must be able to get in before its memory is freed.
          if (merged > 0 && !node.touch!.solitary) return Result.Stopped;
          break;
        case Kind.Choose: {
          let result = 0;
          this.forks++;
          for (let choice = 0; choice < node.count; choice++) {
            const next = node.next[choice] ?? linker.follow(agent, node, choice, choice);
            result |= this.branch(choice, next, flags, merged, lead);
          }
          this.forks--;
          return result;
        }
        case Kind.Refuse:
          return this.refuse((node.stack.op as Op & { op: 'refuse' }).on, merged);
        case Kind.Pass:
          this.passed = true;
          node = this.place;
          break;
        case Kind.End:
          this.write(agent.shadowSlot, 0);
          return this.stop(0, flags);
        case Kind.Spend: {
          if (footprint?.uses(node.slot) === false) return Result.Refused;
          const spent = this.vector[node.slot];
          if (spent < this.world.limitOf(node.spend)) this.write(node.slot, spent + 1);
          else if (merged > 0) return Result.Stopped;
          else {
            flags |= Flag.Beyond;
            this.overspent = node;
          }
          break;
        }
        case Kind.Census:
        case Kind.Leaks:
          node = linker.link(agent, node.stack.after(this.scan(node))!, node.gating);
          continue;
        case Kind.Fail:
          return this.fail((node.stack.op as Op & { op: 'fail' }).fault, node, flags, merged);
        default:
          flags |= this.perform(node);
      }
      node = this.onward(node);
    }
    throw endlessStep(node.stack);
  }

  /** The operations that look at every thread, or at every leak. */
  private scan({ kind }: Node): string[] {
    const { linker } = this;
    if (this.footprint) return this.footprint.scan(kind);
    if (kind === Kind.Leaks)
      return this.world.ledger
        .filter((actor) => this.valueAt(linker.slotOf(actor)) !== 0)
        .map(nameOf)
        .sort();
    const inside = linker.agents.filter((other) => other !== this.agent && this.inDriver(other));
    return inside.map(({ thread }) => thread.id).sort();
  }

  /** The operations that only ever go on. Gives the flags that they add. */
  private perform(node: Node): number {
    const { op } = node.stack;
    if (op.op === 'share') this.linker.contention.use(node.resource!, op.by);
    if (op.op === 'spawn') {
      const spawned = (node.spawned ??= this.linker.agentOf(op.thread));
      if (op.thread.role !== 'service' && this.footprint?.uses(spawned.slot) !== false)
        this.write(spawned.slot, 1);
    }
    if (op.op !== 'pace') return 0;
    const { optional, rests, last } = op.pace;
    return (optional ? Flag.Optional : 0) | (rests ? Flag.Rests : 0) | (last ? Flag.Last : 0);
  }

  private apply(actor: string, effects: readonly Emitted[]): Fault | undefined {
    for (const effect of effects) {
      let fault: Fault | undefined;
      if (effect.type === 'violation' && !this.world.allows(effect)) fault = faultOf(actor, effect);
      if (effect.type === 'send') {
        const { slot, column } = this.linker.routeOf(effect);
        if (this.footprint?.uses(slot) === false) return undefined;
        const row = column.rows[this.vector[slot]] ?? column.fill(this.vector[slot]);
        if (row.next >= 0) this.write(slot, row.next);
        fault = row.effects && this.apply(effect.to, row.effects);
      }
      if (fault) return fault;
    }
    return undefined;
  }

  private refuse(actor: string | undefined, merged: number): number {
    if (merged === 0) this.footprint?.waits(actor);
    return Result.Refused;
  }

  private fail(fault: Fault, node: Node, flags: number, merged: number): number {
    if (merged > 0) return Result.Stopped;
    this.sink.fault(this.agent, flags, fault, node);
    return Result.Stepped;
  }

  private stop(place: number, flags: number): number {
    this.write(this.agent.slot, place);
    this.sink.step(this.agent, flags);
    return Result.Stepped;
  }

  private pause(node: Node, flags: number, merged: number, lead: boolean): number {
    if (!this.merging) return this.stop(node.count, flags);
    const { agent, linker, place } = this;
    if (node.touch !== undefined) declare(node.touch, agent, this, linker);
    const isEager = node.merge === 'eager';
    const mayMerge =
      merged < MAX_MERGED_STEPS && this.forks < MAX_MERGED_FORKS && (this.gatesOnlyAsk || !isEager);
    const shadow = mayMerge
      ? shadowPast(node, this.vector[agent.shadowSlot], lead, linker.contention)
      : MUST_STOP;
    if (shadow === MUST_STOP) return this.stop(node.count, flags);
    const mark = this.undone;
    this.write(agent.shadowSlot, shadow);
    this.place = node;
    // Before any other pause that merges, the thread has done nothing to lose its CPU.
    const next = (isEager && agent.gate) || this.onward(node);
    const result = this.branch(
      PAUSED,
      next,
      flags,
      merged + 1,
      node.merge === 'private' ? lead : leads(node),
    );
    this.place = place;
    this.rollBack(mark);
    return result === Result.Stepped ? result : this.stop(node.count, flags);
  }
}
