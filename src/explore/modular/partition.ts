/** Which threads belong together, learnt from the slots that their steps use. */
import type { Agent } from '../linker.js';

export type Use = 'read' | 'write';

/** Threads that conflict, directly or through others. */
export interface Group {
  readonly agents: Agent[];
  /** The slots that they write. No other group uses these. */
  readonly owned: number[];
  /** The slots that they only read. Only central threads write these. */
  readonly read: number[];
}

export class Partition {
  /** Counts what has been learnt. */
  refinements = 0;
  private readonly leaders = new Map<Agent, Agent>();
  /** By slot. */
  private readonly users: Map<Agent, Use>[] = [];

  /** The conflict rule: two threads are in one part if one writes a slot that the other uses. */
  conflicts(one: Use, other: Use): boolean {
    return one === 'write' || other === 'write';
  }

  /** Takes in the threads that are new. The central ones belong to no part. */
  admit(agents: readonly Agent[]): void {
    for (const agent of agents) {
      if (agent.thread.central || this.leaders.has(agent)) continue;
      this.leaders.set(agent, agent);
      this.record(agent, agent.slot, 'write');
      this.record(agent, agent.shadowSlot, 'write');
    }
  }

  record(agent: Agent, slot: number, use: Use): void {
    const users = (this.users[slot] ??= new Map());
    if (users.get(agent) === 'write' || users.get(agent) === use) return;
    this.refinements++;
    users.set(agent, use);
    for (const [other, theirs] of users) if (this.conflicts(use, theirs)) this.join(agent, other);
  }

  join(one: Agent, other: Agent): void {
    const [a, b] = [this.leaderOf(one), this.leaderOf(other)];
    if (a === b) return;
    this.leaders.set(a, b);
    this.refinements++;
  }

  leaderOf(agent: Agent): Agent {
    const next = this.leaders.get(agent) ?? agent;
    return next === agent ? agent : this.leaderOf(next);
  }

  groups(): Group[] {
    const groups = new Map<Agent, Group>();
    for (const agent of this.leaders.keys()) {
      const leader = this.leaderOf(agent);
      if (!groups.has(leader)) groups.set(leader, { agents: [], owned: [], read: [] });
      groups.get(leader)!.agents.push(agent);
    }
    this.users.forEach((users, slot) => {
      const groupsOf = (wanted: Use): Set<Group> =>
        new Set(
          [...users].flatMap(([agent, use]) =>
            use === wanted ? groups.get(this.leaderOf(agent))! : [],
          ),
        );
      const writers = groupsOf('write');
      for (const group of writers) group.owned.push(slot);
      for (const group of groupsOf('read')) if (!writers.has(group)) group.read.push(slot);
    });
    return [...groups.values()];
  }
}
