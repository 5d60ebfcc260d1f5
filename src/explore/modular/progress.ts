/**
 * Shows that nothing hangs. From each hub, some one part must be able to get the centre out of that
 * hub's strongly connected component, whatever state it is in. At the end each must come to rest.
 */
import { memo } from '../../engine/values.js';
import { components } from './components.js';
import type { Hub } from './hub.js';
import type { Part } from './part.js';

/** By hub: the states of a part from which there is a way to a hub that `isOut`, or to rest. */
function waysOut(
  hubs: readonly Hub[],
  part: Part,
  isOut: (hub: Hub) => boolean,
): Map<Hub, Set<number>> {
  const good = new Map(hubs.map((hub) => [hub, new Set<number>()]));
  const isGood = (hub: Hub, state: number): boolean =>
    isOut(hub) || good.get(hub)?.has(state) === true;
  function getsOut(hub: Hub, state: number): boolean {
    const { within, beyond, rests } = hub.environments.get(part)!.moves[state];
    const passage = hub.passages.get(part)?.get(state);
    const here = good.get(hub)!;
    return (
      (hub.final && rests) ||
      within.some(({ to }) => here.has(to)) ||
      (hub.overdrawn.get(part)?.has(state) === true && beyond.some(({ to }) => here.has(to))) ||
      hub.free.some((next) => isGood(next, state)) ||
      passage?.to.some(([next, after]) => isGood(next, after)) === true ||
      passage?.toOneOf.some((targets) => targets.every(isOut)) === true
    );
  }
  let open = hubs
    .flatMap((hub) => [...hub.states.get(part)!].map((state) => [hub, state] as const))
    .reverse();
  for (let count = Infinity; open.length < count;) {
    count = open.length;
    open = open.filter(([hub, state]) => !(getsOut(hub, state) && good.get(hub)!.add(state)));
  }
  return good;
}

const isAll = (hub: Hub, part: Part, good: Map<Hub, Set<number>>): boolean =>
  good.get(hub)!.size === hub.states.get(part)!.size;

/** Lets a part go past its bounds from the states that have no way out. Gives whether that is new. */
function overdraw(hub: Hub, part: Part, good: Map<Hub, Set<number>>): boolean {
  const { moves } = hub.environments.get(part)!;
  const held = [...hub.states.get(part)!].filter(
    (state) =>
      !good.get(hub)!.has(state) &&
      !hub.overdrawn.get(part)?.has(state) &&
      (moves[state].beyond.length > 0 || moves[state].faultsBeyond),
  );
  // As in the search of the whole, a bound gives way only when nothing else can move.
  const stuck = held.filter((state) => moves[state].within.length === 0);
  for (const state of stuck.length > 0 ? stuck : held)
    memo(hub.overdrawn, part, () => new Set()).add(state);
  return held.length > 0;
}

export interface Stalls {
  /** Whether any hub has no way on. */
  any: boolean;
  /** Those of them where a bound has now given way. */
  readonly eased: Set<Hub>;
}

function judgeEnd(hub: Hub, stalls: Stalls): void {
  for (const part of hub.states.keys()) {
    const good = waysOut([hub], part, () => false);
    if (isAll(hub, part, good)) continue;
    stalls.any = true;
    if (overdraw(hub, part, good)) stalls.eased.add(hub);
  }
}

function judgeComponent(component: readonly Hub[], stalls: Stalls): void {
  const stalled = new Set(component);
  const isOut = (hub: Hub): boolean => !stalled.has(hub);
  const parts = new Set(component.flatMap(({ passages }) => [...passages.keys()]));
  let ways: [Part, Map<Hub, Set<number>>][] = [];
  for (let count = Infinity; stalled.size > 0 && stalled.size < count;) {
    count = stalled.size;
    for (const hub of stalled) if (hub.free.some(isOut)) stalled.delete(hub);
    if (stalled.size < count) continue;
    ways = [...parts].map((part) => [part, waysOut([...stalled], part, isOut)]);
    for (const hub of stalled)
      if (ways.some(([part, good]) => isAll(hub, part, good))) stalled.delete(hub);
  }
  for (const hub of stalled) {
    stalls.any = true;
    if (!hub.overdraws) stalls.eased.add(hub);
    hub.overdraws = true;
    for (const [part, good] of ways) if (overdraw(hub, part, good)) stalls.eased.add(hub);
  }
}

/** Finds the hubs with no way on, and lets the bounds give way there. */
export function findStalls(hubs: readonly Hub[]): Stalls {
  const stalls: Stalls = { any: false, eased: new Set() };
  for (const component of components(hubs, ({ successors }) => successors)) {
    if (component[0].final) judgeEnd(component[0], stalls);
    else judgeComponent(component.reverse(), stalls);
  }
  return stalls;
}
