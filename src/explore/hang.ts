/** Tells, of states that no step leaves, which threads are in trouble there. */
import { idsOf, type Finding } from './finding.js';
import type { Agent } from './linker.js';
import { Awaited, type Unanswered } from './liveness.js';
import { StateStore } from './state-store.js';
import { Flag, type Tabled } from './tabled.js';

export interface Hang {
  /** An `assertion` is a property that waits for ever, while no thread does. */
  readonly kind: 'deadlock' | 'livelock' | 'assertion';
  readonly unanswered?: Unanswered;
  /** Unfinished in every state, and never moving. */
  readonly stuck: readonly Agent[];
  /** Unfinished in every state, and moving without ever sleeping; or needed to finish the run. */
  readonly spinning: readonly Agent[];
}

export class HangJudge {
  private readonly moved = new Set<Agent>();
  private readonly rested = new Set<Agent>();
  private unfinished: Agent[] | undefined;

  readonly awaited: Awaited;

  constructor(private readonly tabled: Tabled) {
    this.awaited = new Awaited(tabled);
  }

  /** Takes the runtime's current state into account. */
  state(): void {
    this.awaited.see();
    const candidates = this.unfinished ?? this.tabled.linker.agents;
    // A thread that an unload waits for is at fault even between two of its handlers.
    const isBusy = (agent: Agent): boolean =>
      agent.thread.awaited === true && this.tabled.vector[agent.slot] > 1;
    this.unfinished = candidates.filter((agent) => this.tabled.unfinished(agent) || isBusy(agent));
  }

  step(agent: Agent, flags: number): void {
    this.awaited.see();
    this.moved.add(agent);
    if (flags & Flag.Rests) this.rested.add(agent);
  }

  verdict(): Hang | undefined {
    const { moved, rested, unfinished = [] } = this;
    const stuck = unfinished.filter((agent) => !moved.has(agent));
    const spinning = unfinished.filter(
      (agent) => moved.has(agent) && (agent.thread.role === 'foreground' || !rested.has(agent)),
    );
    const unanswered = this.awaited.first;
    if (stuck.length + spinning.length === 0)
      return unanswered && { kind: 'assertion', unanswered, stuck, spinning };
    return { kind: spinning.length > 0 ? 'livelock' : 'deadlock', stuck, spinning };
  }
}

/** Follows every step from the current state, past all bounds, for `limit` states. Restores the state. */
function judgeFrom(tabled: Tabled, limit: number): [HangJudge, sawAll: boolean] {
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
  return [judge, state === store.size && !faulted];
}

/** The threads that can never finish from here. Gives nothing if there is too much to see. */
export function hangFrom(tabled: Tabled, limit: number): Hang | undefined {
  const [judge, sawAll] = judgeFrom(tabled, limit);
  return sawAll ? judge.verdict() : undefined;
}

/** What a property awaits here, and does not get within so many states. */
export const unansweredFrom = (tabled: Tabled, limit: number): Unanswered | undefined =>
  judgeFrom(tabled, limit)[0].awaited.first;

/** Where a thread is held up. One that has merely lost its CPU could be anywhere in its handler. */
export function holdUp(tabled: Tabled, agent: Agent): string {
  const { site, handler } = tabled.placeOf(agent)!.stack;
  return tabled.hasCpu(agent) ? `${site?.file}:${site?.line}` : `${handler?.name}`;
}

/** Hangs with the same key are the same violation. */
export function hangKey(tabled: Tabled, { kind, unanswered, stuck, spinning }: Hang): string {
  if (unanswered) return `${kind} ${unanswered.property} ${unanswered.reason}`;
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
