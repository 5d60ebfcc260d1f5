/** Tells, of states that no step leaves, which threads are in trouble there. */
import { idsOf, type Finding } from './finding.js';
import type { Agent } from './linker.js';
import { StateStore } from './state-store.js';
import { Flag, type Tabled } from './tabled.js';

export interface Hang {
  readonly kind: 'deadlock' | 'livelock';
  /** Unfinished in every state, and never moving. */
  readonly stuck: readonly Agent[];
  /** Unfinished in every state, and moving without ever sleeping; or needed to finish the run. */
  readonly spinning: readonly Agent[];
}

export class HangJudge {
  private readonly moved = new Set<Agent>();
  private readonly rested = new Set<Agent>();
  private unfinished: Agent[] | undefined;

  constructor(private readonly tabled: Tabled) {}

  /** Takes the runtime's current state into account. */
  state(): void {
    const candidates = this.unfinished ?? this.tabled.linker.agents;
    // A thread that an unload waits for is at fault even between two of its handlers.
    const isBusy = (agent: Agent): boolean =>
      agent.thread.awaited === true && this.tabled.vector[agent.slot] > 1;
    this.unfinished = candidates.filter((agent) => this.tabled.unfinished(agent) || isBusy(agent));
  }

  step(agent: Agent, flags: number): void {
    this.moved.add(agent);
    if (flags & Flag.Rests) this.rested.add(agent);
  }

  verdict(): Hang | undefined {
    const { moved, rested, unfinished = [] } = this;
    const stuck = unfinished.filter((agent) => !moved.has(agent));
    const spinning = unfinished.filter(
      (agent) => moved.has(agent) && (agent.thread.role === 'foreground' || !rested.has(agent)),
    );
    if (stuck.length + spinning.length === 0) return undefined;
    return { kind: spinning.length > 0 ? 'livelock' : 'deadlock', stuck, spinning };
  }
}

/**
 * Follows every step from the current state, past all bounds, and gives the threads that can never
 * finish. Gives nothing if there are more than `limit` states to see. Restores the state.
 */
export function hangFrom(tabled: Tabled, limit: number): Hang | undefined {
  const store = new StateStore(tabled);
  const judge = new HangJudge(tabled);
  let faulted = false;
  let state = store.add(0);
  for (; state < store.size && state < limit && !faulted; state++) {
    store.load(state);
    judge.state();
    tabled.expand({
      step(agent, flags) {
        judge.step(agent, flags);
        store.add(state);
      },
      fault: () => (faulted = true),
    });
  }
  store.load(0);
  return state === store.size && !faulted ? judge.verdict() : undefined;
}

/** Where a thread is held up. One that has merely lost its CPU could be anywhere in its handler. */
export function holdUp(tabled: Tabled, agent: Agent): string {
  const { site, handler } = tabled.placeOf(agent)!.stack;
  return tabled.hasCpu(agent) ? `${site?.file}:${site?.line}` : `${handler?.name}`;
}

/** Hangs with the same key are the same violation. */
export function hangKey(tabled: Tabled, { kind, stuck, spinning }: Hang): string {
  const waits = stuck.map((agent) => holdUp(tabled, agent));
  const spins = spinning.map((agent) => tabled.placeOf(agent)!.stack.handler?.name);
  return `${kind} ${(spinning.length > 0 ? spins : waits).sort().join()}`;
}

export function findingOf(tabled: Tabled, hang: Hang): Finding {
  const threads = idsOf([...hang.stuck, ...hang.spinning]);
  return { ending: 'hang', kind: hang.kind, key: hangKey(tabled, hang), schedule: [], threads };
}

/** Threads that may wait for ever are still deadlocked if they wait for each other. */
export function suspectIn(tabled: Tabled): Finding | undefined {
  const stuck = tabled.linker.agents.filter((agent) => tabled.inDriver(agent));
  if (stuck.length === 0) return undefined;
  const finding = findingOf(tabled, { kind: 'deadlock', stuck, spinning: [] });
  return { ...finding, ending: 'suspect', key: `suspect ${finding.key}` };
}

/** Who is left waiting where a run is cut. A handler held up only by its own requeueing is not. */
export function waitingAtCut(tabled: Tabled, { stuck, spinning }: Hang): string[] {
  function loops(agent: Agent): boolean {
    let found = agent.thread.role !== 'service';
    const step = (_: Agent, flags: number): void => {
      found ||= (flags & Flag.Beyond) !== 0 && !tabled.overspent!.spend.what;
    };
    tabled.stepsOf(agent, { step, fault() {} });
    return found;
  }
  return [...stuck, ...spinning.filter(loops)].map(
    (agent) => tabled.placeOf(agent)!.stack.handler?.name ?? agent.thread.id,
  );
}
