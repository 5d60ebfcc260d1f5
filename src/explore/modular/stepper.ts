/**
 * Takes threads' steps on dedicated CPUs, and gives up on any that may go worse on real ones.
 *
 * Real CPUs add one kind of behaviour: a thread that waits without giving up its CPU can keep what
 * it waits for from running. That cannot happen if it only ever waits for threads that mask at least
 * as much as it does, since along a cycle of waits and interruptions the mask would only rise.
 */
import type { AnyMachineSnapshot } from 'xstate';
import { NeedsRealCpus } from '../../engine/dedicated.js';
import { holdersIn } from '../../engine/holders.js';
import type { Dedication } from '../../engine/program.js';
import { kindOf } from '../../engine/steps.js';
import { Coverage } from '../coverage.js';
import { racesIn } from '../finding.js';
import { Kind, type Agent } from '../linker.js';
import { Flag, type Footprint, type Tabled } from '../tabled.js';

/** Hears of one thread's steps. During `step`, the runtime is in the state after it. */
export interface Listener {
  /** Comes before each use of a slot. False abandons the step. */
  uses(slot: number): boolean;
  /** `spins` says that the thread keeps its CPU in the driver's code. */
  step(flags: number, spins: boolean): void;
  fault(flags: number): void;
  /** The step asks which threads are in the driver, or what is owed, and is told of none. */
  scan?(kind: Kind): void;
}

export function giveUp(why: string): never {
  throw new NeedsRealCpus(why);
}

export class Stepper extends Coverage {
  /** The threads that have been seen to wait in mid-run without keeping a CPU. */
  readonly sleepers = new Set<Agent>();
  private knownSlots = 0;

  constructor(
    tabled: Tabled,
    readonly dedication: Dedication,
  ) {
    super(tabled);
  }

  /** A central thread's steps are never merged, so that each of them meets few parts. */
  stepsOf(agent: Agent, listener: Listener): void {
    const { tabled } = this;
    const isEnd = agent === tabled.end;
    const at = isEnd ? 1 : tabled.vector[agent.slot];
    if (agent.places[at] === undefined) return;
    let abandoned = false;
    const uses = (slot: number): boolean => listener.uses(slot) || !(abandoned = true);
    const level = at > 1 ? this.levelOf(agent, uses) : 0;
    const spins = level > 0 && tabled.inDriver(agent);
    const awaited: (string | undefined)[] = [];
    const footprint: Footprint = {
      uses,
      waits: (actor) => void awaited.push(actor),
      scan: (kind) => (
        listener.scan ? listener.scan(kind) : giveUp('a handler asks about every thread'),
        []
      ),
    };
    tabled.footprint = footprint;
    tabled.stopsAtFrees = agent.thread.central === true;
    tabled.merging = !agent.thread.central;
    tabled.stepsOf(
      agent,
      {
        step: (_, flags) => {
          if (abandoned) return;
          this.transitions++;
          if (flags & Flag.Beyond) this.passBound(spins);
          listener.step(flags, spins);
        },
        fault: (_, flags) => abandoned || listener.fault(flags),
      },
      at,
    );
    this.checkKinds();
    if (at > 1 && level === 0 && awaited.length > 0) this.sleepers.add(agent);
    if (level > 0) for (const actor of awaited) if (!abandoned) this.checkWait(level, actor, uses);
  }

  /** Gives up if two threads are about to race. */
  checkRaces(): void {
    const { tabled } = this;
    if (!tabled.world.allows({ kind: 'data-race' }) && racesIn(tabled).length > 0)
      giveUp('a data race');
  }

  private passBound(spins: boolean): void {
    if (spins && this.tabled.overspent!.spend.what === undefined)
      giveUp('a thread polls on its CPU');
    this.reachBound();
  }

  private checkKinds(): void {
    const { slotNames, tables } = this.tabled.linker;
    for (; this.knownSlots < slotNames.length; this.knownSlots++) {
      const kind = kindOf(slotNames[this.knownSlots]);
      if (tables[this.knownSlots]?.behaviour.machine && !this.dedication.kinds.includes(kind))
        giveUp(`${kind} needs real CPUs`);
    }
  }

  private checkWait(level: number, actor: string | undefined, uses: Footprint['uses']): void {
    const { linker } = this.tabled;
    const holders = actor === undefined ? [] : holdersIn(this.snapshotOf(actor, uses).context);
    const masksLess = (id: string): boolean => this.levelOf(linker.named(id)!, uses) < level;
    if (holders.length === 0 || holders.some(masksLess)) giveUp('a thread waits on its CPU');
  }

  private levelOf({ thread }: Agent, uses: Footprint['uses']): number {
    return this.dedication.maskLevel(thread, (actor) => this.snapshotOf(actor, uses));
  }

  private snapshotOf(actor: string, uses: Footprint['uses']): AnyMachineSnapshot {
    const { linker } = this.tabled;
    const slot = linker.slotOf(actor);
    uses(slot);
    return linker.tables[slot]!.states[this.tabled.vector[slot]] as AnyMachineSnapshot;
  }
}
