import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Touch } from './contention.js';
import { race } from '../engine/race.js';
import type { Move } from '../engine/world.js';
import type { Agent } from './linker.js';
import type { StateStore } from './state-store.js';
import type { Tabled } from './tabled.js';

/**
 * How a schedule ends.
 * - `fault`: its last step is a violation.
 * - `race`: two threads are about to make racing accesses.
 * - `hang`: no way on lets some threads finish.
 * - `suspect`: threads are waiting, and it is a deadlock if they wait for each other.
 */
export type Ending = 'fault' | 'race' | 'hang' | 'suspect';

export interface Finding {
  readonly ending: Ending;
  readonly kind: ViolationKind;
  /** Findings with the same key are the same violation. */
  readonly key: string;
  readonly schedule: readonly Move[];
  /** The threads that race, or that never finish. */
  readonly threads: readonly string[];
}

export interface Race {
  readonly key: string;
  readonly threads: readonly string[];
}

const NONE: readonly Race[] = [];

/** The pairs of threads that are about to race in the current state. */
export function racesIn(tabled: Tabled): readonly Race[] {
  const { agents } = tabled.linker;
  let races = NONE;
  for (let i = 1; i < agents.length; i++) {
    const one = tabled.placeOf(agents[i])?.touch;
    if (one === undefined) continue;
    for (let j = 0; j < i; j++) {
      const other = tabled.placeOf(agents[j])?.touch;
      if (other !== undefined && race(one, other))
        races = [...races, { key: raceKey(one, other), threads: idsOf([agents[j], agents[i]]) }];
    }
  }
  return races;
}

const raceKey = (...touches: Touch[]): string =>
  `data-race ${touches
    .map(({ site }) => `${site?.file}:${site?.line}`)
    .sort()
    .join(' ')}`;

export const idsOf = (agents: readonly Agent[]): string[] => agents.map(({ thread }) => thread.id);

/** The moves along a path of stored states, each of which is a step from the one before. */
function movesAlong(tabled: Tabled, store: StateStore, path: readonly number[]): Move[] {
  return path.slice(1).flatMap((state, index) => {
    store.load(state);
    const wanted = tabled.save();
    store.load(path[index]);
    let moves: Move[] | undefined;
    tabled.expand({
      step() {
        const { vector, width } = tabled;
        let slot = 0;
        while (slot < width && vector[slot] === (wanted[slot] ?? 0)) slot++;
        if (slot === width) moves ??= tabled.moves();
      },
      fault() {},
    });
    if (!moves) throw new Error('a stored state does not follow from its parent');
    return moves;
  });
}

/** The moves by which a stored state was first reached from the store's first. */
export function scheduleTo(tabled: Tabled, store: StateStore, state: number): Move[] {
  const path = [state];
  while (path.at(-1) !== 0) path.push(store.parents[path.at(-1)!]);
  return movesAlong(tabled, store, path.reverse());
}
