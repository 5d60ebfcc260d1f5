/** A few random runs, which learn most of the partition at a small part of the cost of a pass. */
import type { Agent } from '../linker.js';
import { noise } from '../strategy.js';
import { Flag } from '../tabled.js';
import type { Partition } from './partition.js';
import { giveUp, type Stepper } from './stepper.js';

const RUNS = 8;
const MAX_STEPS = 20_000;
/** How often a central thread moves when a handler could, in the first run and in the last. */
const [PATIENT, HASTY] = [0.1, 0.7];

type Successor = { readonly agent: Agent; readonly state: Int32Array };

function successorsOf(stepper: Stepper, partition: Partition, agent: Agent): Successor[] {
  const { tabled } = stepper;
  const { central } = agent.thread;
  const found: Successor[] = [];
  stepper.stepsOf(agent, {
    uses: (slot) => (central || partition.record(agent, slot, 'read'), true),
    step(flags) {
      for (const slot of central ? [] : tabled.writtenSlots())
        partition.record(agent, slot, 'write');
      if (!(flags & Flag.Beyond)) found.push({ agent, state: tabled.save() });
    },
    fault: (flags) => flags & Flag.Beyond || giveUp('a violation'),
    scan() {},
  });
  return found;
}

/** Yields the work that it does. Gives up if the threads that move turn out to be one part. */
export function* scout(stepper: Stepper, partition: Partition): Generator<number> {
  const { tabled } = stepper;
  const { agents } = tabled.linker;
  const moved = new Set<Agent>();
  for (let run = 0; run < RUNS; run++) {
    const haste = PATIENT + ((HASTY - PATIENT) * run) / (RUNS - 1);
    let state = tabled.initial;
    for (let step = 0; step < MAX_STEPS; step++) {
      tabled.restore(state);
      partition.admit(agents);
      const prefersCentre = noise(run, step) < haste;
      const rank = (agent: Agent): number =>
        noise(run, step, agent.index + 1) +
        Number((agent.thread.central === true) !== prefersCentre);
      let options: Successor[] = [];
      for (const agent of agents.toSorted((a, b) => rank(a) - rank(b)))
        if ((options = successorsOf(stepper, partition, agent)).length > 0) break;
      if (options.length === 0) break;
      const next = options[Math.floor(noise(run, step, -1) * options.length)];
      if (!next.agent.thread.central) moved.add(next.agent);
      state = next.state;
      yield 1;
    }
    const parts = new Set([...moved].map((agent) => partition.leaderOf(agent)));
    // What a process does is a choice, so one run may start few of the handlers.
    const hasSeenAll = run === RUNS - 1 || tabled.world.program.users.length === 0;
    if (hasSeenAll && parts.size < 2) giveUp('the driver is all one part');
  }
}
