/**
 * The exhaustive search: depth first over stored states, finding strongly connected components as
 * it goes (Tarjan, 1972). A component that no step leaves is where a run ends, hangs or is cut.
 */
import type { Fault } from '../engine/program.js';
import { memo } from '../engine/values.js';
import { Coverage } from './coverage.js';
import { racesIn, scheduleTo, type Finding } from './finding.js';
import { findingOf, HangJudge, suspectIn, unansweredFrom, waitingAtCut } from './hang.js';
import { faultKey, type Agent, type Node } from './linker.js';
import { judgedAtEnd, type Unanswered } from './liveness.js';
import { HeldStates, type Symmetry } from './symmetry.js';
import { StateStore } from './state-store.js';
import { grown } from './state-vector.js';
import { Flag, type Sink, type Tabled } from './tabled.js';

const DONE = -1;
/** Done, and every run from there is cut before its threads finish. */
const ALWAYS_CUT = -2;
/** A counted loop ends by itself, so this many of its turns make one step of the overrun. */
const TURNS_PER_STEP = 67;
const MAX_RESPONSE_STATES = 2000;

class Frame {
  state = 0;
  /** Its successors are `edges[firstEdge...]`; they are taken from the end. */
  firstEdge = 0;
  low = 0;
  /** Whether some step leaves the component, or ends the run. */
  exits = false;
  /** Whether some run from here ends other than by being cut short. */
  ends = false;
  /** The states and counts that have been let past their bounds. */
  overdrawn: Set<string> | undefined = undefined;
}

export class Search extends Coverage implements Sink {
  readonly store: StateStore;
  private readonly findings = new Map<string, Finding>();
  /** The states that have more than one successor. */
  forks = 0;
  private completed = 0;
  /** Threads that had to finish, and had not, when a run was cut for good. */
  private readonly unfinished = new Set<string>();
  private cutEarly = false;
  /** What a property was still waiting for when a run was cut for good. */
  private unanswered: Unanswered | undefined;
  /** By state: 0 if unexpanded, its position in `open` + 1, `DONE` or `ALWAYS_CUT`. */
  private marks = new Int32Array(1024);
  /** By state: the steps past a bound on the way to it, in turns. */
  private readonly stepsPastBound = new Map<number, number>();
  /** States with a step that not even the overrun allows. */
  private readonly cut = new Set<number>();
  private readonly open: number[] = [];
  private readonly edges: number[] = [];
  private readonly held = new HeldStates();
  private readonly frames: Frame[] = [];
  private depth = 0;
  private frame = new Frame();
  private current = 0;
  private pastBound = 0;
  private mustMove = false;
  /** Findings whose schedules are to be worked out once the runtime is free. */
  private readonly fresh: [state: number, Finding][] = [];
  private readonly refinements: number;

  constructor(
    tabled: Tabled,
    private readonly all: boolean,
    readonly symmetry?: Symmetry,
  ) {
    super(tabled);
    this.store = new StateStore(tabled);
    this.refinements = tabled.linker.contention.refinements;
    tabled.restore(tabled.initial);
    this.store.add(0);
    const { kind } = tabled.bootFault ?? {};
    if (kind) this.found({ ending: 'fault', kind, key: 'boot', schedule: [], threads: [] });
  }

  /** Whether the search has made a reduction that it now knows it must not. */
  get stale(): boolean {
    return (
      this.tabled.linker.contention.refinements !== this.refinements ||
      this.symmetry?.broken === true
    );
  }

  /**
   * Threads that may hang, for all that the search can tell. A run that could still have ended with
   * half the overrun spent was only unlucky, like a poll that finds its device busy every time.
   */
  private get cutShort(): ReadonlySet<string> {
    return this.cutEarly ? this.unfinished : new Set();
  }

  /** Why a search that has come to its end and found nothing has still proved nothing, if so. */
  get doubt(): string | undefined {
    if (this.cutShort.size > 0)
      return `${[...this.cutShort].join(' and ')} had not finished when a run was cut; raise the bound overrun, or look for a hang`;
    if (this.unanswered)
      return `${this.unanswered.property} was still waiting when a run was cut: perhaps ${this.unanswered.reason}`;
    if (this.completed > 0 || this.hasFindings) return undefined;
    const judge = judgedAtEnd(this.tabled);
    if (judge)
      return `no run came to an end, so ${judge.name} was never judged; leadsTo() can judge a run that goes on`;
    if (this.tabled.world.program.finals.length > 0)
      return 'no run came to an end, so the final checks never ran';
    return this.ended.size > 0 ? 'every run ended in an allowed violation' : undefined;
  }

  /** A suspect is not yet one. */
  get hasFindings(): boolean {
    return [...this.findings.values()].some(({ ending }) => ending !== 'suspect');
  }

  get states(): number {
    return this.store.size;
  }

  get bytes(): number {
    return this.store.bytes + this.marks.byteLength;
  }

  /** The findings whose schedules are known. */
  settled(): Finding[] {
    if (!this.stale) this.record();
    const pending = new Set(this.fresh.map(([, finding]) => finding));
    return [...this.findings.values()].filter((finding) => !pending.has(finding));
  }

  /** Expands up to that many states. Gives true when there is nothing more to do. */
  advance(states: number): boolean {
    const { edges } = this;
    if (this.marks[0] === 0 && !this.tabled.bootFault) this.enter(0);
    for (let left = states; left > 0;) {
      if (this.fresh.length > 0 && this.record()) return true;
      if (this.depth === 0) return true;
      const frame = this.frames[this.depth - 1];
      if (edges.length === frame.firstEdge) {
        this.leave(frame);
        continue;
      }
      const next = edges.pop()!;
      const mark = this.marks[next];
      if (mark < 0) this.exitTo(frame, mark);
      else if (mark !== 0) frame.low = Math.min(frame.low, mark);
      else {
        // A state with much that is new takes more time and memory, and counts for more.
        const { linked } = this.tabled.linker;
        this.enter(next);
        left -= 1 + ((this.tabled.linker.linked - linked) >> 4);
      }
    }
    return false;
  }

  step(agent: Agent, flags: number): void {
    if (agent === this.tabled.end) return this.complete();
    if (!(flags & Flag.Optional)) this.mustMove = true;
    this.symmetry?.witness(agent);
    if (!(flags & Flag.Beyond)) {
      if (this.symmetry) this.held.hold(this.tabled);
      else this.push(this.pastBound);
    } else if (!this.bounds.has(this.tabled.overspent!) && !this.store.has()) this.reachBound();
  }

  fault(agent: Agent, flags: number, fault: Fault, { stack }: Node): void {
    if (!(flags & Flag.Optional)) this.mustMove = true;
    if (flags & Flag.Beyond) return this.reachBound();
    this.frame.exits = this.frame.ends = true;
    const key = faultKey(fault, stack);
    if (this.findings.has(key)) return;
    const schedule = this.tabled.moves();
    this.found({ ending: 'fault', kind: fault.kind, key, schedule, threads: [agent.thread.id] });
  }

  private push(pastBound: number): void {
    const { store } = this;
    const fresh = store.size;
    const state = store.add(this.current);
    this.transitions++;
    if (state === fresh) {
      if (state === this.marks.length) this.marks = grown(this.marks);
      if (pastBound > 0) this.stepsPastBound.set(state, pastBound);
    }
    this.edges.push(state);
  }

  private complete(): void {
    this.completed++;
    this.recordOutcome();
  }

  private found(finding: Finding): void {
    if (this.tabled.world.allows(finding)) {
      if (finding.ending !== 'race' && finding.ending !== 'suspect') this.ended.add(finding.kind);
    } else if (!this.findings.has(finding.key)) {
      if (this.symmetry) this.symmetry.broken = true;
      this.findings.set(finding.key, finding);
      this.fresh.push([this.current, finding]);
    }
  }

  /** Gives true if the search should stop. */
  private record(): boolean {
    if (this.stale) return true;
    const fresh = [...this.fresh];
    for (const [state, finding] of fresh) {
      const schedule = [...scheduleTo(this.tabled, this.store, state), ...finding.schedule];
      this.findings.set(finding.key, { ...finding, schedule });
      this.fresh.shift();
    }
    return !this.all && fresh.some(([, { ending }]) => ending !== 'suspect');
  }

  private visit(state: number): void {
    this.store.load(state);
    this.current = state;
    this.pastBound = this.stepsPastBound.size === 0 ? 0 : (this.stepsPastBound.get(state) ?? 0);
  }

  private enter(state: number): void {
    const { tabled } = this;
    const frame = (this.frame = this.frames[this.depth++] ??= new Frame());
    frame.state = state;
    frame.firstEdge = this.edges.length;
    frame.overdrawn = undefined;
    frame.low = this.marks[state] = this.open.push(state);
    frame.exits = frame.ends = false;
    this.visit(state);
    for (const race of racesIn(tabled))
      this.found({ ending: 'race', kind: 'data-race', schedule: [], ...race });
    this.mustMove = false;
    tabled.expand(this);
    if (this.symmetry) this.pushRenamed(this.symmetry);
    if (this.edges.length > frame.firstEdge + 1) this.forks++;
    if (this.mustMove || !tabled.isSettled()) return;
    frame.exits = frame.ends = true;
    this.suspect();
    tabled.conclude(this);
  }

  /**
   * Renaming a state may run steps, so it waits until the expansion is over. No schedule is ever
   * made from renamed states, so one that has only an eager step need not be stored at all.
   */
  private pushRenamed(symmetry: Symmetry): void {
    const { tabled, held } = this;
    for (let successor = held.take(); successor; successor = held.take()) {
      tabled.restore(successor);
      const eager = tabled.firstMover();
      if (eager) {
        tabled.stepsOf(eager, this);
        continue;
      }
      symmetry.update();
      symmetry.rename(successor);
      this.push(this.pastBound);
      symmetry.spotCheck(successor);
    }
    symmetry.update();
    if (!this.mustMove) this.visit(this.current);
  }

  private exitTo(frame: Frame, fate: number): void {
    frame.exits = true;
    if (fate === DONE) frame.ends = true;
    else {
      const pastBound = this.stepsPastBound.get(frame.state) ?? 0;
      this.cutEarly ||= 2 * pastBound <= this.tabled.world.config.bounds.overrun * TURNS_PER_STEP;
    }
  }

  private leave(frame: Frame): void {
    const mark = this.marks[frame.state];
    const isRoot = frame.low === mark;
    if (isRoot && !frame.exits) {
      this.frame = frame;
      const component = this.open.slice(mark - 1);
      if (this.overdraw(frame, component)) return;
      frame.ends = true;
      this.judge(component);
    }
    const fate = frame.ends ? DONE : ALWAYS_CUT;
    if (isRoot) while (this.open.length >= mark) this.marks[this.open.pop()!] = fate;
    if (--this.depth === 0) return void (this.cutEarly ||= !frame.ends);
    const parent = this.frames[this.depth - 1];
    if (isRoot) this.exitTo(parent, fate);
    parent.exits ||= frame.exits;
    parent.ends ||= frame.ends;
    parent.low = Math.min(parent.low, frame.low);
  }

  /**
   * Nothing within the bounds leads out of here, so one of them gives way: a different one each time,
   * so that whatever the run is waiting for gets its turn. Gives false if all have been tried.
   */
  private overdraw(frame: Frame, component: readonly number[]): boolean {
    const { tabled } = this;
    const counter = (): string => tabled.linker.slotNames[tabled.overspent!.slot];
    const untried = new Map<string, number[]>();
    const lastResorts = new Set<string>();
    const tried = (frame.overdrawn ??= new Set());
    for (const state of component) {
      const step = (_: Agent, flags: number): void => {
        if (flags & Flag.Beyond && !tried.has(`${state} ${counter()}`))
          memo(untried, counter(), () => []).push(state);
        if (flags & Flag.Beyond && flags & Flag.Last) lastResorts.add(counter());
      };
      this.visit(state);
      tabled.expand({ step, fault: step });
    }
    if (untried.size === 0) return false;
    this.visit(component[0]);
    // A last resort waits for the others, but no longer than half the overrun.
    const overdue = 2 * this.pastBound >= tabled.world.config.bounds.overrun * TURNS_PER_STEP;
    const all = [...untried.keys()].sort();
    const due = all.filter((each) => lastResorts.has(each) === overdue);
    const turns = due.length > 0 ? due : all;
    const turn = turns[this.pastBound % turns.length];
    const isTurn = (flags: number): boolean => (flags & Flag.Beyond) !== 0 && counter() === turn;
    for (const state of new Set(untried.get(turn))) {
      tried.add(`${state} ${turn}`);
      this.visit(state);
      tabled.expand({
        step: (_, flags) => {
          if (!isTurn(flags)) return;
          const { bound } = tabled.overspent!.spend;
          if (
            this.pastBound < tabled.world.config.bounds.overrun * TURNS_PER_STEP ||
            this.store.has()
          )
            this.push(this.pastBound + (bound === 'turns' ? 1 : TURNS_PER_STEP));
          else this.cut.add(state);
        },
        fault: (agent, flags, fault, node) => isTurn(flags) && this.fault(agent, 0, fault, node),
      });
    }
    return true;
  }

  private judge(component: readonly number[]): void {
    const { tabled } = this;
    const judge = new HangJudge(tabled);
    // Threads change names along a cycle of renamed states, so none can be judged there.
    if (this.symmetry) this.symmetry.broken = true;
    let endless = false;
    const step = (agent: Agent, flags: number): void => {
      judge.step(agent, flags);
      endless ||= (flags & (Flag.Beyond | Flag.Optional)) === Flag.Beyond;
    };
    for (const state of component) {
      this.visit(state);
      judge.state();
      tabled.expand({ step, fault() {} });
    }
    this.visit(component[0]);
    const hang = judge.verdict();
    if (component.some((state) => this.cut.has(state))) {
      for (const name of hang ? waitingAtCut(tabled, hang) : []) {
        this.unfinished.add(name);
        this.frame.ends = false;
      }
      if (hang?.unanswered) this.unanswered ??= unansweredFrom(tabled, MAX_RESPONSE_STATES);
      this.suspect();
    } else if (hang) {
      this.found(findingOf(tabled, hang));
    } else {
      this.suspect();
      if (!endless) tabled.conclude(this);
    }
  }

  private suspect(): void {
    const finding = suspectIn(this.tabled);
    if (finding) this.found(finding);
  }
}
