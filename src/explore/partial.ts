/** What the searches that try only some schedules have in common. They can find, and never prove. */
import type { Move } from '../engine/world.js';
import { Coverage } from './coverage.js';
import { racesIn, type Finding } from './finding.js';
import { findingOf, hangFrom, suspectIn } from './hang.js';
import { faultKey } from './linker.js';
import { StateStore } from './state-store.js';
import type { Sink, Tabled } from './tabled.js';

const MAX_HANG_STATES = 2_000;

export abstract class PartialSearch extends Coverage {
  /** There is nothing more to do, since a violation is known and only one is wanted. */
  satisfied = false;
  /** The states at which runs have stopped. */
  protected readonly endings: StateStore;
  private readonly findings = new Map<string, Finding>();

  constructor(
    tabled: Tabled,
    private readonly all: boolean,
  ) {
    super(tabled);
    // What is merged depends on what has been seen, and a run must not depend on earlier ones.
    tabled.merging = false;
    this.endings = new StateStore(tabled);
    const { kind } = tabled.bootFault ?? {};
    if (!kind) return;
    this.findings.set('boot', { ending: 'fault', kind, key: 'boot', schedule: [], threads: [] });
    this.satisfied = true;
  }

  abstract get states(): number;

  abstract get bytes(): number;

  /** What was tried, as the reason why nothing is proved. */
  abstract get extent(): string;

  /** Takes about that many steps. Gives true when there is nothing more to do. */
  abstract advance(steps: number): boolean;

  settled(): Finding[] {
    return [...this.findings.values()];
  }

  /** The moves that led to the current state. It must leave the runtime in that state. */
  protected abstract schedule(): Move[];

  /** `finding.schedule` is what follows the current state. Not to be called during a step. */
  protected found(finding: Finding): void {
    const { ending, kind, key } = finding;
    if (this.tabled.world.allows(finding)) {
      if (ending !== 'race' && ending !== 'suspect') this.ended.add(kind);
    } else if (!this.findings.has(key)) {
      this.findings.set(key, { ...finding, schedule: [...this.schedule(), ...finding.schedule] });
      this.satisfied ||= !this.all && ending !== 'suspect';
    }
  }

  /** The step in progress, which is at fault. */
  protected faultOf(...[agent, , fault, { stack }]: Parameters<Sink['fault']>): Finding {
    const [key, schedule] = [faultKey(fault, stack), this.tabled.moves()];
    return { ending: 'fault', kind: fault.kind, key, schedule, threads: [agent.thread.id] };
  }

  protected lookForRaces(): void {
    for (const race of racesIn(this.tabled))
      this.found({ ending: 'race', kind: 'data-race', schedule: [], ...race });
  }

  /** Runs the checks on a state in which the run is complete. */
  protected conclude(): void {
    const { tabled } = this;
    const faults: Finding[] = [];
    this.suspect();
    tabled.conclude({
      step: () => this.recordOutcome(),
      fault: (...step) => faults.push(this.faultOf(...step)),
    });
    for (const fault of faults) this.found(fault);
  }

  /** A run that stops short is a hang only if no way on, past any bound, lets its threads finish. */
  protected giveUp(): void {
    const { tabled, endings } = this;
    const known = endings.size;
    if (endings.add(0) < known) return;
    const hang = hangFrom(tabled, MAX_HANG_STATES);
    if (hang) this.found(findingOf(tabled, hang));
    else this.suspect();
  }

  private suspect(): void {
    const finding = suspectIn(this.tabled);
    if (finding) this.found(finding);
  }
}
